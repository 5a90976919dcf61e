/* The functions of Fractint's formulas, as the DOS program computes them. */
#pragma once

#include "fractal/general/complex_value.h"
#include "fractal/general/cursor.h"

/* NULL if there is none. A slot is one of fn1 to fn4, and has a few functions of its own. */
complex_function *find_fractint_function(const char *name, size_t length, bool is_for_slot);
/* A literal exponent of -1 is a reciprocal, which may divide by 0. Any other takes 0 to 0. */
complex_value fractint_power(emitter *e, complex_value base, complex_value exponent);
