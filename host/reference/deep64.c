#include "reference/arithmetics.h"

typedef double real;
typedef uint64_t real_bits;
typedef deep64_view real_view;
#define VIEW deep64
#define PAIRS 0
#define FMA fma
#define FABS fabs
#define MAX_EXPONENT DBL_MAX_EXP
#define MANTISSA_BITS DBL_MANT_DIG

#include "reference/deep_orbit.h"
#include "reference/deep_view.h"

bool build_deep64(const scene *s, orbit_store *store, reporter *watcher, problem *p, failure *why) {
    return build_view(s, store, watcher, p, why);
}
