/* Rounds a request into a floating-point arithmetic. Included after float_orbit.h. */
#pragma once

#include "scalar/definition.h"

static void split_coordinate(const mpfr_t exact, real *high, real *low) {
    MPFR_DECL_INIT(rest, 64);
    *high = (real)mpfr_get_d(exact, MPFR_RNDN);
    mpfr_sub_d(rest, exact, *high, MPFR_RNDN);
    *low = (real)mpfr_get_d(rest, MPFR_RNDN);
}

/* Halving y is exact unless that underflows. Only a tiny imaginary part that is not zero can lead
 * to a y so small and still matter. */
static bool is_clear_of_underflow(double value) {
    return value == 0 || fabs(value) > ldexp(1, -MAX_EXPONENT / 3);
}

/* However fine the steps, a sum with the centre is 0 or at least half of its last place. */
static bool are_pixels_clear_of_underflow(const real_view *view) {
    if (view->centre_y != 0)
        return is_clear_of_underflow(view->centre_y);
    return is_clear_of_underflow(view->across_y) && is_clear_of_underflow(view->down_y);
}

static void prepare_view(const request *req, kernel_params *p) {
    /* Steps too fine to move any pixel would only make denormals, which are slow. */
    grid rounded = req->grid;
    const grid *g = &rounded;
    rounded.exponent = g->exponent < -MAX_EXPONENT / 2 ? -4L * MAX_EXPONENT : g->exponent;
    const point c = request_julia_constant(req);
    const real bailout = (real)req->bailout;
    real_view *view = &p->view.VIEW;
    *view = (real_view){
        .across_x = (real)scalbln(g->across.x, g->exponent),
        .across_y = (real)scalbln(g->across.y, g->exponent),
        .down_x = (real)scalbln(g->down.x, g->exponent),
        .down_y = (real)scalbln(g->down.y, g->exponent),
        .middle_col = (real)(grid_middle(g->width) + g->shift.x),
        .middle_row = (real)(grid_middle(g->height) + g->shift.y),
        .julia_x = (real)c.x,
        .julia_y = (real)c.y,
        .bailout_squared = bailout * bailout,
        .pixel_size = (real)scalbln(grid_pixel_size(g), g->exponent),
        .is_julia = req->is_julia,
        .skips_bulbs =
            p->has_shortcuts && request_is_quadratic(req) && !req->is_julia && req->bailout >= 2,
    };
    split_coordinate(g->re, &view->centre_x, &view->centre_low_x);
    split_coordinate(g->im, &view->centre_y, &view->centre_low_y);
    p->view_size = sizeof *view;
    p->precision_bits = SIGNIFICAND_BITS;
    p->scalar = fastest_scalar();
    p->allows_unchecked = request_escape_is_final(req);
    p->allows_halving = request_is_quadratic(req) && !p->has_derivative &&
                        is_clear_of_underflow(c.y) && are_pixels_clear_of_underflow(view);
    p->allows_cycles = true;
    p->allows_mirror = request_is_mirrored(req);
}
