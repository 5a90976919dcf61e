/* Forward differentiation of a general formula. */
#pragma once

#include "fractal/general/complex_value.h"

/* Adds variables and instructions that follow how fast each value of the plain formula changes, as
 * the pixel's point moves by `direction`. Returns that rate for `value`. */
value_id emit_derivative(emitter *e, complex_value direction, value_id value);

/* Whether a small change in this operand makes a small change in the result, and not a jump. */
bool is_smooth_operand(const instruction *made, uint32_t operand);

/* A direction in which some values change, and the rates of others that follow from it. */
typedef struct {
    value_id rates[MAX_INSTRUCTIONS]; /* ZERO_VALUE where none is known */
    /* If this is set, the rates are rounding errors, and each instruction that can magnify a
     * relative error of this size adds one. */
    value_id rounding;
} tangent;

/* Finds the rate of `value`, from those of the inputs and variables that the caller has set. */
value_id emit_rate(emitter *e, tangent *t, value_id value);
/* `error` moved away from 0, by `rounding` times the size of `value`. */
value_id emit_widened(emitter *e, value_id error, value_id rounding, value_id value);
