/* Forward differentiation of a general formula, by the pixel's place. */
#pragma once

#include "fractal/general/complex_value.h"

/* Adds variables and instructions that follow how fast each value so far changes, as the pixel's
 * point moves by `direction`. Returns that rate for `value`. */
value_id emit_derivative(emitter *e, uint32_t instruction_count, complex_value direction,
                         value_id value);
