/* What colouring needs to know about a whole image. It is measured on a fixed lattice of the
 * image's own pixels, so bands need not wait for each other, and a saved field gives the same. */
#pragma once

#include "fractal/planes.h"

enum { QUANTILES = 257, MAX_ZOOM_KNOTS = 760, MAX_LATTICE = 4096 };
/* The few values above this one would stretch the palette too far. */
enum { HIGH_QUANTILE = QUANTILES - 6 };

/* A smooth value, and its place in the palette. */
typedef struct {
    double value, place;
} value_place;

typedef struct {
    double quantiles[QUANTILES]; /* of the smooth values of escaped pixels, evenly from 0 to 1 */
    /* Nearly all escaped pixels have each channel between these: */
    float lows[NAMED_CHANNELS], highs[NAMED_CHANNELS];
    /* A zoom has the quantiles of its last frame, and rising knots for the values below those. */
    value_place knots[MAX_ZOOM_KNOTS];
    uint32_t knot_count;
    bool has_only_knots; /* They serve for every value. */
} normalisation;

/* Returns how many places it has written. */
size_t probe_lattice(uint32_t width, uint32_t height, pixel_coord lattice[MAX_LATTICE]);
/* `count` is at most MAX_LATTICE. */
void measure_normalisation(const planes *from, size_t count, normalisation *t);
/* The same, from a whole image. */
void measure_image(const planes *from, uint32_t width, uint32_t height, normalisation *t);
