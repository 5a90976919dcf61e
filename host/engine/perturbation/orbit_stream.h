/* The points of a reference orbit, one after another, each with only the bits that it needs. */
#pragma once

#include "engine/perturbation/precise.h"

typedef struct {
    floatexp z;
    floatexp margin; /* |z|^2 - bailout^2; set only if has_exact_margin() */
    /* Unless the formula is z^2 + c, the caller must point this at room for the folds' inputs. */
    fold_inputs *folds;
} orbit_point;

/* The margin |z|^2 - bailout^2, computed in doubles. */
static inline double rounded_margin(floatexp z, double bailout) {
    return (z.x * z.x + z.y * z.y) * power_of_two(2 * MIN(z.exponent, 400)) - bailout * bailout;
}

/* Whether |z|^2 is within this share of bailout^2. */
static inline bool is_near_circle(floatexp z, double bailout, double share) {
    return fabs(rounded_margin(z, bailout)) < share * bailout * bailout;
}

/* Whether z is so near the bailout circle that doubles would lose the margin's digits. */
static inline bool has_exact_margin(floatexp z, double bailout) {
    return is_near_circle(z, bailout, 0x1p-10);
}

static inline floatexp margin_inside(const orbit_point *p, double bailout) {
    return has_exact_margin(p->z, bailout) ? p->margin
                                           : floatexp_real(rounded_margin(p->z, bailout));
}

/* Whether z is so far beyond the bailout that every pixel still near it has escaped. */
static inline bool is_far_out(floatexp z, double bailout) {
    return floatexp_is_less(floatexp_real(2 * bailout + 2), z);
}

/* The cost of one step at this precision, in units of about 50 ns. */
double step_cost(mpfr_prec_t bits);

typedef struct orbit_stream orbit_stream;

/* The critical orbit of the request's c from `phase` on, or else the orbit of a Julia view's
 * centre. `first` gets Z_0. Returns NULL on failure. */
orbit_stream *orbit_stream_create(const request *req, mpfr_prec_t bits, bool is_critical,
                                  uint32_t phase, orbit_point *first, failure *why);
void orbit_stream_destroy(orbit_stream *s);
/* Computes the next `most` points, or fewer if one is far out, and returns how many. Meanwhile a
 * second thread runs `beside`, and then helps with the multiplications. */
size_t stream_points(orbit_stream *s, orbit_point *out, size_t most, void (*beside)(void *user),
                     void *user);
