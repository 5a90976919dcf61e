/* With ENCLOSES, an orbit of float.cl stands for a whole square of pixels, and one that never
 * escapes proves that none of those does. docs/proofs.md has the argument.
 *
 * The orbit itself is Z, that of the square's centre. Each pixel has a fixed complex t, with
 * |t| <= 1, and its own z, with all its roundings, is within `error` of Z plus the derivative
 * applied to t. The view's `pixel_size` is the square's radius. The formula has one step. */

/* Bounds on a rounding's relative error: in a step, and in a single real. */
#define STEP_ROUNDING ((real)(PAIRS ? 0x1p-44f : REAL_ROUNDING))
#define REAL_ROUNDING (WORD_BITS == 64 ? 0x1p-53f : 0x1p-24f)
/* This covers the roundings of the bounds themselves, and any device's square root. */
#define ROUND_UP ((real)(1 + 0x1p-19f))

INLINE vreal taxicab_size(vcomplex z) {
    return fabs(z.x) + fabs(z.y);
}

/* At least the square root. A float's is much quicker than a double's. */
INLINE vreal root_above(vreal square) {
    return fma(CONVERT(REAL, sqrt(CONVERT(float, square))), (vreal)ROUND_UP, (vreal)0x1p-60f);
}

/* At least the distance that the derivative takes any t. */
INLINE vreal slope_size(state s) {
    const vcomplex last = s.derivative[DERIVATIVES - 1];
    return DERIVATIVES == 1 ? taxicab_size(last) : root_above(norm(s.derivative[0]) + norm(last));
}

/* At least any pixel's |z|. */
INLINE vreal largest_modulus(state s) {
    return (root_above(norm(s.z)) + slope_size(s) + s.error) * ROUND_UP;
}

INLINE vmask is_enclosure_bounded(state s, const view_args *view) {
    return largest_modulus(s) * largest_modulus(s) <= view->bailout_squared;
}

/* At least any pixel's distance from Z, as a share of |Z|, with the rounding of a product of z. */
INLINE vreal relative_spread(state s, const view_args *view) {
    const vreal share = (slope_size(s) + s.error) / fmax(fabs(s.z.x), fabs(s.z.y));
    return share + 4 * REAL_ROUNDING * view->products;
}

/* Whether some pixel's value may lie across a fold from the centre's, `v`, which has this degree.
 */
INLINE vmask may_cross_fold(vcomplex v, uint flags, int degree, vreal spread) {
    const vreal reach = (real)(2 * degree) * spread * taxicab_size(v);
    const vreal x = flags & FOLD_ABS_X ? fabs(v.x) : (vreal)INFINITY;
    const vreal y = flags & FOLD_ABS_Y ? fabs(v.y) : (vreal)INFINITY;
    return !((x > reach) & (y > reach));
}

INLINE vreal real_power(vreal base, int exponent) {
    vreal power = 1;
    EACH_INDEX (i, exponent)
        power *= base;
    return power;
}

/* The error after a step from `s`. An enclosure that has once failed stays so, and may therefore be
 * tested only between batches. */
INLINE vreal next_error(state s, vmask crosses_fold, const view_args *view) {
    const int n = facts_of(0).degree;
    const vreal size = slope_size(s), largest = largest_modulus(s);
    const vreal squared_size = DERIVATIVES == 1 ? norm(s.derivative[0]) : size * size;
    const vreal squared_reach = fma(s.error, fma(size, (vreal)2, s.error), squared_size);
    const vreal rounding = largest * largest * (4 * STEP_ROUNDING * view->products);
    const vreal of_fold = crosses_fold ? (real)(2 * n) * largest * (size + s.error) : (vreal)0;
    const vreal unforeseen =
        fma(squared_reach, (vreal)(n * (n - 1) / 2), ANALYTIC ? rounding : rounding + of_fold);
    const vreal carried = fma(size, (vreal)(8 * REAL_ROUNDING * view->products), s.error);
    const vreal gain = (real)n * real_power(root_above(norm(s.z)), n - 1);
    const vreal error = fma(gain, carried, real_power(largest, n - 2) * unforeseen * ROUND_UP);
    return is_enclosure_bounded(s, view) ? fma(error, (vreal)view->scale, (vreal)view->rounding)
                                         : (vreal)INFINITY;
}

/* Whether the inner enclosure lies within the outer one, for every t. */
INLINE vmask is_enclosed(state inner, state outer) {
    vreal apart = fabs(inner.z.x - outer.z.x) + fabs(inner.z.y - outer.z.y);
#if PAIRS
    apart += fabs(inner.z_low.x - outer.z_low.x) + fabs(inner.z_low.y - outer.z_low.y);
#endif
    EACH_INDEX (axis, DERIVATIVES)
        apart += fabs(inner.derivative[axis].x - outer.derivative[axis].x) +
                 fabs(inner.derivative[axis].y - outer.derivative[axis].y);
    return (apart + inner.error) * ROUND_UP < outer.error;
}
