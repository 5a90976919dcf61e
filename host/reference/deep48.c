#include "reference/arithmetics.h"

typedef float real;
typedef uint32_t real_bits;
typedef deep32_view real_view;
#define VIEW deep32
#define PAIRS 1
#define FMA fmaf
#define FABS fabsf
#define MAX_EXPONENT FLT_MAX_EXP
#define MANTISSA_BITS FLT_MANT_DIG

#include "reference/deep_orbit.h"
#include "reference/deep_view.h"

bool build_deep48(const scene *s, orbit_store *store, reporter *watcher, problem *p, failure *why) {
    return build_view(s, store, watcher, p, why);
}
