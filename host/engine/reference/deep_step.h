/* What the deep steps of deep_quadratic.h and deep_formula.h share. */
#pragma once

#include "engine/reference/arithmetics.h"
#include "engine/reference/deep_number.h"

typedef struct {
    const real_or_bits *words;
    size_t size; /* without the low parts */
} bla_step;

ALWAYS_INLINE significands significands_of(bla_step j, size_t at) {
    return (significands){{j.words[at].value, PAIRS ? j.words[j.size + at].value : 0},
                          {j.words[at + 1].value, PAIRS ? j.words[j.size + at + 1].value : 0}};
}

ALWAYS_INLINE int32_t integer_of(bla_step j, size_t at) {
    return (int32_t)j.words[at].bits;
}

/* A pixel's difference d from the reference Z, or else w = f(Z + d) - f(Z), with its derivatives
 * per pixel. */
typedef struct {
    real_floatexp value, derivatives[2];
} perturbed;

/* What a pixel keeps from step to step. */
typedef struct {
    significands offset;
    significands axes[2]; /* how far the offset moves along each derivative's axis */
    uint32_t axis_count;
} deep_pixel;

/* A pixel at the end of a BLA step. */
typedef struct {
    int32_t scale;
    significands reference, z; /* in units of 2^scale */
    bool rebases;
    real_floatexp from; /* the pixel's difference from the reference, after any rebase */
} landed;
