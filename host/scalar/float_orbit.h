/* The definition of the floating-point arithmetics. f32.c, f48.c and f64.c each include it, after
 * defining `real`, `real_view`, VIEW, FMA and the type's limits. Every rounding below is part of
 * the contract. */
#pragma once

#include "scalar/float_step.h"

ALWAYS_INLINE number coordinate(real u, real v, const real centre[2], const real across[2],
                                const real down[2]) {
    if (PAIRS)
        return number_add((number){centre[0], centre[1]}, along(u, across, v, down));
    return (number){centre[0] + FMA(u, across[0], FMA(v, down[0], centre[1])), 0};
}

/* From the derivatives of z along the two axes, which are scaled down so that nothing overflows. */
static double gradient_of_modulus(complex_real z, const complex_real derivatives[2]) {
    int exponent = 0;
    (void)frexp(fmax(fabs(z.x), fabs(z.y)), &exponent);
    const real x = (real)ldexp(z.x, -exponent), y = (real)ldexp(z.y, -exponent);
    double along[2];
    for (size_t axis = 0; axis < 2; axis++)
        along[axis] = FMA(x, (real)ldexp(derivatives[axis].x, -exponent),
                          y * (real)ldexp(derivatives[axis].y, -exponent));
    return ldexp(hypot(along[0], along[1]) / hypot(x, y), exponent);
}

/* The distance to the set, in pixels, is about |z| ln|z| over the gradient of |z|. */
static pixel_result result_of(const kernel_params *p, uint64_t count, orbit o) {
    const complex_real z = o.z, *derivatives = o.derivatives;
    const double modulus = hypot(z.x, z.y);
    if (!isfinite(z.x) || !isfinite(z.y) || !isfinite(modulus))
        return escaped(p, count, (escape_point){z.x, z.y, MAX_EXPONENT * M_LN2, 0});
    const double gradient = derivative_count(p) < 2 ? hypot(derivatives[0].x, derivatives[0].y)
                                                    : gradient_of_modulus(z, derivatives);
    return escaped(
        p, count,
        (escape_point){z.x, z.y, log(modulus), p->has_derivative ? modulus / gradient : 0});
}

ALWAYS_INLINE bool is_same_point(const orbit *a, const orbit *b) {
    return a->z.x == b->z.x && a->z.y == b->z.y &&
           (!PAIRS || (a->z_low.x == b->z_low.x && a->z_low.y == b->z_low.y));
}

/* From z_0, or else from a deep arithmetic's hand-over. The last three arguments repeat `p`, so
 * that a caller can make them constants. */
ALWAYS_INLINE pixel_result follow_orbit(const kernel_params *p, pixel_coord pixel, handover *from,
                                        reporter *watcher, bool is_quadratic, bool has_derivative,
                                        bool finds_periods) {
    const real_view *view = &p->view.VIEW;
    const real u = (real)pixel.col - view->middle_col, v = (real)pixel.row - view->middle_row;
    const number x = coordinate(u, v, view->centre_x, view->across_x, view->down_x),
                 y = coordinate(u, v, view->centre_y, view->across_y, view->down_y);
    const complex_real at = {x.high, y.high}, at_low = {x.low, y.low},
                       down = {view->down_x[0], view->down_y[0]};
    const complex_real across = is_quadratic || !has_derivative || derivative_count(p) == 1
                                    ? (complex_real){view->pixel_size, 0}
                                    : (complex_real){view->across_x[0], view->across_y[0]};
    orbit o = {0};
    map m = {at, at_low, {across, down}, has_derivative ? 2 : 0};
    if (view->is_julia) {
        o = (orbit){at, at_low, {across, down}};
        m = (map){{view->julia_x[0], view->julia_y[0]},
                  {view->julia_x[1], view->julia_y[1]},
                  .axes = m.axes};
    }
    const bool resumes = from && !p->hands_over;
    if (resumes) {
        o.z = (complex_real){(real)from->z.x, (real)from->z.y};
        o.z_low = (complex_real){(real)from->z_low.x, (real)from->z_low.y};
        for (size_t axis = 0; axis < COUNT_OF(o.derivatives); axis++)
            o.derivatives[axis] =
                (complex_real){(real)from->derivatives[axis].x, (real)from->derivatives[axis].y};
    }

    const uint64_t first = resumes ? from->n : 0;
    uint32_t phase = is_quadratic ? 0 : (uint32_t)(first % p->formula.step_count),
             seen_phase = phase;
    orbit seen = o;
    for (uint64_t n = first;; n++) {
        if (n > 0 && !(FMA(o.z.x, o.z.x, o.z.y * o.z.y) <= view->bailout_squared)) {
            if (from && !resumes)
                *from = (handover){n,
                                   {o.z.x, o.z.y},
                                   {o.z_low.x, o.z_low.y},
                                   {{o.derivatives[0].x, o.derivatives[0].y}}};
            return result_of(p, n, o);
        }
        if (n == p->max_iter || is_cancelled(n + 1, watcher))
            return never_escaped(n);
        if (finds_periods && is_power_of_two(n - first)) {
            seen = o;
            seen_phase = phase;
        }
        if (is_quadratic) {
            raise_by(&o, 2, true, &m);
        } else {
            apply_step(&p->formula, phase, &o, &m);
            phase = phase + 1 < p->formula.step_count ? phase + 1 : 0;
        }
        if (finds_periods && n > 0 && phase == seen_phase && is_same_point(&o, &seen))
            return repeated(n);
    }
}

ALWAYS_INLINE pixel_result define_pixel(const kernel_params *p, pixel_coord pixel, handover *from,
                                        reporter *watcher) {
    const bool is_quadratic = formula_is_quadratic(&p->formula);
    if (p->has_derivative)
        return is_quadratic ? follow_orbit(p, pixel, from, watcher, true, true, p->finds_periods)
                            : follow_orbit(p, pixel, from, watcher, false, true, p->finds_periods);
    if (!is_quadratic)
        return follow_orbit(p, pixel, from, watcher, false, false, p->finds_periods);
    /* The plain case is also the benchmarks' baseline, so its loop has nothing else in it. */
    return p->finds_periods ? follow_orbit(p, pixel, from, watcher, true, false, true)
                            : follow_orbit(p, pixel, from, watcher, true, false, false);
}

DEFINE_SCALAR(fastest_scalar, define_pixel)
