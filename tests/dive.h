/* Random ways down to the boundary, checked against direct iteration in MPFR. */
#pragma once

#include "support.h"

/* A place on the way down: a centre with all its digits, and options that do not change. */
typedef struct {
    mpfr_t re, im;
    long halvings; /* the radius is 2^-this */
    uint32_t max_iter;
    const char *fixed;
} dive;

/* `more` has further options. Use scene_destroy(). */
scene *dive_scene(const dive *d, const char *more);
/* Zooms in eightfold on the boundary. False if nothing escapes. */
bool descend(dive *d, uint64_t *seed);

/* Of all that have been compared so far. */
extern size_t stable_pixels, wrong_pixels;

/* Checks what `auto` gives with doubles and without, and each deep arithmetic. */
void compare_with_mpfr(const scene *s, uint64_t *seed);
/* Zooms from a radius of 1 to 2^-depth, and compares near each change of arithmetic. `fixed` has
 * options for scene_from_words(). */
void check_dive(const char *fixed, point start, long depth, uint64_t seed);
/* Set ESCAPADE_TEST_SEED to a number for other dives than the usual ones. */
uint64_t dive_seed(size_t index);
