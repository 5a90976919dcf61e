/* A formula's operations on plain (not perturbed) values. Each also applies the chain rule to the
 * derivatives, for which the high parts are precise enough. The host writes apply_step() in terms
 * of these operations. host/engine/reference/float_step.h is their definition. */

typedef state value;

typedef struct {
    seed c;
    const view_args *view;
#if ENCLOSES
    vreal spread; /* from relative_spread() */
    vmask *crosses_fold;
#endif
} step_inputs;

INLINE value apply_step(uint phase, value z, const step_inputs *in);

INLINE vcomplex square(vcomplex z) {
    return (vcomplex){fma(z.x, z.x, -(z.y * z.y)), (z.x + z.x) * z.y};
}

/* z^(n - 1), by squaring from the top bit down. */
INLINE vcomplex lower_power(vcomplex z, uint n) {
    vcomplex w = z;
    EACH_INDEX (i, 4) {
        const uint leading_bits = (n - 1) >> (3 - i);
        if (leading_bits >= 2)
            w = leading_bits & 1 ? multiply(square(w), z) : square(w);
    }
    return w;
}

#if PAIRS
/* `factor` is a power of two, so the product is exact, and a slow fma() is not needed. */
INLINE vreal scale_and_add(vreal a, real factor, vreal b) {
    return SOFT_FMA ? a * factor + b : fma(a, (vreal)factor, b);
}

/* As sum_of(), where the first term is a * factor and the rest is twice `half_rest`. */
INLINE number sum_of_scaled(vreal a, real factor, vreal b, vreal half_rest) {
    const vreal sum = scale_and_add(a, factor, b), from_b = scale_and_add(a, -factor, sum);
    const vreal low = scale_and_add(a, factor, -(sum - from_b)) + (b - from_b);
    const vreal error = scale_and_add(half_rest, 2, low), high = sum + error;
    return (number){high, error - (high - sum)};
}

/* z^2 + c for pairs of floats, in 40 operations. It leaves out the products of two low parts. The
 * terms that hold a factor of 2 are kept halved, and doubled within a later fma(). */
INLINE seed square_and_add_pairs(seed z, seed c) {
    const vreal x = z.x.high, y = z.y.high;
    const vreal xx = rounded_product(x, x), yy = rounded_product(y, y);
    const number difference = exact_sum(xx, -yy);
    const vreal errors_x = (fma(x, x, -xx) - fma(y, y, -yy)) + difference.low;
#if CPU_SHAPE
    /* A CPU waits on the chain of operations, and adds sooner than it fuses. So it doubles first,
     * which gives the same bits short of underflow. */
    const vreal twice_x = x + x, twice_y = y + y, twice_xy = rounded_product(twice_x, y);
    const vreal whole_x = fma(twice_x, z.x.low, fma(-twice_y, z.y.low, errors_x + c.x.low));
    const vreal whole_y =
        fma(twice_x, z.y.low, fma(twice_y, z.x.low, fma(twice_x, y, -twice_xy) + c.y.low));
    return (seed){sum_of(difference.high, c.x.high, whole_x), sum_of(twice_xy, c.y.high, whole_y)};
#else
    const vreal xy = rounded_product(x, y);
    const vreal rest_x =
        fma(x, z.x.low, fma(-y, z.y.low, scale_and_add(errors_x, 0.5f, c.x.low * 0.5f)));
    const vreal rest_y =
        fma(x, z.y.low, fma(y, z.x.low, scale_and_add(c.y.low, 0.5f, fma(x, y, -xy))));
    return (seed){sum_of_scaled(difference.high, 1, c.x.high, rest_x),
                  sum_of_scaled(xy, 2, c.y.high, rest_y)};
#endif
}

INLINE seed lower_power_of_pairs(seed z, uint n) {
    seed w = z;
    EACH_INDEX (i, 4) {
        const uint leading_bits = (n - 1) >> (3 - i);
        if (leading_bits >= 2)
            w = leading_bits & 1 ? times(times(w, w), z) : times(w, w);
    }
    return w;
}
#endif

INLINE value constant_of(significands parts) {
    value k;
    EACH_INDEX (i, sizeof k / sizeof(vword))
        ((vword *)&k)[i] = 0;
    move_to(&k, parts);
    return k;
}

/* Negates each part of v whose part of `by` is negative. */
INLINE vcomplex flipped(vcomplex v, vcomplex by) {
    const vword sign = (word)1 << (WORD_BITS - 1);
    return (vcomplex){AS(REAL, AS(WORD, v.x) ^ (AS(WORD, by.x) & sign)),
                      AS(REAL, AS(WORD, v.y) ^ (AS(WORD, by.y) & sign))};
}

INLINE value folded(value a, uint flags, uint fold, int degree, const step_inputs *in) {
    const vcomplex by = {flags & FOLD_ABS_X ? a.z.x : (vreal)(flags & FOLD_NEGATE_X ? -1 : 1),
                         flags & FOLD_ABS_Y ? a.z.y : (vreal)(flags & FOLD_NEGATE_Y ? -1 : 1)};
#if ENCLOSES
    if (degree && flags & (FOLD_ABS_X | FOLD_ABS_Y))
        *in->crosses_fold |= may_cross_fold(a.z, flags, degree, in->spread);
#endif
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES)
        a.derivative[axis] = flipped(a.derivative[axis], by);
#endif
    a.z = flipped(a.z, by);
#if PAIRS
    a.z_low = flipped(a.z_low, by);
#endif
    return a;
}

INLINE vcomplex derivative_of_c(uint axis, const step_inputs *in) {
    return scale(pixel_derivative(axis, in->view), in->view->is_julia ? 0 : 1);
}

/* a^n. If this is a step's last operation, `adds_c` is set, and c is added within the same fused
 * operations. multiplied() does likewise. */
INLINE value raised(value a, uint n, bool adds_c, const step_inputs *in) {
    const vcomplex z = a.z, w = lower_power(z, n);
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES)
        a.derivative[axis] =
            adds_c ? multiply_add(scale(w, n), a.derivative[axis], derivative_of_c(axis, in))
                   : multiply(scale(w, n), a.derivative[axis]);
#endif
#if PAIRS
    const seed whole = point_of(a), c = adds_c ? in->c : ZERO_SIGNIFICANDS;
    move_to(&a, n == 2 ? square_and_add_pairs(whole, c)
                       : times_plus(lower_power_of_pairs(whole, n), whole, c));
#else
    if (!adds_c)
        a.z = n == 2 ? square(z) : multiply(w, z);
    else if (n == 2)
        a.z = (vcomplex){fma(z.x, z.x, fma(-z.y, z.y, in->c.x)), fma(z.x + z.x, z.y, in->c.y)};
    else
        a.z = multiply_add(w, z, high_parts(in->c));
#endif
    return a;
}

INLINE value multiplied(value a, value b, bool adds_c, const step_inputs *in) {
    value product = a;
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES) {
        const vcomplex of_a = adds_c
                                  ? multiply_add(a.derivative[axis], b.z, derivative_of_c(axis, in))
                                  : multiply(a.derivative[axis], b.z);
        product.derivative[axis] = multiply_add(a.z, b.derivative[axis], of_a);
    }
#endif
    move_to(&product, times_plus(point_of(a), point_of(b), adds_c ? in->c : ZERO_SIGNIFICANDS));
    return product;
}

INLINE value plus_c(value a, const step_inputs *in) {
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES) {
        const vcomplex of_c = derivative_of_c(axis, in);
        a.derivative[axis] =
            (vcomplex){a.derivative[axis].x + of_c.x, a.derivative[axis].y + of_c.y};
    }
#endif
    move_to(&a, plus(point_of(a), in->c));
    return a;
}
