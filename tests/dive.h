/* Random ways down to the boundary, checked against direct iteration in MPFR. */
#pragma once

#include "support.h"

/* Of all that have been compared so far. */
extern size_t stable_pixels, wrong_pixels;

/* Checks what `auto` gives with doubles and without, and each deep arithmetic. */
void compare_with_mpfr(const scene *s, uint64_t *seed);
/* Zooms from a radius of 1 to 2^-depth, and compares near each change of arithmetic. `fixed` has
 * options for scene_from_words(). */
void check_dive(const char *fixed, point start, long depth, uint64_t seed);
/* Set ESCAPADE_TEST_SEED to a number for other dives than the usual ones. */
uint64_t dive_seed(size_t index);
