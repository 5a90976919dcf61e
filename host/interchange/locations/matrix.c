#include "interchange/locations/matrix.h"

#include <math.h>

#define DEGREE (M_PI / 180)
#define NOISE 1e-13

matrix matrix_product(matrix left, matrix right) {
    return (matrix){left.a * right.a + left.b * right.c, left.a * right.b + left.b * right.d,
                    left.c * right.a + left.d * right.c, left.c * right.b + left.d * right.d};
}

matrix rotation(double degrees) {
    const double angle = fmod(degrees, 360) * DEGREE;
    return (matrix){cos(angle), -sin(angle), sin(angle), cos(angle)};
}

matrix stretch(double amount, double degrees) {
    const matrix along_x = {exp2(amount), 0, 0, exp2(-amount)};
    return matrix_product(rotation(degrees), matrix_product(along_x, rotation(-degrees)));
}

static double without_noise(double value) {
    return fabs(value) < NOISE ? 0 : value;
}

bool set_matrix(reading *r, matrix m, bool flips) {
    TRY(set_found(r, NULL, OPT_FLIP, flips ? "true" : "false"));
    if (fabs(m.a - m.d) + fabs(m.b + m.c) + fabs(hypot(m.a, m.c) - 1) < NOISE)
        return set_found(r, NULL, OPT_ROTATE, "%.13g", without_noise(atan2(m.c, m.a)) / DEGREE);
    return set_found(r, NULL, OPT_TRANSFORM, "%.15g,%.15g,%.15g,%.15g", without_noise(m.a),
                     without_noise(m.b), without_noise(m.c), without_noise(m.d));
}

split_view split_view_of(const scene *s) {
    const grid *g = &s->request.grid;
    const esc_options *options = &s->options;
    split_view view = {.degrees = option_number(options, OPT_ROTATE),
                       .flips = option_is_on(options, OPT_FLIP)};
    if (!option_is_set(options, OPT_TRANSFORM) && !option_is_set(options, OPT_BOUNDS)) {
        write_quotient(&view.zoom, 2, option_text(options, OPT_RADIUS));
        return view;
    }
    /* Any matrix is a scale, a stretch and a rotation. The scale goes into the zoom. */
    const double scale = grid_pixel_size(g);
    view.flips = g->across.x * g->down.y > g->across.y * g->down.x;
    const double up = view.flips ? scale : -scale;
    const matrix m = {g->across.x / scale, g->down.x / up, g->across.y / scale, g->down.y / up};
    view.degrees = atan2(m.c - m.b, m.a + m.d) / DEGREE;
    const matrix pure = matrix_product(m, rotation(-view.degrees));
    view.amount = asinh(hypot((pure.a - pure.d) / 2, pure.b)) / M_LN2;
    view.stretch_degrees = atan2(2 * pure.b, pure.a - pure.d) / 2 / DEGREE;

    MPFR_DECL_INIT(zoom, 64);
    mpfr_set_d(zoom, 4 / (scale * g->height), MPFR_RNDN);
    mpfr_mul_2si(zoom, zoom, -g->exponent, MPFR_RNDN);
    write_decimal(&view.zoom, zoom, 17);
    return view;
}
