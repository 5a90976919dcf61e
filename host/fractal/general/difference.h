/* The perturbed form of each instruction.
 *
 * Each value is the reference's value B, plus a difference s P, where s is a power of two. Near a
 * critical point the terms of P cancel, so it is kept as L + r N, where L is linear in the state's
 * difference and N is the remainder. The host finds the linear part of a whole step in MPFR, and
 * only the remainder is left to the kernel. */
#pragma once

#include "fractal/general/roles.h"

enum { MOST_RECORDED = 1024 };

/* A value that the reference stores at each position. */
typedef struct {
    value_id value;
    bool has_exponent; /* It takes two numbers, as it may be as small as a difference. */
} recorded_value;

typedef struct {
    const roles *roles;
    /* Two copies of the formula. The first gains these instructions, and the second any values that
     * they want from the reference. */
    emitter *kernel, *reference;
    uint32_t first_input; /* of the record */
    recorded_value recorded[MOST_RECORDED];
    uint32_t recorded_count, record_size;
    value_id linear[MAX_INSTRUCTIONS], remainder[MAX_INSTRUCTIONS];
    value_id leaves[MAX_INSTRUCTIONS]; /* a flag: the pixel took another branch on the way */
} perturber;

/* B, in the kernel. The state must be asked for first, and in order. */
value_id emit_reference_value(perturber *p, value_id value);
/* P */
value_id emit_scaled_difference(perturber *p, value_id value);
/* Perturbs all that the state depends on. The caller sets `linear` for the coordinates and for the
 * pixel's point. */
void emit_differences(perturber *p);
