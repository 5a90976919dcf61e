/* Rounds a request into a floating-point arithmetic. Included after general_orbit.h. */
#pragma once

#include "engine/reference/definition.h"

/* Halving y is exact unless that underflows. Only a tiny imaginary part that is not zero can lead
 * to a y so small and still matter. */
static bool is_clear_of_underflow(double value) {
    return value == 0 || fabs(value) > ldexp(1, -MAX_EXPONENT / 3);
}

/* However fine the steps, a sum with the centre is 0 or at least half of its last place. */
static bool are_pixels_clear_of_underflow(const real_view *view) {
    if (view->centre_y[0] != 0)
        return is_clear_of_underflow(view->centre_y[0]);
    return is_clear_of_underflow(view->across_y[0]) && is_clear_of_underflow(view->down_y[0]);
}

static void prepare_view(const request *req, kernel_params *p) {
    /* Steps too fine to move any pixel would only make denormals, which are slow. */
    grid rounded = req->grid;
    const grid *g = &rounded;
    rounded.exponent = g->exponent < -MAX_EXPONENT / 2 ? -4L * MAX_EXPONENT : g->exponent;
    const real bailout = (real)req->bailout;
    real_view *view = &p->view.VIEW;
    *view = (real_view){
        .middle_col = (real)(grid_middle(g->width) + g->shift.x),
        .middle_row = (real)(grid_middle(g->height) + g->shift.y),
        .bailout_squared = bailout * bailout,
        .pixel_size = (real)scalbln(grid_pixel_size(g), g->exponent),
        .is_julia = req->is_julia,
        .skips_bulbs = p->has_shortcuts && request_has_bulbs(req),
    };
    split_coordinate(g->re, view->centre_x);
    split_coordinate(g->im, view->centre_y);
    split_coordinate(req->julia_re, view->julia_x);
    split_coordinate(req->julia_im, view->julia_y);
    split_step(g->across.x, g->exponent, view->across_x);
    split_step(g->across.y, g->exponent, view->across_y);
    split_step(g->down.x, g->exponent, view->down_x);
    split_step(g->down.y, g->exponent, view->down_y);
    split_constants(&req->formula, view->constants);
    p->view_size = sizeof *view;
    /* A step in pairs rounds its low parts several times. */
    p->precision_bits = PAIRS ? 2 * SIGNIFICAND_BITS - 2 : SIGNIFICAND_BITS;
    p->scalar = p->routine ? fastest_general() : fastest_scalar();
    p->allows_unchecked = !p->routine && request_escape_is_final(req);
    p->allows_halving = !PAIRS && request_is_quadratic(req) && !p->has_derivative &&
                        !p->has_statistics && !p->jitter &&
                        is_clear_of_underflow(request_julia_constant(req).y) &&
                        are_pixels_clear_of_underflow(view);
    p->allows_cycles = may_end_cycles(req->formula.general, p->channels);
    p->allows_mirror = request_is_mirrored(req);
}
