#include "engine/reference/arithmetics.h"

typedef float real;
typedef f32_view real_view;
#define VIEW f32
#define WORD_BITS 32
#define PAIRS 1
#define FMA fmaf
#define MAX_EXPONENT FLT_MAX_EXP
#define SIGNIFICAND_BITS FLT_MANT_DIG

#include "engine/reference/float_orbit.h"
#include "engine/reference/general_orbit.h"

#include "engine/reference/float_view.h"

bool prepare_f48(const request *req, kernel_params *p, failure *why) {
    (void)why;
    prepare_view(req, p);
    return true;
}
