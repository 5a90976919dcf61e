/* z^2 + c in fixed point, on GMP's limbs. Up to about 1500 bits, MPFR spends longer on its
 * exponents and rounding than on multiplying. */
#pragma once

#include "engine/perturbation/precise.h"

enum { MOST_FIXED_LIMBS = 28, FIXED_INTEGER_BITS = 8 };

/* The highest limb comes last, and holds the integer part. */
typedef struct {
    mp_limb_t limbs[MOST_FIXED_LIMBS];
    bool is_negative;
} fixed_real;

typedef struct {
    fixed_real x, y, cx, cy;
    mp_size_t size; /* The limbs in use. In x and y, all limbs below the highest `size` are 0. */
} fixed_orbit;

/* Whether a step from here cannot overflow. */
static inline bool fits_fixed_point(floatexp z) {
    return z.exponent < 2;
}

void fixed_orbit_from(fixed_orbit *o, const precise_orbit *from);
/* Copies only z back, and not c. */
void fixed_orbit_to(const fixed_orbit *o, precise_orbit *to);
/* Takes a step using the highest `size` limbs, and returns the new z. */
floatexp fixed_orbit_step(fixed_orbit *o, mp_size_t size);
