/* Finds the folded power that an expression may be, however it is spelled. */
#pragma once

#include "fractal/general/expression.h"

/* Every step of `x` must have been emitted, with z and c as values that are not constant. Returns
 * false if it is not a folded power, or for lack of memory, which it notes in the `numbers`. */
bool respell_as_folded_power(emitter *e, const expression *x, formula *f);
