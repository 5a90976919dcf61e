#include "engine/reference/arithmetics.h"

typedef double real;
typedef f64_view real_view;
#define VIEW f64
#define WORD_BITS 64
#define PAIRS 0
#define FMA fma
#define MAX_EXPONENT DBL_MAX_EXP
#define SIGNIFICAND_BITS DBL_MANT_DIG

#include "engine/reference/float_orbit.h"
#include "engine/reference/general_orbit.h"

#include "engine/reference/float_view.h"

bool prepare_f64(const request *req, kernel_params *p, failure *why) {
    (void)why;
    prepare_view(req, p);
    return true;
}
