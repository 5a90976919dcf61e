#include "options/navigation.h"

#include <math.h>

static bool set_decimal(esc_options *options, option_id id, const mpfr_t value, size_t digits,
                        failure *why) {
    buffer text = {0};
    write_decimal(&text, value, digits);
    bool ok = buffer_is_whole(&text, why);
    ok = ok && option_set(options, id, text.data, FROM_USER, why);
    buffer_free(&text);
    return ok;
}

bool set_view(esc_options *options, const mpfr_t re, const mpfr_t im, const mpfr_t radius,
              failure *why) {
    const size_t digits = (size_t)MAX(-mpfr_get_exp(radius), 0) * 302 / 1000 + 16;
    option_unset(options, OPT_BOUNDS);
    option_unset(options, OPT_ZOOM);
    TRY(set_decimal(options, OPT_RE, re, digits, why));
    TRY(set_decimal(options, OPT_IM, im, digits, why));
    return set_decimal(options, OPT_RADIUS, radius, 17, why);
}

bool move_view(esc_options *options, const scene *s, const esc_move *move, failure *why) {
    if (!(move->zoom > 0) || !isfinite(move->zoom + move->degrees + move->from_x + move->from_y +
                                       move->to_x + move->to_y))
        return REFUSE(why, "a move takes finite numbers, and a zoom above 0");
    const grid *g = &s->request.grid;
    const point from = grid_offset(g, move->from_x - 0.5, move->from_y - 0.5);
    const point to = grid_offset(g, move->to_x - 0.5, move->to_y - 0.5);
    const double angle = move->degrees * M_PI / 180, c = cos(angle) / move->zoom,
                 n = sin(angle) / move->zoom;
    mpfr_t re, im, radius;
    mpfr_inits2(mpfr_get_prec(g->re), re, im, radius, (mpfr_ptr)NULL);
    add_scaled(re, g->re, from.x - (c * to.x - n * to.y), g->exponent);
    add_scaled(im, g->im, from.y - (n * to.x + c * to.y), g->exponent);
    read_decimal(radius, option_text(&s->options, OPT_RADIUS));
    mpfr_div_d(radius, radius, move->zoom, MPFR_RNDN);
    if (move->zoom != 1)
        option_unset(options, OPT_SLOPE_RADIUS);
    bool ok = set_view(options, re, im, radius, why);
    ok = ok && option_resolve(options, OPT_ROTATE, why, "%.15g",
                              remainder(option_number(options, OPT_ROTATE) + move->degrees, 360));
    mpfr_clears(re, im, radius, (mpfr_ptr)NULL);
    return ok;
}
