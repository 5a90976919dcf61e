/* What colouring needs to know about a whole image. It is measured on a fixed lattice of the
 * image's own pixels, so bands need not wait for each other, and a saved field gives the same. */
#pragma once

#include "reference/problem.h"

enum { QUANTILES = 257, MAX_RUNGS = 512, MAX_LATTICE = 4096 };

typedef struct {
    double quantiles[QUANTILES]; /* of the smooth values of escaped pixels, evenly from 0 to 1 */
    /* A zoom has instead a ladder: rising smooth values, and their places in the palette. */
    uint32_t rungs;
    double rung_values[MAX_RUNGS], rung_places[MAX_RUNGS];
} tone;

/* Extends a zoom's ladder to the view `here`, which is `octaves` below the one before. */
void add_rungs(tone *ladder, const tone *here, double octaves, bool is_last);

/* Returns how many places it has written. */
size_t tone_lattice(uint32_t width, uint32_t height, place lattice[MAX_LATTICE]);
/* `count` is at most MAX_LATTICE. */
void measure_tone(const sample *samples, size_t count, tone *t);
/* The same, from a whole image. */
void measure_tone_of_image(const sample *samples, uint32_t width, uint32_t height, tone *t);

static inline double smooth_value(sample s) {
    return s.count + (double)s.offset;
}
