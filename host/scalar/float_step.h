/* The moves that formulas are made of. Included after defining `real` and FMA. Every rounding below
 * is part of the contract. */
#pragma once

#include "scalar/definition.h"

typedef struct {
    real x, y;
} complex_real;

ALWAYS_INLINE complex_real square(complex_real z) {
    return (complex_real){FMA(z.x, z.x, -(z.y * z.y)), (z.x + z.x) * z.y};
}

ALWAYS_INLINE complex_real multiply(complex_real a, complex_real b) {
    return (complex_real){FMA(a.x, b.x, -(a.y * b.y)), FMA(a.x, b.y, a.y * b.x)};
}

ALWAYS_INLINE complex_real multiply_add(complex_real a, complex_real b, complex_real c) {
    return (complex_real){FMA(a.x, b.x, FMA(-a.y, b.y, c.x)), FMA(a.x, b.y, FMA(a.y, b.x, c.y))};
}

/* z^exponent for exponents below 16, by squaring from the top bit down. */
ALWAYS_INLINE complex_real raise_to(complex_real z, uint32_t exponent) {
    complex_real w = z;
    for (int bit = 2; bit >= 0; bit--)
        if (exponent >> bit >= 2)
            w = exponent >> bit & 1 ? multiply(square(w), z) : square(w);
    return w;
}

typedef struct {
    complex_real z;
    complex_real derivatives[2]; /* how far z moves when the pixel moves by one, across and down */
} orbit;

typedef struct {
    complex_real c;
    complex_real dc[2]; /* how far c moves, likewise */
    uint32_t power;
    uint32_t axes; /* how many of the derivatives to follow */
} map;

ALWAYS_INLINE complex_real flipped(complex_real v, complex_real by) {
    return (complex_real){signbit(by.x) ? -v.x : v.x, signbit(by.y) ? -v.y : v.y};
}

/* Negates each part of z whose part of `by` is negative. */
ALWAYS_INLINE void reflect(orbit *o, const map *m, complex_real by) {
    for (uint32_t axis = 0; axis < m->axes; axis++)
        o->derivatives[axis] = flipped(o->derivatives[axis], by);
    o->z = flipped(o->z, by);
}

/* z^power + c, and the chain rule. */
ALWAYS_INLINE void raise_and_add(orbit *o, const map *m) {
    const complex_real z = o->z, c = m->c, w = raise_to(z, m->power - 1);
    const complex_real rate = {w.x * (real)m->power, w.y * (real)m->power};
    for (uint32_t axis = 0; axis < m->axes; axis++)
        o->derivatives[axis] = multiply_add(rate, o->derivatives[axis], m->dc[axis]);
    if (m->power > 2) {
        o->z = multiply_add(w, z, c);
    } else {
        const real t = FMA(-z.y, z.y, c.x);
        o->z = (complex_real){FMA(z.x, z.x, t), FMA(z.x + z.x, z.y, c.y)};
    }
}
