/* What the two kinds of deep step share. */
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

/* w or d, and its derivatives by pixels. */
typedef struct {
    real_floatexp value, derivatives[2];
} perturbed;

/* What a pixel keeps from step to step. */
typedef struct {
    significands offset;
    significands axes[2]; /* how far that moves along each derivative */
    uint32_t axis_count;
} deep_pixel;

/* A pixel at the end of a BLA step. */
typedef struct {
    int32_t scale;
    significands reference, z; /* over 2^scale */
    bool rebases;
    real_floatexp from; /* its difference from the orbit that it goes on with */
} landed;
