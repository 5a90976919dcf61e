/* Writes a formula as OpenCL C. The text is generated from the list of operations, with nothing but
 * integers and our own names, so no text that a user typed reaches a compiler. */
#pragma once

#include "engine/opencl/program.h"
#include "engine/reference/arithmetic.h"

/* Writes facts_of(), and apply_step() if the arithmetic's file calls it. */
void write_formula_text(const formula *f, const arithmetic *a, program_spec *out);
