/* What colouring needs to know about a whole image. It is measured on a fixed lattice of the
 * image's own pixels, so bands need not wait for each other, and a saved field gives the same. */
#pragma once

#include "core/planes.h"

enum { QUANTILES = 257, MAX_KNOTS = 512, MAX_LATTICE = 4096 };

typedef struct {
    double quantiles[QUANTILES]; /* of the smooth values of escaped pixels, evenly from 0 to 1 */
    /* A zoom has instead knots: rising smooth values, and their places in the palette. */
    uint32_t knots;
    double knot_values[MAX_KNOTS], knot_places[MAX_KNOTS];
} normalisation;

/* Extends a zoom's knots to the view `here`, which is `octaves` below the one before. */
void add_knots(normalisation *zoom, const normalisation *here, double octaves, bool is_last);

/* Returns how many places it has written. */
size_t probe_lattice(uint32_t width, uint32_t height, pixel_coord lattice[MAX_LATTICE]);
/* `count` is at most MAX_LATTICE. */
void measure_normalisation(const planes *from, size_t count, normalisation *t);
/* The same, from a whole image. */
void measure_image(const planes *from, uint32_t width, uint32_t height, normalisation *t);
