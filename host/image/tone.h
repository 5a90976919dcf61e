/* What colouring needs to know about a whole image. It is measured on a fixed lattice of the
 * image's own pixels, so bands need not wait for each other, and a saved field gives the same. */
#pragma once

#include "reference/problem.h"

enum { QUANTILES = 257, MAX_LATTICE = 4096 };

typedef struct {
    double quantiles[QUANTILES]; /* of the smooth values of escaped pixels, evenly from 0 to 1 */
} tone;

/* Returns how many places it has written. */
size_t tone_lattice(uint32_t width, uint32_t height, place lattice[MAX_LATTICE]);
/* `count` is at most MAX_LATTICE. */
void measure_tone(const sample *samples, size_t count, tone *t);
/* The same, from a whole image. */
void measure_tone_of_image(const sample *samples, uint32_t width, uint32_t height, tone *t);

static inline double smooth_value(sample s) {
    return s.count + (double)s.offset;
}
