#include "engine/reference/arithmetics.h"
#include "engine/reference/deep_general.h"

typedef double real;
typedef uint64_t real_bits;
typedef deep64_view real_view;
#define VIEW deep64
#define PREPARE_PLAIN prepare_f64
#define PAIRS 0
#define FMA fma
#define FABS fabs
#define MAX_EXPONENT DBL_MAX_EXP
#define SIGNIFICAND_BITS DBL_MANT_DIG

#include "engine/reference/deep_orbit.h"
#include "engine/reference/deep_view.h"

bool build_deep64(const request *req, orbit_store *store, reporter *watcher, kernel_params *p,
                  failure *why) {
    return req->formula.general ? build_deep_general(req, watcher, p, why)
                                : build_view(req, store, watcher, p, why);
}
