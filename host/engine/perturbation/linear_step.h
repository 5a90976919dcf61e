/* A linear approximation to some steps of a general formula, about its reference orbit. */
#pragma once

#include "engine/perturbation/linear_map.h"
#include "fractal/general/perturbed_formula.h"

/* Entries that share an exponent. The largest is from 1 to 2, unless all are 0. */
typedef struct {
    double entries[MOST_COORDINATES * MOST_COORDINATES]; /* by rows */
    int64_t exponent;
} scaled_matrix;

/* It takes the difference d and the offset c to `of_state` d + `of_offset` c, with a relative error
 * of about `per_state` |d| + `per_offset` |c|. */
typedef struct {
    scaled_matrix of_state, of_offset;
    floatexp per_state, per_offset;
} linear_step;

/* If a number is not finite, every entry is a NaN. */
void matrix_from_mpfr(scaled_matrix *out, const mpfr_srcptr *numbers, uint32_t count);
/* Makes `step` go on through `then`. */
void extend_linear_step(linear_step *step, const linear_step *then, uint32_t coordinates);
/* Writes its LINEAR_SIZE() numbers. */
void store_linear_step(const linear_step *step, uint32_t coordinates, double *out);

static inline double stored_exponent(int64_t exponent) {
    return exponent <= ZERO_EXPONENT ? NO_EXPONENT : (double)exponent;
}
