/* Bounds on how far a step of a general formula is from linear, about its reference orbit. They
 * come from the formula's own instructions, one rule for each. */
#pragma once

#include "engine/perturbation/linear_step.h"
#include "fractal/general/precise_routine.h"

/* For a change of size d in what the step reads, a value changes by at most `first` d +
 * `second` d^2, provided that `nearness` d is small. That is 1 over the distance to a pole, a fold,
 * a cut or another branch. */
typedef struct {
    floatexp first, second, nearness;
} change_bound;

typedef struct {
    const perturbed_formula *formula;
    bool is_needed[MAX_INSTRUCTIONS];
    floatexp sizes[MAX_INSTRUCTIONS];
    change_bound bounds[MAX_INSTRUCTIONS];
} curvature;

/* `c` must be all zeros. */
void curvature_open(curvature *c, const perturbed_formula *f);
/* Sets the errors of `step`, whose matrices are those of the step that `o` has just taken, or of
 * its start. Returns whether the step is smooth at the reference's own point. */
bool bound_step(curvature *c, const general_orbit *o, bool is_start, linear_step *step);
