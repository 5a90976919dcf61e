#include "engine/reference/arithmetics.h"

typedef float real;
typedef uint32_t real_bits;
typedef deep32_view real_view;
#define VIEW deep32
#define PREPARE_PLAIN prepare_f48
#define PAIRS 1
#define FMA fmaf
#define FABS fabsf
#define MAX_EXPONENT FLT_MAX_EXP
#define SIGNIFICAND_BITS FLT_MANT_DIG

#include "engine/reference/deep_orbit.h"
#include "engine/reference/deep_view.h"

bool build_deep48(const request *req, orbit_store *store, reporter *watcher, kernel_params *p,
                  failure *why) {
    return build_view(req, store, watcher, p, why);
}
