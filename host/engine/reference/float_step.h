/* A formula's operations on plain (not perturbed) values. Included after defining `real`, FMA and
 * PAIRS. The kernels must reproduce every rounding below. */
#pragma once

#include "engine/reference/number.h"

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

/* z^exponent for exponents below 32, by squaring from the top bit down. */
ALWAYS_INLINE complex_real raise_to(complex_real z, uint32_t exponent) {
    complex_real w = z;
    for (int bit = 3; bit >= 0; bit--)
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
    uint32_t axes;      /* how many of the derivatives to follow */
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

/* z^2 + c in pairs. It leaves out the products of two low parts. The rests are halved, as in the
 * kernel, where that saves operations. */
ALWAYS_INLINE significands square_and_add_pairs(significands z, significands c) {
    const real x = z.x.high, y = z.y.high;
    const real xx = FMA(x, x, 0), yy = FMA(y, y, 0), xy = FMA(x, y, 0);
    const number difference = exact_sum(xx, -yy);
    const real errors_x = (FMA(x, x, -xx) - FMA(y, y, -yy)) + difference.low;
    const real rest_x = FMA(x, z.x.low, FMA(-y, z.y.low, FMA(errors_x, 0.5F, c.x.low / 2)));
    const real rest_y = FMA(x, z.y.low, FMA(y, z.x.low, FMA(c.y.low, 0.5F, FMA(x, y, -xy))));
    return (significands){sum_of(difference.high, c.x.high, 2 * rest_x),
                          sum_of(2 * xy, c.y.high, 2 * rest_y)};
}

ALWAYS_INLINE significands raise_and_add_pairs(significands z, significands c, uint32_t power) {
    if (power == 2)
        return square_and_add_pairs(z, c);
    significands w = z;
    for (int bit = 3; bit >= 0; bit--) {
        if ((power - 1) >> bit < 2)
            continue;
        w = times(w, w);
        w = (power - 1) >> bit & 1 ? times(w, z) : w;
    }
    return times_plus(w, z, c);
}

ALWAYS_INLINE void move_to(orbit *o, significands z) {
    o->z = (complex_real){z.x.high, z.y.high};
    o->z_low = (complex_real){z.x.low, z.y.low};
}

ALWAYS_INLINE significands added_c(const map *m, bool adds_c) {
    return adds_c ? joined(m->c, m->c_low) : (significands){{0, 0}, {0, 0}};
}

/* Raises z to `power`. If this is a step's last operation, `adds_c` is set, and c is added within
 * the same fused operations. The chain rule needs only the high parts. */
ALWAYS_INLINE void raise_by(orbit *o, uint32_t power, bool adds_c, const map *m) {
    const complex_real z = o->z, w = raise_to(z, power - 1);
    const complex_real rate = {w.x * (real)power, w.y * (real)power};
    for (uint32_t axis = 0; axis < m->axes; axis++)
        o->derivatives[axis] = adds_c ? multiply_add(rate, o->derivatives[axis], m->dc[axis])
                                      : multiply(rate, o->derivatives[axis]);
    if (PAIRS)
        move_to(o, raise_and_add_pairs(joined(z, o->z_low), added_c(m, adds_c), power));
    else if (!adds_c)
        o->z = power == 2 ? square(z) : multiply(w, z);
    else if (power == 2)
        o->z = (complex_real){FMA(z.x, z.x, FMA(-z.y, z.y, m->c.x)), FMA(z.x + z.x, z.y, m->c.y)};
    else
        o->z = multiply_add(w, z, m->c);
}

ALWAYS_INLINE void multiply_by(orbit *o, const orbit *b, bool adds_c, const map *m) {
    for (uint32_t axis = 0; axis < m->axes; axis++) {
        const complex_real own = adds_c ? multiply_add(o->derivatives[axis], b->z, m->dc[axis])
                                        : multiply(o->derivatives[axis], b->z);
        o->derivatives[axis] = multiply_add(o->z, b->derivatives[axis], own);
    }
    move_to(o, times_plus(joined(o->z, o->z_low), joined(b->z, b->z_low), added_c(m, adds_c)));
}

ALWAYS_INLINE void fold(orbit *o, uint32_t flags, bool adds_c, const map *m) {
    reflect(o, m,
            (complex_real){flags & FOLD_ABS_X      ? o->z.x
                           : flags & FOLD_NEGATE_X ? -1
                                                   : 1,
                           flags & FOLD_ABS_Y      ? o->z.y
                           : flags & FOLD_NEGATE_Y ? -1
                                                   : 1});
    for (uint32_t axis = 0; adds_c && axis < m->axes; axis++)
        o->derivatives[axis] = (complex_real){o->derivatives[axis].x + m->dc[axis].x,
                                              o->derivatives[axis].y + m->dc[axis].y};
    if (adds_c)
        move_to(o, plus(joined(o->z, o->z_low), added_c(m, true)));
}

ALWAYS_INLINE void apply_step(const formula *f, uint32_t phase, orbit *o, const map *m) {
    const formula_step *step = &f->steps[phase];
    orbit values[MAX_OPERATIONS + 1];
    values[0] = *o;
    for (uint32_t i = step->first; i < step->end; i++) {
        const operation *op = &f->operations[i];
        const bool is_last = i + 1 == step->end;
        /* Most operations take the result of the one before, which `o` still holds. */
        if (op->kind != OP_CONSTANT && op->a != (i == step->first ? 0 : i))
            *o = values[op->a];
        switch ((operation_kind)op->kind) {
        case OP_CONSTANT:
            *o = (orbit){0};
            move_to(o, constant_of(f, op->a));
            break;
        case OP_FOLD:
            fold(o, op->b, is_last, m);
            break;
        case OP_POWER:
            raise_by(o, op->b, is_last, m);
            break;
        case OP_PRODUCT:
            multiply_by(o, &values[op->b], is_last, m);
            break;
        }
        values[i + 1] = *o;
    }
}
