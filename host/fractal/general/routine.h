/* Takes from a general formula the routine that some of its outputs need. */
#pragma once

#include "fractal/general/emitter.h"

/* Fills the formula's routine for these choices. One that would have too many variables is left
 * without code. Fails only for lack of memory. */
bool make_routine(const emitter *e, bool has_derivative, bool has_index, failure *why);
