/* The moves that formulas are made of. Included after defining `real`, FMA and PAIRS. Every
 * rounding below is part of the contract. */
#pragma once

#include "scalar/number.h"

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
    complex_real z, z_low;       /* Only pairs of floats have a low part. */
    complex_real derivatives[2]; /* how far z moves when the pixel moves by one, across and down */
} orbit;

typedef struct {
    complex_real c, c_low;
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
    o->z_low = flipped(o->z_low, by);
}

ALWAYS_INLINE significands joined(complex_real high, complex_real low) {
    return (significands){{high.x, low.x}, {high.y, low.y}};
}

/* z^2 + c in pairs. It leaves out the products of two low parts. */
ALWAYS_INLINE significands square_and_add_pairs(significands z, significands c) {
    const real x = z.x.high, y = z.y.high, twice_x = x + x, twice_y = y + y;
    const real xx = x * x, yy = y * y, xy = twice_x * y;
    const number difference = exact_sum(xx, -yy);
    const real squares = FMA(x, x, -xx) - FMA(y, y, -yy);
    const real rest_x =
        FMA(twice_x, z.x.low, FMA(-twice_y, z.y.low, (squares + difference.low) + c.x.low));
    const real rest_y =
        FMA(twice_x, z.y.low, FMA(twice_y, z.x.low, FMA(twice_x, y, -xy) + c.y.low));
    return (significands){sum_of(difference.high, c.x.high, rest_x), sum_of(xy, c.y.high, rest_y)};
}

ALWAYS_INLINE significands raise_and_add_pairs(significands z, significands c, uint32_t power) {
    if (power == 2)
        return square_and_add_pairs(z, c);
    significands w = z;
    for (int bit = 2; bit >= 0; bit--) {
        if ((power - 1) >> bit < 2)
            continue;
        w = times(w, w);
        w = (power - 1) >> bit & 1 ? times(w, z) : w;
    }
    return times_plus(w, z, c);
}

/* z^power + c, and the chain rule, for which the high parts are enough. */
ALWAYS_INLINE void raise_and_add(orbit *o, const map *m) {
    const complex_real z = o->z, c = m->c, w = raise_to(z, m->power - 1);
    const complex_real rate = {w.x * (real)m->power, w.y * (real)m->power};
    for (uint32_t axis = 0; axis < m->axes; axis++)
        o->derivatives[axis] = multiply_add(rate, o->derivatives[axis], m->dc[axis]);
    if (PAIRS) {
        const significands next =
            raise_and_add_pairs(joined(z, o->z_low), joined(c, m->c_low), m->power);
        o->z = (complex_real){next.x.high, next.y.high};
        o->z_low = (complex_real){next.x.low, next.y.low};
    } else if (m->power > 2) {
        o->z = multiply_add(w, z, c);
    } else {
        const real t = FMA(-z.y, z.y, c.x);
        o->z = (complex_real){FMA(z.x, z.x, t), FMA(z.x + z.x, z.y, c.y)};
    }
}
