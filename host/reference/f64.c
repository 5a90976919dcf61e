#include "reference/arithmetics.h"

typedef double real;
typedef f64_view real_view;
#define VIEW f64
#define FMA fma
#define MAX_EXPONENT DBL_MAX_EXP
#define MANTISSA_BITS DBL_MANT_DIG

#include "reference/float_orbit.h"
#include "reference/float_view.h"

bool prepare_f64(const scene *s, problem *p, failure *why) {
    (void)why;
    prepare_view(s, p);
    return true;
}
