/* The points of a reference orbit, one after another, each with only the bits that it needs. */
#pragma once

#include "engine/perturbation/precise.h"

typedef struct {
    floatexp z;
    floatexp margin; /* |z|^2 - bailout^2; set only if has_exact_margin() */
    fold_inputs
        *folds; /* Unless the formula is z^2 + c, the caller points this at room for them. */
} orbit_point;

/* As doubles give it. */
static inline double rounded_margin(floatexp z, double bailout) {
    return (z.x * z.x + z.y * z.y) * power_of_two(2 * MIN(z.exponent, 400)) - bailout * bailout;
}

/* Whether |z|^2 is within this share of bailout^2. */
static inline bool is_near_circle(floatexp z, double bailout, double share) {
    return fabs(rounded_margin(z, bailout)) < share * bailout * bailout;
}

/* So near the bailout circle, doubles would lose the margin's digits. */
static inline bool has_exact_margin(floatexp z, double bailout) {
    return is_near_circle(z, bailout, 0x1p-10);
}

static inline floatexp margin_inside(const orbit_point *p, double bailout) {
    return has_exact_margin(p->z, bailout) ? p->margin
                                           : floatexp_real(rounded_margin(p->z, bailout));
}

/* Every pixel that is still beside such a point has escaped. */
static inline bool is_far_out(floatexp z, double bailout) {
    return floatexp_is_less(floatexp_real(2 * bailout + 2), z);
}

/* Of one step, with about 50 ns as 1. */
double step_cost(mpfr_prec_t bits);

typedef struct orbit_stream orbit_stream;

/* The critical orbit of the request's c from `phase` on, or else the orbit of a Julia view's
 * centre. `first` gets Z_0. Returns NULL on failure. */
orbit_stream *orbit_stream_create(const request *req, mpfr_prec_t bits, bool is_critical,
                                  uint32_t phase, orbit_point *first, failure *why);
void orbit_stream_destroy(orbit_stream *s);
/* Gives the next `most` points, or fewer if one is far out. Meanwhile another processor runs
 * `beside`, and then helps. */
size_t stream_points(orbit_stream *s, orbit_point *out, size_t most, void (*beside)(void *user),
                     void *user);
