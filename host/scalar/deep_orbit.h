/* The definition of the deep arithmetics: BLA steps through the table while a pixel is close to the
 * reference orbit, then plain iteration. docs/deep-zoom.md gives the method. */
#pragma once

#include "scalar/arithmetics.h"
#include "scalar/deep_number.h"

typedef const real_or_bits *bla_step;

ALWAYS_INLINE significands significands_of(bla_step j, size_t at) {
    return (significands){{j[at].value, PAIRS ? j[BLA_WORDS + at].value : 0},
                          {j[at + 1].value, PAIRS ? j[BLA_WORDS + at + 1].value : 0}};
}

ALWAYS_INLINE int32_t integer_of(bla_step j, size_t at) {
    return (int32_t)j[at].bits;
}

/* The BLA step for a w of this exponent. */
ALWAYS_INLINE bla_step look_up(const kernel_params *p, slot_range range, int32_t exponent) {
    const uint32_t slot =
        range.first + (uint32_t)MIN(MAX(exponent - range.lowest, 0), (int32_t)range.count - 1);
    const void *table = p->table.data;
    return (bla_step)table + (size_t)((const uint32_t *)table)[slot] * (BLA_WORDS << PAIRS);
}

/* Whether Z + d is beyond the bailout, where `j` has landed at Z. It takes |Z + d|^2 - bailout^2 as
 * the BLA step's margin + 2 Re(conj(d) Z) + |d|^2, in which no d is too small to count. */
ALWAYS_INLINE bool is_beyond_circle(const kernel_params *p, bla_step j, real_floatexp d) {
    const real_view *view = &p->deep.VIEW;
    const bla_step table = (const void *)p->table.data;
    const size_t index = (size_t)(j - table) / (BLA_WORDS << PAIRS) - view->first_step;
    const bla_step margin =
        table + (size_t)view->margins * (BLA_WORDS << PAIRS) + index * MARGIN_WORDS;
    const significands one = {{1, 0}, {0, 0}}, value = {{margin[0].value, 0}, {0, 0}};

    d = normalised(d.value, d.exponent);
    const significands conjugate = {d.value.x, number_scale(d.value.y, -1)};
    const significands cross = {times(conjugate, significands_of(j, BLA_Z)).x, {0, 0}};
    real_floatexp sum = normalised(cross, d.exponent + integer_of(j, BLA_Z_EXPONENT) + 1);
    sum = plus_product(sum, value, one, integer_of(margin, MARGIN_EXPONENT));
    sum = normalised(sum.value, sum.exponent);
    sum = plus_product(sum, conjugate, d.value, 2 * d.exponent);
    return sum.value.x.high > 0;
}

ALWAYS_INLINE significands from_handover(point high, point low) {
    return (significands){{(real)high.x, (real)low.x}, {(real)high.y, (real)low.y}};
}

/* Runs whole periods as u^2 + c'. If the pixel leaves them, `*n` gets how many iterations they
 * were, and `w` and `derivative` are those at the critical point. */
ALWAYS_INLINE orbit_notes run_whole_periods(const kernel_params *p, pixel_coord pixel,
                                            reporter *watcher, uint64_t *n, real_floatexp *w,
                                            real_floatexp *derivative) {
    const real_view *view = &p->deep.VIEW;
    kernel_params periods = *p->periods;
    periods.max_iter = p->max_iter / view->period;
    periods.finds_periods = p->finds_periods;
    handover left = {0};
    const orbit_notes notes =
        periods.max_iter ? periods.scalar(&periods, pixel, &left, watcher).notes : (orbit_notes){0};
    *n = left.n * view->period;

    const significands to_z = {{view->to_z_x[0], view->to_z_x[1]},
                               {view->to_z_y[0], view->to_z_y[1]}};
    const real_floatexp z =
        normalised(times(from_handover(left.z, left.z_low), to_z), view->to_z_exponent);
    *w = normalised(times(z.value, z.value), 2 * z.exponent);
    const bool is_finite =
        FABS((real)left.derivative.x) + FABS((real)left.derivative.y) < LARGEST_DERIVATIVE;
    const real x = is_finite ? (real)left.derivative.x : LARGEST_DERIVATIVE,
               y = is_finite ? (real)left.derivative.y : 0;
    const significands turned = {{FMA(x, view->turn_x, -(y * view->turn_y)), 0},
                                 {FMA(x, view->turn_y, y * view->turn_x), 0}};
    *derivative = normalised(times(turned, z.value), z.exponent + view->to_z_exponent + 1);
    return notes;
}

ALWAYS_INLINE pixel_result define_pixel(const kernel_params *p, pixel_coord pixel, handover *from,
                                        reporter *watcher) {
    enum { BLA_WORK = 8 };
    (void)from;
    const real_view *view = &p->deep.VIEW;
    const real col = (real)pixel.col - view->middle_col, row = (real)pixel.row - view->middle_row;
    const significands offset = {along(col, view->across_x, row, view->down_x),
                                 along(col, view->across_y, row, view->down_y)};
    const significands zero = {{0, 0}, {0, 0}}, one_pixel = {{view->pixel_size, 0}, {0, 0}};

    /* w is d (2Z + d), where the pixel's z is Z + d. `derivative` is its derivative by pixels. */
    real_floatexp w = normalised(view->is_julia ? offset : zero, view->offset_exponent);
    real_floatexp derivative = normalised(view->is_julia ? one_pixel : zero, view->offset_exponent);
    uint64_t n = 0;
    const orbit_notes before =
        p->periods ? run_whole_periods(p, pixel, watcher, &n, &w, &derivative) : (orbit_notes){0};
    if (p->periods && !n)
        return (pixel_result){.notes = before};
    bla_step j = look_up(p, view->tables.start, w.exponent);

    bla_step seen_step = NULL;
    real_floatexp seen_w = w;
    uint64_t work = 0;
    while (n < p->max_iter && !is_cancelled(work += BLA_WORK, watcher)) {
        const uint32_t length = (uint32_t)j[BLA_LENGTH].bits;
        if (length > p->max_iter - n) /* No pixel escapes within a BLA step. */
            break;
        n += length;
        const significands dc_coefficient = significands_of(j, BLA_DC),
                           linear = significands_of(j, BLA_TERMS);
        const significands square = significands_of(j, BLA_TERMS + 2),
                           cube = significands_of(j, BLA_TERMS + 4);
        const real_floatexp v =
            plus_product(w, dc_coefficient, offset, integer_of(j, BLA_DC_EXPONENT));
        const significands u =
            shifted(v.value, MIN(v.exponent - integer_of(j, BLA_UNIT), MAX_UNIT_SHIFT));
        const significands higher_terms = times_plus(cube, u, square);
        real_floatexp d = {times(v.value, times_plus(higher_terms, u, linear)),
                           v.exponent + integer_of(j, BLA_GAIN)};
        if (p->has_derivative) {
            derivative =
                plus_product(derivative, dc_coefficient, one_pixel, integer_of(j, BLA_DC_EXPONENT));
            derivative.value =
                times(derivative.value,
                      times_plus(times_plus(cube, u, plus(higher_terms, higher_terms)), u, linear));
            derivative.exponent += integer_of(j, BLA_GAIN);
        }

        /* Z, d and z, all over 2^scale. */
        const int32_t z_exponent = integer_of(j, BLA_Z_EXPONENT),
                      scale = MAX(z_exponent, d.exponent);
        const significands reference = shifted(significands_of(j, BLA_Z), z_exponent - scale);
        const significands difference = shifted(d.value, d.exponent - scale),
                           z = plus(reference, difference);
        const uint32_t k = (uint32_t)j[BLA_SLOTS].bits % POINT_SLOTS;
        const slot_range here = {(uint32_t)j[BLA_SLOTS].bits - k, POINT_SLOTS,
                                 2 * z_exponent - POINT_SLOTS_BELOW};
        const bool rebases =
            !here.first || norm(z) < norm(difference) * (real)((uint64_t)4 << 2 * k);

        significands plain = shifted(z, scale);
        bool is_inside = norm(plain) <= view->bailout_squared;
        const real tolerance = ESCAPE_TOLERANCE(8 * sizeof(real));
        if (p->uses_margins && view->margins &&
            FABS(norm(plain) - view->bailout_squared) < view->bailout_squared * tolerance) {
            is_inside = !is_beyond_circle(p, j, d);
            /* Plain iteration finishes the pixel, and must see that it has escaped. */
            const real outwards = is_inside ? 1 : 1 + 4 * tolerance;
            plain.x.high *= outwards;
            plain.y.high *= outwards;
        }
        if (rebases)
            d = (real_floatexp){z, scale};

        if (length && !(is_inside && norm(shifted(d.value, d.exponent)) < view->handover_squared)) {
            const significands dz = shifted(derivative.value, derivative.exponent);
            handover rest = {n,
                             {plain.x.high, plain.y.high},
                             {plain.x.low, plain.y.low},
                             {dz.x.high, dz.y.high}};
            pixel_result result = p->finish(p, pixel, &rest, watcher);
            result.notes.work += before.work + work - n;
            return result;
        }
        w = normalised(times(d.value, rebases ? z : plus(reference, z)), d.exponent + scale);
        if (p->has_derivative)
            derivative = normalised(times(derivative.value, z), derivative.exponent + scale + 1);
        j = look_up(p, rebases ? view->tables.critical : here, w.exponent);
        if (p->finds_periods && j == seen_step && are_equal(w, seen_w))
            return repeated(before.work + work);
        if (p->finds_periods && is_power_of_two(work)) {
            seen_step = j;
            seen_w = w;
        }
    }
    return never_escaped(before.work + work);
}

DEFINE_SCALAR(fastest_scalar, define_pixel)
