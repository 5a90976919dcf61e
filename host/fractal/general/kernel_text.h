/* A routine, as the functions that cl/arithmetic/general.cl calls. The text holds only indices, so
 * nothing that a user has typed reaches the OpenCL compiler. */
#pragma once

#include "fractal/general/general_formula.h"

/* Sets the routine's `text` and `invariant_count`. */
void write_kernel_text(routine *r);
/* Sets the `text` of a routine that has only a start, as a function that gives these values. */
void write_function_text(routine *r, const char *name, const value_id *results, uint32_t count);
