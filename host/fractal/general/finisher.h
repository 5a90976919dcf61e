/* The formula that finishes a perturbed orbit in plain doubles. It starts from the numbers that are
 * handed over, follows the orbit's error, and ends the orbit if that puts its count in doubt. */
#pragma once

#include "fractal/general/roles.h"

/* The caller holds the result, which is NULL on failure. Its routine for these choices has no code
 * if it would be too long. */
const general_formula *make_finisher(const general_formula *f, const roles *r, bool has_derivative,
                                     bool has_index, failure *why);
