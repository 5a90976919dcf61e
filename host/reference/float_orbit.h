/* The definition of the floating-point arithmetics. f32.c and f64.c each include it, after defining
 * `real`, `real_view`, VIEW, FMA and the type's limits. Every rounding below is part of the
 * contract. */
#pragma once

#include "reference/definition.h"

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

/* Applies to `v` the reflection that the formula applies to `z` before raising it. */
ALWAYS_INLINE complex_real fold(uint32_t formula, complex_real v, complex_real z) {
    if (formula == FORMULA_BURNING_SHIP)
        return (complex_real){signbit(z.x) ? -v.x : v.x, signbit(z.y) ? -v.y : v.y};
    return formula == FORMULA_TRICORN ? (complex_real){v.x, -v.y} : v;
}

ALWAYS_INLINE complex_real step(uint32_t formula, uint32_t power, complex_real z, complex_real c) {
    z = fold(formula, z, z);
    if (power > 2)
        return multiply_add(raise_to(z, power - 1), z, c);
    const real t = FMA(-z.y, z.y, c.x);
    return (complex_real){FMA(z.x, z.x, t), FMA(z.x + z.x, z.y, c.y)};
}

/* The chain rule: how far the next z moves, if this one moves by `slope` and c by `push`. */
ALWAYS_INLINE complex_real step_slope(const problem *p, complex_real z, complex_real slope,
                                      complex_real push) {
    const complex_real w = raise_to(fold(p->formula, z, z), p->power - 1);
    return multiply_add((complex_real){w.x * (real)p->power, w.y * (real)p->power},
                        fold(p->formula, slope, z), push);
}

ALWAYS_INLINE complex_real pixel_point(const real_view *view, place pixel) {
    const real u = (real)pixel.col - view->middle_col, v = (real)pixel.row - view->middle_row;
    return (complex_real){
        view->centre_x + FMA(u, view->across_x, FMA(v, view->down_x, view->centre_low_x)),
        view->centre_y + FMA(u, view->across_y, FMA(v, view->down_y, view->centre_low_y))};
}

/* The distance to the set, in pixels, is about |z| ln|z| over the gradient of |z|. */
static pixel_result result_of(const problem *p, uint32_t count, complex_real z,
                              const complex_real slopes[2]) {
    const double modulus = hypot(z.x, z.y);
    if (!isfinite(z.x) || !isfinite(z.y) || !isfinite(modulus))
        return escaped(p, count, MAX_EXPONENT * M_LN2, 0);
    const double x = z.x / modulus, y = z.y / modulus;
    const double gradient =
        p->formula == FORMULA_MANDELBROT
            ? hypot(slopes[0].x, slopes[0].y)
            : hypot(x * slopes[0].x + y * slopes[0].y, x * slopes[1].x + y * slopes[1].y);
    return escaped(p, count, log(modulus), modulus / gradient);
}

/* From z_0, or else from a deep arithmetic's hand-over. The last three arguments repeat `p`, so
 * that a caller can make them constants. */
ALWAYS_INLINE pixel_result follow_orbit(const problem *p, place pixel, const handover *from,
                                        reporter *watcher, uint32_t formula, uint32_t power,
                                        bool has_distance) {
    const real_view *view = &p->view.VIEW;
    const complex_real zero = {0, 0}, at = pixel_point(view, pixel);
    const complex_real c = view->is_julia ? (complex_real){view->julia_x, view->julia_y} : at;
    complex_real z = view->is_julia ? at : zero;

    /* How far the pixel's point moves from one pixel to the next, and how far z does. */
    complex_real pushes[2] = {{view->across_x, view->across_y}, {view->down_x, view->down_y}};
    if (formula == FORMULA_MANDELBROT)
        pushes[0] = (complex_real){view->pixel_size, 0};
    complex_real slopes[2] = {view->is_julia ? pushes[0] : zero, view->is_julia ? pushes[1] : zero};
    if (from) {
        z = (complex_real){(real)from->z.x, (real)from->z.y};
        slopes[0] = (complex_real){(real)from->slope.x, (real)from->slope.y};
    }

    for (uint32_t n = from ? from->n : 0;; n++) {
        if (n > 0 && !(FMA(z.x, z.x, z.y * z.y) <= view->bailout_squared))
            return result_of(p, n, z, slopes);
        if (n == p->max_iter || is_cancelled(n + 1, watcher))
            return never_escaped(n);
        for (int axis = 0; has_distance && axis < 2; axis++)
            slopes[axis] = step_slope(p, z, slopes[axis], view->is_julia ? zero : pushes[axis]);
        z = step(formula, power, z, c);
    }
}

ALWAYS_INLINE pixel_result define_pixel(const problem *p, place pixel, const handover *from,
                                        reporter *watcher) {
    /* The plain case is also the benchmarks' baseline, so it gets a loop with nothing else in it.
     */
    if (p->formula == FORMULA_MANDELBROT && p->power == 2 && !p->has_distance)
        return follow_orbit(p, pixel, from, watcher, FORMULA_MANDELBROT, 2, false);
    return follow_orbit(p, pixel, from, watcher, p->formula, p->power, p->has_distance);
}

DEFINE_REFERENCE(fastest_reference, define_pixel)
