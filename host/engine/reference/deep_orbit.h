/* The definition of the deep arithmetics: BLA steps through the table while a pixel is close to the
 * reference orbit, then plain iteration. docs/deep-zoom.md gives the method. */
#pragma once

#include "engine/perturbation/bla_table.h"
#include "engine/reference/deep_formula.h"
#include "engine/reference/deep_quadratic.h"
#include "engine/reference/statistics.h"

/* The BLA step for a w of this exponent. */
ALWAYS_INLINE bla_step look_up(const kernel_params *p, size_t size, slot_range range,
                               int32_t exponent) {
    const uint32_t slot =
        range.first + (uint32_t)MIN(MAX(exponent - range.lowest, 0), (int32_t)range.count - 1);
    const void *table = p->table.data;
    return (bla_step){
        (const real_or_bits *)table + ((const uint32_t *)table)[slot] * (size << PAIRS), size};
}

/* Whether Z + d is beyond the bailout, where `j` has landed at Z. It takes |Z + d|^2 - bailout^2 as
 * the BLA step's margin + 2 Re(conj(d) Z) + |d|^2, in which no d is too small to count. */
ALWAYS_INLINE bool is_beyond_circle(const kernel_params *p, bla_step j, real_floatexp d) {
    const real_view *view = &p->deep.VIEW;
    const real_or_bits *table = (const void *)p->table.data;
    const size_t index = (size_t)(j.words - table) / (j.size << PAIRS) - view->first_step;
    const real_or_bits *margin =
        table + (size_t)view->margins * (j.size << PAIRS) + index * MARGIN_WORDS;
    const significands one = {{1, 0}, {0, 0}}, value = {{margin[0].value, 0}, {0, 0}};

    d = normalised(d.value, d.exponent);
    const significands conjugate = {d.value.x, number_scale(d.value.y, -1)};
    const significands cross = {times(conjugate, significands_of(j, BLA_Z)).x, {0, 0}};
    real_floatexp sum = normalised(cross, d.exponent + integer_of(j, BLA_Z_EXPONENT) + 1);
    sum = plus_product(sum, value, one, (int32_t)margin[MARGIN_EXPONENT].bits);
    sum = normalised(sum.value, sum.exponent);
    sum = plus_product(sum, conjugate, d.value, 2 * d.exponent);
    return sum.value.x.high > 0;
}

ALWAYS_INLINE deep_pixel pixel_at(const kernel_params *p, pixel_coord place) {
    const real_view *view = &p->deep.VIEW;
    const point jitter = grid_jitter(p->jitter, place.col, place.row);
    const real col = (real)place.col - view->middle_col + (real)jitter.x,
               row = (real)place.row - view->middle_row + (real)jitter.y;
    deep_pixel pixel = {{along(col, view->across_x, row, view->down_x),
                         along(col, view->across_y, row, view->down_y)},
                        {{{view->across_x[0], 0}, {view->across_y[0], 0}},
                         {{view->down_x[0], 0}, {view->down_y[0], 0}}},
                        derivative_count(p)};
    if (pixel.axis_count == 1)
        pixel.axes[0] = (significands){{view->pixel_size, 0}, {0, 0}};
    return pixel;
}

/* Near the critical point, or at the reference orbit's end, a pixel rebases to the start of the
 * orbit: Z becomes 0, and d becomes z. */
ALWAYS_INLINE landed land(bla_step j, real_floatexp d) {
    const int32_t z_exponent = integer_of(j, BLA_Z_EXPONENT), scale = MAX(z_exponent, d.exponent);
    const significands reference = shifted(significands_of(j, BLA_Z), z_exponent - scale);
    const significands difference = shifted(d.value, d.exponent - scale),
                       z = plus(reference, difference);
    const int32_t slots = integer_of(j, BLA_SLOTS);
    const bool rebases =
        !slots || norm(z) < norm(difference) * (real)((uint64_t)4 << 2 * (slots % POINT_SLOTS));
    return (landed){scale, reference, z, rebases, rebases ? (real_floatexp){z, scale} : d};
}

ALWAYS_INLINE slot_range next_slots(const kernel_params *p, bla_step j, bool rebases,
                                    bool is_quadratic) {
    slot_range critical = p->deep.VIEW.tables.critical;
    critical.first += is_quadratic ? 0 : (uint32_t)integer_of(j, BLA_PHASE) * critical.count;
    const int32_t lowest = is_quadratic ? 2 * integer_of(j, BLA_Z_EXPONENT) - POINT_SLOTS_BELOW
                                        : integer_of(j, BLA_LOWEST_SLOT);
    return rebases ? critical
                   : (slot_range){(uint32_t)integer_of(j, BLA_SLOTS) / POINT_SLOTS * POINT_SLOTS,
                                  POINT_SLOTS, lowest};
}

/* Whether the pixel goes on being perturbed. If not, `plain` is the z that it hands over. */
ALWAYS_INLINE bool stays_near(const kernel_params *p, bla_step j, const landed *at, real_floatexp d,
                              significands *plain) {
    const real_view *view = &p->deep.VIEW;
    *plain = shifted(at->z, at->scale);
    bool is_inside = norm(*plain) <= view->bailout_squared;
    const real tolerance = ESCAPE_TOLERANCE(8 * sizeof(real));
    if (p->uses_margins && view->margins &&
        FABS(norm(*plain) - view->bailout_squared) < view->bailout_squared * tolerance) {
        is_inside = !is_beyond_circle(p, j, d);
        /* Plain iteration finishes the pixel, and must see that it has escaped. */
        const real outwards = is_inside ? 1 : 1 + 4 * tolerance;
        plain->x.high *= outwards;
        plain->y.high *= outwards;
    }
    return is_inside && norm(shifted(at->from.value, at->from.exponent)) < view->handover_squared;
}

ALWAYS_INLINE handover handed_over(uint64_t n, significands z, const perturbed *o) {
    handover rest = {n, {z.x.high, z.y.high}, .z_low = {z.x.low, z.y.low}};
    for (size_t axis = 0; axis < COUNT_OF(rest.derivatives); axis++) {
        const significands derivative =
            shifted(o->derivatives[axis].value, o->derivatives[axis].exponent);
        rest.derivatives[axis] = (point){derivative.x.high, derivative.y.high};
    }
    return rest;
}

/* Updates the statistics with the point z at which a BLA step of `length` iterations has landed. */
ALWAYS_INLINE void update_after_skipping(const kernel_params *p, orbit_statistics *s,
                                         uint32_t length, significands z, significands offset) {
    const real_view *view = &p->deep.VIEW;
    const significands centre = {{view->c_x[0], view->c_x[1]}, {view->c_y[0], view->c_y[1]}};
    const significands c =
        view->is_julia ? centre : plus(centre, shifted(offset, view->offset_exponent));
    age_traps(s, length - 1);
    update_statistics(s, channels_from(p->channels, OF_ORBIT), p->stripe_density, high_point(z),
                      rounded_difference(z, c), high_point(c));
}

/* Just after a rebase, w is how far z_(n + 1) is from the critical value. */
static uint64_t seek_deep_period(const kernel_params *p, period_search *search, uint64_t n,
                                 real_floatexp w) {
    const int shift = MAX(MIN(w.exponent - p->deep.VIEW.offset_exponent, 900), -900);
    const point z = {ldexp((double)w.value.x.high + w.value.x.low, shift),
                     ldexp((double)w.value.y.high + w.value.y.low, shift)};
    return seek_period(search, n + 1, z, fabs(z.x) + fabs(z.y));
}

ALWAYS_INLINE pixel_result follow_pixel(const kernel_params *p, pixel_coord place,
                                        reporter *watcher, bool is_quadratic) {
    const uint64_t step_work = is_quadratic ? 8 : 16;
    const real_view *view = &p->deep.VIEW;
    const deep_pixel pixel = pixel_at(p, place);
    const size_t size = bla_words(&p->formula, p->carries_drift);

    /* A Julia pixel's offset is its starting difference. A Mandelbrot pixel starts with no
     * difference, and every BLA step adds in its offset. */
    const significands zero = {{0, 0}, {0, 0}};
    perturbed o = {.value =
                       normalised(view->is_julia ? pixel.offset : zero, view->offset_exponent)};
    for (size_t axis = 0; axis < COUNT_OF(o.derivatives); axis++)
        o.derivatives[axis] =
            normalised(view->is_julia ? pixel.axes[axis] : zero, view->offset_exponent);
    uint64_t n = 0, work = 0;
    const orbit_notes before =
        p->periods ? run_whole_periods(p, place, watcher, &n, &o.value, o.derivatives)
                   : (orbit_notes){0};
    if (p->periods && !n)
        return (pixel_result){.notes = before};

    bla_step j = look_up(p, size, view->tables.start, o.value.exponent), seen_step = {NULL, size};
    real_floatexp seen_w = o.value;
    period_search search = {view->pixel_size, .step_count = p->formula.step_count};
    orbit_statistics statistics = first_statistics();
    while (n < p->max_iter && !is_cancelled(work += step_work, watcher)) {
        const uint32_t length = (uint32_t)integer_of(j, BLA_LENGTH);
        if (length > p->max_iter - n) /* No pixel escapes within a BLA step. */
            break;
        n += length;
        if (is_quadratic)
            apply_quadratic_step(&o, j, &pixel);
        else
            apply_formula_step(&o, j, &pixel);
        const landed at = land(j, o.value);
        significands plain;
        const bool goes_on = stays_near(p, j, &at, o.value, &plain);
        if (p->has_statistics && n > 1)
            update_after_skipping(p, &statistics, length, plain, pixel.offset);
        /* A BLA step of no length only brings a Julia pixel to z_0, which is not tested. */
        if (!goes_on && length) {
            handover rest = handed_over(n, plain, &o);
            rest.statistics = statistics;
            pixel_result result = p->finish(p, place, &rest, watcher);
            result.notes.work += before.work + work - n;
            return result;
        }
        if (is_quadratic)
            begin_quadratic_iteration(&o, &at, &pixel);
        else
            begin_formula_iteration(&o, &at, j, &p->formula, &pixel);
        j = look_up(p, size, next_slots(p, j, at.rebases, is_quadratic), o.value.exponent);
        if (p->measures_periods) {
            const uint64_t period = at.rebases ? seek_deep_period(p, &search, n, o.value) : 0;
            if (period)
                return with_period(period);
        } else if (p->finds_periods && j.words == seen_step.words && are_equal(o.value, seen_w))
            return repeated(before.work + work);
        if (p->finds_periods && is_power_of_two(work)) {
            seen_step = j;
            seen_w = o.value;
        }
    }
    return never_escaped(before.work + work);
}

ALWAYS_INLINE pixel_result define_pixel(const kernel_params *p, pixel_coord place, handover *from,
                                        reporter *watcher) {
    (void)from;
    return formula_is_quadratic(&p->formula) ? follow_pixel(p, place, watcher, true)
                                             : follow_pixel(p, place, watcher, false);
}

DEFINE_SCALAR(fastest_scalar, define_pixel)
