/* The definition of the fixed-point arithmetics: intfract's loop, with products wide enough that
 * nothing wraps. fixed32 and fixed64 differ only in how many fraction bits they allow. */
#include "engine/reference/arithmetics.h"
#include "engine/reference/definition.h"

__extension__ typedef __int128 double_word;

static int64_t coordinate(fixed_extended origin, fixed_extended across, fixed_extended down,
                          pixel_coord pixel) {
    const uint64_t fraction =
        origin.fraction + pixel.col * across.fraction + pixel.row * down.fraction;
    return (int64_t)(origin.whole + pixel.col * across.whole + pixel.row * down.whole +
                     (fraction >> 32));
}

static pixel_result define_pixel(const kernel_params *p, pixel_coord pixel, handover *from,
                                 reporter *watcher) {
    (void)from;
    const fixed_view *view = &p->view.fixed;
    const uint32_t bits = view->frac_bits;
    const int64_t at_x = coordinate(view->origin_x, view->across_x, view->down_x, pixel);
    const int64_t at_y = coordinate(view->origin_y, view->across_y, view->down_y, pixel);
    const int64_t cx = view->is_julia ? view->julia_x : at_x,
                  cy = view->is_julia ? view->julia_y : at_y;
    int64_t x = view->is_julia ? at_x : 0, y = view->is_julia ? at_y : 0;
    double_word xx = (double_word)x * x >> bits, yy = (double_word)y * y >> bits;

    int64_t seen_x = 0, seen_y = 0;
    for (uint64_t n = 1;; n++) {
        y = (int64_t)(((double_word)x * y >> (bits - 1)) + cy);
        x = (int64_t)(xx - yy + cx);
        xx = (double_word)x * x >> bits;
        yy = (double_word)y * y >> bits;
        if (xx + yy > (double_word)view->bailout_squared) {
            const float real = (float)x * view->unit, imaginary = (float)y * view->unit;
            return escaped(
                p, n,
                (escape_point){real, imaginary, .log_modulus = log_modulus_of(real, imaginary, 0)});
        }
        if (n == p->max_iter || is_cancelled(n, watcher))
            return never_escaped(n);
        if (!p->finds_periods)
            continue;
        if (n > 1 && x == seen_x && y == seen_y)
            return repeated(n);
        if (is_power_of_two(n)) {
            seen_x = x;
            seen_y = y;
        }
    }
}

/* floor(value * 2^(bits + 32)), as a word and 32 more bits. */
static fixed_extended to_extended(const mpfr_t value, uint32_t bits) {
    MPFR_DECL_INIT(scaled, 192);
    mpfr_mul_2ui(scaled, value, bits, MPFR_RNDD);
    const intmax_t whole = mpfr_get_sj(scaled, MPFR_RNDD);
    MPFR_DECL_INIT(floored, 64);
    mpfr_set_sj(floored, whole, MPFR_RNDN);
    mpfr_sub(scaled, scaled, floored, MPFR_RNDD);
    mpfr_mul_2ui(scaled, scaled, 32, MPFR_RNDD);
    return (fixed_extended){(uint64_t)whole, mpfr_get_uj(scaled, MPFR_RNDD)};
}

/* Sets the origin and steps of one coordinate. Along a side that is one pixel long, the step is
 * never taken and may not fit a word, so it is set to 0. */
static void place_axis(const grid *g, const mpfr_t centre, double across, double down,
                       uint32_t bits, fixed_extended *origin, fixed_extended *step_across,
                       fixed_extended *step_down) {
    MPFR_DECL_INIT(corner, 192);
    MPFR_DECL_INIT(step, 192);
    const double steps[2] = {g->width > 1 ? across : 0, g->height > 1 ? down : 0};
    mpfr_add_d(corner, centre, ldexp(0.5, -(int)bits), MPFR_RNDN);
    for (int side = 0; side < 2; side++) {
        mpfr_set_d(step, steps[side], MPFR_RNDN);
        mpfr_mul_2si(step, step, g->exponent, MPFR_RNDN);
        /* In halves, as a step across the whole range needs one bit more than a word has. */
        const fixed_extended half = to_extended(step, bits - 1);
        *(side ? step_down : step_across) = (fixed_extended){2 * half.whole + (half.fraction >> 31),
                                                             2 * half.fraction & UINT32_MAX};
        mpfr_mul_d(step, step, grid_middle(side ? g->height : g->width), MPFR_RNDN);
        mpfr_sub(corner, corner, step, MPFR_RNDN);
    }
    *origin = to_extended(corner, bits);
}

static int64_t to_nearest(const mpfr_t value, uint32_t bits) {
    const fixed_extended exact = to_extended(value, bits);
    return (int64_t)(exact.whole + (exact.fraction >> 31));
}

static void set_bailout(fixed_view *view, double bailout) {
    MPFR_DECL_INIT(limit, 192);
    mpfr_set_d(limit, bailout, MPFR_RNDN);
    mpfr_sqr(limit, limit, MPFR_RNDN);
    view->bailout_squared = to_extended(limit, view->frac_bits).whole;
    /* The least x whose square alone, shifted, is over the limit. */
    mpfr_set_uj_2exp(limit, view->bailout_squared + 1, view->frac_bits, MPFR_RNDN);
    mpfr_sqrt(limit, limit, MPFR_RNDU);
    view->guard = mpfr_get_uj(limit, MPFR_RNDU);
}

/* The largest value that a word must hold: a step from the edge of the bailout, or from z_0. */
static double largest_value(const request *req) {
    const double start = req->is_julia ? grid_modulus(&req->grid) : 0,
                 from = fmax(req->bailout, start);
    const double c =
        req->is_julia ? request_largest_c(req) : fmin(request_largest_c(req), req->bailout);
    return fmax(from * from + c, grid_modulus(&req->grid));
}

/* Rounding can add a few units of the last place, times the bailout where c is squared. */
static bool fits(const request *req, uint32_t word_bits, uint32_t bits) {
    return ldexp(largest_value(req) * (1 + 1e-15), (int)bits) + 8 + 4 * sqrt(largest_value(req)) <
           ldexp(1, (int)word_bits - 1);
}

static bool choose_bits(const request *req, uint32_t word_bits, uint32_t *bits, failure *why) {
    uint32_t most = word_bits - 1;
    while (most && !fits(req, word_bits, most))
        most--;
    if (!most)
        return REFUSE(why,
                      "fixed%u would overflow: this view and --bailout %g reach values of %.3g, "
                      "and its limit is %.3g",
                      word_bits, req->bailout, largest_value(req), ldexp(1, (int)word_bits - 2));
    *bits = req->engine.frac_bits;
    if (*bits > most)
        return REFUSE(why,
                      "--frac-bits %u would overflow fixed%u: this view and --bailout %g reach "
                      "values of %.3g, so the limit is %u",
                      *bits, word_bits, req->bailout, largest_value(req), most);
    *bits = *bits ? *bits : most;
    return true;
}

static bool prepare_fixed(const request *req, uint32_t word_bits, kernel_params *p, failure *why) {
    if (p->jitter || channels_from(p->channels, OF_ORBIT) || channels_from(p->channels, OF_CYCLE))
        return REFUSE(
            why, "--precision fixed%u has no jitter, averages, traps or periods; use f32 or f64",
            word_bits);
    if (p->has_derivative)
        return REFUSE(why,
                      "a distance needs a derivative, which --precision fixed%u cannot "
                      "hold; use f32 or f64",
                      word_bits);
    uint32_t bits = 0;
    TRY(choose_bits(req, word_bits, &bits, why));
    const grid *g = &req->grid;
    fixed_view *view = &p->view.fixed;
    *view = (fixed_view){
        .julia_x = to_nearest(req->julia_re, bits),
        .julia_y = to_nearest(req->julia_im, bits),
        .is_julia = req->is_julia,
        /* The bulb test's margin assumes rounding no coarser than f32's. */
        .skips_bulbs = p->has_shortcuts && !req->is_julia && req->bailout >= 2 && bits >= 24,
        .frac_bits = bits,
        .unit = ldexpf(1, -(int)bits),
    };
    place_axis(g, g->re, g->across.x, g->down.x, bits, &view->origin_x, &view->across_x,
               &view->down_x);
    place_axis(g, g->im, g->across.y, g->down.y, bits, &view->origin_y, &view->across_y,
               &view->down_y);
    set_bailout(view, req->bailout);
    p->view_size = sizeof *view;
    p->precision_bits = (int32_t)bits;
    p->scalar = define_pixel;
    p->allows_cycles = true; /* but no mirror: a shift rounds down, not towards zero */
    return true;
}

bool prepare_fixed32(const request *req, kernel_params *p, failure *why) {
    return prepare_fixed(req, 32, p, why);
}

bool prepare_fixed64(const request *req, kernel_params *p, failure *why) {
    return prepare_fixed(req, 64, p, why);
}
