/* A proof that an orbit is drawn into a cycle: a small disc about one of its points is mapped back
 * inside itself. A small derivative proves nothing, as one pass close to 0 or a slow passage near a
 * cusp also gives a small derivative. */
#pragma once

#include "engine/perturbation/floatexp.h"
#include "fractal/formula.h"

/* The state of the search for such a disc. Initialise it to all zeros. */
typedef struct {
    floatexp centre, first_radius; /* the disc, where it started */
    uint32_t phase;                /* the phase of the step from `centre` */
    floatexp radius;               /* a bound on the disc's radius at the next point */
    double share;                  /* the first radius over |centre| */
    uint64_t window_end;           /* A smaller disc is tried from this index on. */
    bool is_proved;
} attraction;

/* Call this for each of the orbit's points in turn, starting from any point. */
void seek_attraction(attraction *a, const formula *f, uint64_t index, uint32_t phase, floatexp z);

/* Whether an orbit with this derivative may be worth the search. */
static inline bool is_contracting(floatexp derivative) {
    return derivative.exponent < -20;
}

/* How far from the orbit, as a share of |z|, points are known to be drawn in too; or 0. */
static inline double attracted_share(const attraction *a) {
    return a->is_proved ? a->share / 2 : 0;
}
