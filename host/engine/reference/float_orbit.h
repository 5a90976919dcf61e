/* The definition of the floating-point arithmetics. f32.c, f48.c, f64.c and f106.c each include it,
 * after defining `real`, `real_view`, VIEW, PAIRS, FMA and the type's limits. The kernels must
 * reproduce every rounding below. */
#pragma once

#include "engine/reference/float_step.h"
#include "engine/reference/packed_point.h"
#include "engine/reference/statistics.h"

#include <limits.h>

ALWAYS_INLINE number coordinate(real u, real v, const real centre[2], const real across[2],
                                const real down[2]) {
    if (PAIRS)
        return number_add((number){centre[0], centre[1]}, along(u, across, v, down));
    return (number){centre[0] + FMA(u, across[0], FMA(v, down[0], centre[1])), 0};
}

ALWAYS_INLINE significands pixel_point(const kernel_params *p, pixel_coord pixel) {
    const real_view *view = &p->view.VIEW;
    const point jitter = grid_jitter(p->jitter, pixel.col, pixel.row);
    const real u = (real)pixel.col - view->middle_col + (real)jitter.x,
               v = (real)pixel.row - view->middle_row + (real)jitter.y;
    return (significands){coordinate(u, v, view->centre_x, view->across_x, view->down_x),
                          coordinate(u, v, view->centre_y, view->across_y, view->down_y)};
}

/* The exponent of z's larger part, clamped to what the type can scale by. */
static int exponent_of(complex_real z) {
    const double size = fmax(fabs(z.x), fabs(z.y));
    return MIN(MAX(size > 0 ? ilogb(size) : INT_MIN, 1 - MAX_EXPONENT), MAX_EXPONENT - 2);
}

static complex_real shrunk(complex_real z, int exponent) {
    return (complex_real){(real)ldexp(z.x, -exponent), (real)ldexp(z.y, -exponent)};
}

/* The distance to the set, in pixels, is about |z| ln|z| over the gradient of |z|. */
static void add_gradient(const kernel_params *p, const orbit *o, int exponent, escape_point *at) {
    const complex_real z = shrunk(o->z, exponent), first = o->derivatives[0];
    const double modulus = hypot(z.x, z.y);
    if (derivative_count(p) == 1) {
        /* The gradient in the plane is z times the derivative's conjugate. In a very
         * skewed view this cancels, so it is rounded just as the kernels round it. */
        const complex_real rate = shrunk(first, exponent_of(first));
        const float x = (float)z.x * (float)rate.x + (float)z.y * (float)rate.y,
                    y = (float)z.y * (float)rate.x - (float)z.x * (float)rate.y;
        at->distance_over_log = ldexp(modulus, exponent) / hypot(first.x, first.y);
        at->rightwards = x * (float)p->across.x + y * (float)p->across.y;
        at->upwards = -(x * (float)p->down.x + y * (float)p->down.y);
        return;
    }
    const complex_real across = shrunk(first, exponent), down = shrunk(o->derivatives[1], exponent);
    at->rightwards = FMA(z.x, across.x, z.y * across.y);
    at->upwards = -FMA(z.x, down.x, z.y * down.y);
    at->distance_over_log = modulus * modulus / hypot(at->rightwards, at->upwards);
}

/* Where z has overflowed, it counts as the largest number. */
static float log_modulus_at(complex_real z) {
    if (!isfinite(z.x) || !isfinite(z.y))
        return (float)MAX_EXPONENT * (float)M_LN2;
    const int exponent = exponent_of(z);
    const complex_real significand = shrunk(z, exponent);
    return log_modulus_of((float)significand.x, (float)significand.y, exponent);
}

static pixel_result result_of(const kernel_params *p, uint64_t count, orbit o) {
    escape_point at = {o.z.x, o.z.y, .log_modulus = log_modulus_at(o.z)};
    if (p->has_derivative && isfinite(o.z.x) && isfinite(o.z.y))
        add_gradient(p, &o, exponent_of(o.z), &at);
    return escaped(p, count, at);
}

/* A small bailout leaves steps in the smooth value, which a few more iterations take out. */
static float far_offset_of(const kernel_params *p, uint64_t count, orbit o, map m) {
    const real far_norm = p->view.VIEW.bailout_squared * FAR_NORM;
    uint32_t taken = 0;
    for (; taken < FAR_STEPS && FMA(o.z.x, o.z.x, o.z.y * o.z.y) <= far_norm; taken++)
        apply_step(&p->formula, (uint32_t)((count + taken) % p->formula.step_count), &o, &m);
    const float log_far = (float)p->log_bailout + LOG_FAR_FACTOR;
    return offset_of(&p->formula, log_far, count + taken, log_modulus_at(o.z)) + (float)taken;
}

/* What the plain iteration does beside following z. */
typedef enum { JUST_Z, WITH_DERIVATIVE, WITH_STATISTICS } orbit_extras;

ALWAYS_INLINE bool is_same_point(const orbit *a, const orbit *b) {
    return a->z.x == b->z.x && a->z.y == b->z.y &&
           (!PAIRS || (a->z_low.x == b->z_low.x && a->z_low.y == b->z_low.y));
}

static significands unpacked(packed_point z) {
    const point x = unpack_parts(CHAR_BIT * sizeof(real), z.x),
                y = unpack_parts(CHAR_BIT * sizeof(real), z.y);
    return (significands){{(real)x.x, (real)x.y}, {(real)y.x, (real)y.y}};
}

/* `given` may be NULL. */
ALWAYS_INLINE void keep_last_z(handover *given, const orbit *o) {
    if (given)
        given->last_z =
            (packed_point){pack_parts(CHAR_BIT * sizeof(real), o->z.x, PAIRS ? o->z_low.x : 0),
                           pack_parts(CHAR_BIT * sizeof(real), o->z.y, PAIRS ? o->z_low.y : 0)};
}

/* Iterates one pixel, from z_0 or from a deep arithmetic's hand-over. The last three arguments
 * repeat what `p` says, so that a caller can make them compile-time constants. */
ALWAYS_INLINE pixel_result follow_orbit(const kernel_params *p, pixel_coord pixel, handover *from,
                                        reporter *watcher, bool is_quadratic, orbit_extras extras,
                                        bool finds_periods) {
    const real_view *view = &p->view.VIEW;
    const bool has_derivative =
        extras == WITH_STATISTICS ? p->has_derivative : extras == WITH_DERIVATIVE;
    const significands own = pixel_point(p, pixel);
    const complex_real at = {own.x.high, own.y.high}, at_low = {own.x.low, own.y.low},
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
    handover *given = p->takes_points ? from : NULL;
    if (given) {
        const significands c = unpacked(given->start->c);
        m.c = (complex_real){c.x.high, c.y.high};
        m.c_low = (complex_real){c.x.low, c.y.low};
        move_to(&o, unpacked(given->start->z));
        from = NULL;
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
    const point c = {m.c.x, m.c.y};
    const channel_set followed =
        extras == WITH_STATISTICS ? channels_from(p->channels, OF_ORBIT) : 0;
    orbit_statistics statistics = followed && resumes ? from->statistics : first_statistics();
    const bool measures_period = finds_periods && p->measures_periods;
    period_search search = {given ? POINT_SPACING : view->pixel_size,
                            .step_count = p->formula.step_count};
    if (measures_period && p->has_bulbs && !resumes && period_in_bulbs(c))
        return with_period(period_in_bulbs(c));
    for (uint64_t n = first;; n++) {
        if (n > 0 && !(FMA(o.z.x, o.z.x, o.z.y * o.z.y) <= view->bailout_squared)) {
            if (from && !resumes)
                *from = (handover){n,
                                   {o.z.x, o.z.y},
                                   {o.z_low.x, o.z_low.y},
                                   .derivatives = {{o.derivatives[0].x, o.derivatives[0].y}}};
            keep_last_z(given, &o);
            pixel_result result = result_of(p, n, o);
            if (has_channel(p->channels, CHANNEL_far_offset))
                result.channels[CHANNEL_far_offset] = far_offset_of(p, n, o, m);
            if (followed)
                blend_statistics(
                    &statistics, followed,
                    escape_fraction(result.offset, smooth_level(p->log_bailout, p->formula.steps)),
                    &result);
            return result;
        }
        if (n == p->max_iter || is_cancelled(n + 1, watcher)) {
            keep_last_z(given, &o);
            return never_escaped(n);
        }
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
        const point z = {o.z.x, o.z.y}, w = {o.z.x - m.c.x, o.z.y - m.c.y};
        if (followed && n > 0)
            update_statistics(&statistics, followed, p->stripe_density, z,
                              rounded_difference(joined(o.z, o.z_low), joined(m.c, m.c_low)), c);
        if (measures_period) {
            const point whole = {z.x + o.z_low.x, z.y + o.z_low.y};
            const uint64_t period = seek_period(&search, n + 1, whole, fabs(w.x) + fabs(w.y));
            if (period)
                return with_period(period);
        } else if (finds_periods && n > 0 && phase == seen_phase && is_same_point(&o, &seen))
            return repeated(n);
    }
}

ALWAYS_INLINE pixel_result define_pixel(const kernel_params *p, pixel_coord pixel, handover *from,
                                        reporter *watcher) {
    const bool is_quadratic = formula_is_quadratic(&p->formula);
    if (p->has_statistics)
        return follow_orbit(p, pixel, from, watcher, false, WITH_STATISTICS, p->finds_periods);
    if (p->has_derivative)
        return is_quadratic
                   ? follow_orbit(p, pixel, from, watcher, true, WITH_DERIVATIVE, p->finds_periods)
                   : follow_orbit(p, pixel, from, watcher, false, WITH_DERIVATIVE,
                                  p->finds_periods);
    if (!is_quadratic)
        return follow_orbit(p, pixel, from, watcher, false, JUST_Z, p->finds_periods);
    /* The plain case is also the benchmarks' baseline, so its loop has nothing else in it. */
    return p->finds_periods ? follow_orbit(p, pixel, from, watcher, true, JUST_Z, true)
                            : follow_orbit(p, pixel, from, watcher, true, JUST_Z, false);
}

DEFINE_SCALAR(fastest_scalar, define_pixel)
