/* The definition of the deep arithmetics: jumps through the table while a pixel is close to the
 * reference orbit, then plain iteration. docs/deep-zoom.md gives the method. */
#pragma once

#include "reference/arithmetics.h"
#include "reference/deep_number.h"

typedef const real_or_bits *jump;

ALWAYS_INLINE mantissa mantissa_of(jump j, size_t at) {
    return (mantissa){{j[at].value, PAIRS ? j[JUMP_WORDS + at].value : 0},
                      {j[at + 1].value, PAIRS ? j[JUMP_WORDS + at + 1].value : 0}};
}

ALWAYS_INLINE int32_t integer_of(jump j, size_t at) {
    return (int32_t)j[at].bits;
}

/* The jump for a w of this exponent. */
ALWAYS_INLINE jump look_up(const problem *p, slot_range range, int32_t exponent) {
    const uint32_t slot =
        range.first + (uint32_t)MIN(MAX(exponent - range.lowest, 0), (int32_t)range.count - 1);
    const void *table = p->table.data;
    return (jump)table + (size_t)((const uint32_t *)table)[slot] * (JUMP_WORDS << PAIRS);
}

/* Whether Z + d is beyond the bailout, where `j` has landed at Z. It takes |Z + d|^2 - bailout^2 as
 * the jump's margin + 2 Re(conj(d) Z) + |d|^2, in which no d is too small to count. */
ALWAYS_INLINE bool is_beyond_circle(const problem *p, jump j, scaled d) {
    const real_view *view = &p->deep.VIEW;
    const jump table = (const void *)p->table.data;
    const size_t index = (size_t)(j - table) / (JUMP_WORDS << PAIRS) - view->any_jump;
    const jump margin =
        table + (size_t)view->margins * (JUMP_WORDS << PAIRS) + index * MARGIN_WORDS;
    const mantissa one = {{1, 0}, {0, 0}}, value = {{margin[0].value, 0}, {0, 0}};

    d = normalised(d.value, d.exponent);
    const mantissa conjugate = {d.value.x, number_scale(d.value.y, -1)};
    const mantissa cross = {times(conjugate, mantissa_of(j, JUMP_Z)).x, {0, 0}};
    scaled sum = normalised(cross, d.exponent + integer_of(j, JUMP_Z_EXPONENT) + 1);
    sum = plus_product(sum, value, one, integer_of(margin, MARGIN_EXPONENT));
    sum = normalised(sum.value, sum.exponent);
    sum = plus_product(sum, conjugate, d.value, 2 * d.exponent);
    return sum.value.x.high > 0;
}

ALWAYS_INLINE number along(real u, const real across[2], real v, const real down[2]) {
    return number_fma((number){u, 0}, (number){across[0], across[1]},
                      number_fma((number){v, 0}, (number){down[0], down[1]}, (number){0, 0}));
}

ALWAYS_INLINE pixel_result define_pixel(const problem *p, place pixel, const handover *from,
                                        reporter *watcher) {
    enum { JUMP_WORK = 8 };
    (void)from;
    const real_view *view = &p->deep.VIEW;
    const real col = (real)pixel.col - view->middle_col, row = (real)pixel.row - view->middle_row;
    const mantissa offset = {along(col, view->across_x, row, view->down_x),
                             along(col, view->across_y, row, view->down_y)};
    const mantissa zero = {{0, 0}, {0, 0}}, one_pixel = {{view->pixel_size, 0}, {0, 0}};

    /* w is d (2Z + d), where the pixel's z is Z + d. `slope` is its derivative by pixels. */
    scaled w = normalised(view->is_julia ? offset : zero, view->offset_exponent);
    scaled slope = normalised(view->is_julia ? one_pixel : zero, view->offset_exponent);
    jump j = look_up(p, view->tables.start, w.exponent);

    jump seen_jump = NULL;
    scaled seen_w = w;
    uint64_t work = 0;
    for (uint32_t n = 0;
         n < p->max_iter && !is_cancelled((uint32_t)(work += JUMP_WORK), watcher);) {
        const uint32_t length = (uint32_t)j[JUMP_LENGTH].bits;
        if (length > p->max_iter - n) /* No pixel escapes within a jump. */
            break;
        n += length;
        const mantissa lead = mantissa_of(j, JUMP_LEAD), linear = mantissa_of(j, JUMP_TERMS);
        const mantissa square = mantissa_of(j, JUMP_TERMS + 2),
                       cube = mantissa_of(j, JUMP_TERMS + 4);
        const scaled v = plus_product(w, lead, offset, integer_of(j, JUMP_LEAD_EXPONENT));
        const mantissa u =
            shifted(v.value, MIN(v.exponent - integer_of(j, JUMP_UNIT), MAX_UNIT_SHIFT));
        const mantissa bend = times_plus(cube, u, square);
        scaled d = {times(v.value, times_plus(bend, u, linear)),
                    v.exponent + integer_of(j, JUMP_GAIN)};
        if (p->has_distance) {
            slope = plus_product(slope, lead, one_pixel, integer_of(j, JUMP_LEAD_EXPONENT));
            slope.value =
                times(slope.value, times_plus(times_plus(cube, u, plus(bend, bend)), u, linear));
            slope.exponent += integer_of(j, JUMP_GAIN);
        }

        /* Z, d and z, all over 2^scale. */
        const int32_t z_exponent = integer_of(j, JUMP_Z_EXPONENT),
                      scale = MAX(z_exponent, d.exponent);
        const mantissa reference = shifted(mantissa_of(j, JUMP_Z), z_exponent - scale);
        const mantissa difference = shifted(d.value, d.exponent - scale),
                       z = plus(reference, difference);
        const slot_range here = {(uint32_t)j[JUMP_SLOTS].bits, POINT_SLOTS,
                                 2 * z_exponent - POINT_SLOTS_BELOW};
        const bool rebases = !here.first || norm(z) < norm(difference) * 4;

        mantissa plain = shifted(z, scale);
        bool is_inside = norm(plain) <= view->bailout_squared;
        const real tolerance = ESCAPE_TOLERANCE(8 * sizeof(real));
        if (view->margins &&
            FABS(norm(plain) - view->bailout_squared) < view->bailout_squared * tolerance) {
            is_inside = !is_beyond_circle(p, j, d);
            /* Plain iteration finishes the pixel, and must see that it has escaped. */
            const real outwards = is_inside ? 1 : 1 + 4 * tolerance;
            plain.x.high *= outwards;
            plain.y.high *= outwards;
        }
        if (rebases)
            d = (scaled){z, scale};

        if (length && !(is_inside && norm(shifted(d.value, d.exponent)) < view->handover_squared)) {
            const mantissa dz = shifted(slope.value, slope.exponent);
            const handover rest = {n, {plain.x.high, plain.y.high}, {dz.x.high, dz.y.high}};
            pixel_result result = p->finish(p, pixel, &rest, watcher);
            result.work += work - n;
            return result;
        }
        w = normalised(times(d.value, rebases ? z : plus(reference, z)), d.exponent + scale);
        if (p->has_distance)
            slope = normalised(times(slope.value, z), slope.exponent + scale + 1);
        j = look_up(p, rebases ? view->tables.critical : here, w.exponent);
        if (p->finds_periods && j == seen_jump && are_equal(w, seen_w))
            return repeated(work);
        if (p->finds_periods && is_power_of_two(work)) {
            seen_jump = j;
            seen_w = w;
        }
    }
    return never_escaped(work);
}

DEFINE_REFERENCE(fastest_reference, define_pixel)
