/* The three programs that take a general formula to any depth, all derived from its instructions:
 * the reference's, which runs in MPFR; the one that finds a pixel's remainders; and the finisher,
 * which takes plain steps and follows their error. cl/abi/perturbed_abi.h has their layouts. */
#pragma once

#include "abi/perturbed_abi.h"
#include "fractal/general/difference.h"

typedef struct {
    uint32_t coordinates, state, vectors;
    uint32_t followers; /* numbers, with the followers' own tangents if distances are wanted */
    uint32_t record;    /* numbers in all */
} perturbed_sizes;

enum {
    MOST_FOLLOWER_NUMBERS = 3 * MOST_FOLLOWERS,
    MOST_RESULTS = OUT_FIRST_VECTOR + MOST_VECTORS * MOST_COORDINATES + MOST_FOLLOWER_NUMBERS,
    MOST_HANDED = HANDED_NUMBERS(MOST_COORDINATES, MOST_STATE, MOST_VECTORS, MOST_FOLLOWER_NUMBERS),
};

/* Places in the reference's routine. They are all of one type, and so also make one array. */
typedef struct {
    value_id state[MOST_STATE];
    /* For the start and for a step: a row for each coordinate, with the pixel's two columns last.
     */
    value_id jacobians[2][MOST_COORDINATES][MOST_COORDINATES + 2];
    value_id recorded[MOST_RECORDED];
} reference_places;

typedef struct {
    const char *obstacle; /* why the formula cannot be perturbed; if it is set, nothing else is */
    perturbed_sizes sizes;
    bool has_sums; /* as in its roles */
    const general_formula *reference, *remainders, *finisher;
    reference_places places;
    bool has_exponent[MOST_RECORDED];
    uint32_t recorded_count;
    value_id results[MOST_RESULTS]; /* places in the remainders' routine */
} perturbed_formula;

/* `out` must be all zeros. Call perturbed_formula_free() whether or not this succeeds. */
bool perturb_formula(const general_formula *f, channel_set channels, perturbed_formula *out,
                     failure *why);
void perturbed_formula_free(perturbed_formula *p);

static inline uint32_t handed_numbers(const perturbed_sizes *s) {
    return HANDED_NUMBERS(s->coordinates, s->state, s->vectors, s->followers);
}
