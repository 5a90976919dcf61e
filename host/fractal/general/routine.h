/* Takes from a general formula the routine that some of its outputs need. */
#pragma once

#include "fractal/general/emitter.h"

/* Fills the formula's routine for these choices. One that would have too many variables is left
 * without code. Fails only for lack of memory. */
bool make_routine(const emitter *e, bool has_derivative, bool has_index, failure *why);
/* Likewise fills the formula's first routine, with no text, so that its start and its step compute
 * `values`. Replaces each of those by its place in the routine. */
bool make_routine_of(const emitter *e, value_id *values, size_t count, failure *why);
