/* The two halves of a deep step for z^2 + c, apply_quadratic_step() and
 * begin_quadratic_iteration(), and the running of whole periods near a minibrot. */
#pragma once

#include "engine/reference/deep_step.h"

/* Evaluates the BLA step at w, which gives the pixel's difference from the step's landing. */
ALWAYS_INLINE void apply_quadratic_step(perturbed *o, bla_step j, const deep_pixel *pixel) {
    significands dc_coefficient = significands_of(j, BLA_DC);
    if (j.size == DRIFTING_BLA_WORDS) {
        /* A drift is so small that its high part is enough. */
        const significands drift =
            rough_product(significands_of(j, BLA_W_DRIFT), pixel->offset, NULL);
        o->value.value = plus(o->value.value, rough_product(drift, o->value.value, NULL));
        o->derivatives[0].value =
            plus(o->derivatives[0].value, rough_product(drift, o->derivatives[0].value, NULL));
        dc_coefficient = plus(dc_coefficient,
                              rough_product(significands_of(j, BLA_DC_DRIFT), pixel->offset, NULL));
    }
    const significands linear = significands_of(j, BLA_TERMS);
    const significands square = significands_of(j, BLA_TERMS + 2),
                       cube = significands_of(j, BLA_TERMS + 4);
    const real_floatexp v =
        plus_product(o->value, dc_coefficient, pixel->offset, integer_of(j, BLA_DC_EXPONENT));
    const significands u =
        shifted(v.value, MIN(v.exponent - integer_of(j, BLA_UNIT), MAX_UNIT_SHIFT));
    const significands higher_terms = times_plus(cube, u, square);
    o->value = (real_floatexp){times(v.value, times_plus(higher_terms, u, linear)),
                               v.exponent + integer_of(j, BLA_GAIN)};
    if (!pixel->axis_count)
        return;
    const real_floatexp of_v = plus_product(o->derivatives[0], dc_coefficient, pixel->axes[0],
                                            integer_of(j, BLA_DC_EXPONENT));
    const significands rate =
        times_plus(times_plus(cube, u, plus(higher_terms, higher_terms)), u, linear);
    o->derivatives[0] =
        (real_floatexp){times(of_v.value, rate), of_v.exponent + integer_of(j, BLA_GAIN)};
}

/* Takes d to w = d (2Z + d). */
ALWAYS_INLINE void begin_quadratic_iteration(perturbed *o, const landed *at,
                                             const deep_pixel *pixel) {
    o->value = normalised(times(at->from.value, at->rebases ? at->z : plus(at->reference, at->z)),
                          at->from.exponent + at->scale);
    if (pixel->axis_count)
        o->derivatives[0] = normalised(times(o->derivatives[0].value, at->z),
                                       o->derivatives[0].exponent + at->scale + 1);
}

ALWAYS_INLINE significands from_handover(point high, point low) {
    return (significands){{(real)high.x, (real)low.x}, {(real)high.y, (real)low.y}};
}

/* Runs whole periods as u^2 + c'. If the pixel escapes from that iteration, `*n` gets the number of
 * ordinary iterations that the periods stood for, and `w` and `derivative` get their values just
 * after the critical point. */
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
        FABS((real)left.derivatives[0].x) + FABS((real)left.derivatives[0].y) < LARGEST_DERIVATIVE;
    const real x = is_finite ? (real)left.derivatives[0].x : LARGEST_DERIVATIVE,
               y = is_finite ? (real)left.derivatives[0].y : 0;
    const significands turned = {{FMA(x, view->turn_x, -(y * view->turn_y)), 0},
                                 {FMA(x, view->turn_y, y * view->turn_x), 0}};
    *derivative = normalised(times(turned, z.value), z.exponent + view->to_z_exponent + 1);
    return notes;
}
