#include "scene/grid.h"

#include "base/text.h"

#include <math.h>

/* Above this, the square of a coordinate could overflow a double. */
#define MAX_COORDINATE 1e100
#define BITS_PER_DIGIT 3.3219280948873623

static bool resolve_decimal(esc_options *options, option_id id, const mpfr_t value, size_t digits,
                            failure *why) {
    buffer text = {0};
    write_decimal(&text, value, digits);
    const bool ok =
        buffer_is_whole(&text, why) && option_resolve(options, id, why, "%s", text.data);
    buffer_free(&text);
    return ok;
}

static bool resolve_zoom(esc_options *options, failure *why) {
    buffer radius = {0};
    write_quotient(&radius, 2, option_text(options, OPT_ZOOM));
    option_unset(options, OPT_ZOOM);
    const bool ok = buffer_is_whole(&radius, why) &&
                    option_resolve(options, OPT_RADIUS, why, "%s", radius.data);
    buffer_free(&radius);
    return ok;
}

/* One axis of --bounds: its middle goes into `options`, and its pixel pitch into `step`. */
static bool resolve_edges(esc_options *options, option_id axis, uint32_t pixels, mpfr_t step,
                          failure *why) {
    const char *low = option_part(options, OPT_BOUNDS, axis == OPT_RE ? 0 : 2);
    const char *high = option_part(options, OPT_BOUNDS, axis == OPT_RE ? 1 : 3);
    const size_t digits = MAX(decimal_length(low), decimal_length(high)) + 30;
    mpfr_t middle, other;
    mpfr_inits2(MAX(decimal_bits(low), decimal_bits(high)), middle, other, (mpfr_ptr)NULL);
    read_decimal(middle, low);
    read_decimal(other, high);
    mpfr_sub(step, other, middle, MPFR_RNDN);
    mpfr_div_ui(step, step, MAX(pixels - 1, 1), MPFR_RNDN);
    mpfr_add(middle, middle, other, MPFR_RNDN);
    mpfr_div_2ui(middle, middle, 1, MPFR_RNDN);
    const bool ok = mpfr_regular_p(step) && mpfr_sgn(step) > 0
                        ? resolve_decimal(options, axis, middle, digits, why)
                        : REFUSE(why, "--bounds takes RE_MIN,RE_MAX,IM_MIN,IM_MAX, with each "
                                      "minimum below its maximum");
    mpfr_clears(middle, other, (mpfr_ptr)NULL);
    return ok;
}

static bool resolve_steps(const grid *g, esc_options *options, mpfr_t step_x, mpfr_t step_y,
                          failure *why) {
    if (option_is_set(options, OPT_BOUNDS)) {
        MPFR_DECL_INIT(radius, 128);
        option_unset(options, OPT_ZOOM);
        if (!resolve_edges(options, OPT_RE, g->width, step_x, why) ||
            !resolve_edges(options, OPT_IM, g->height, step_y, why))
            return false;
        mpfr_mul_d(radius, step_y, g->height / 2.0, MPFR_RNDN);
        return resolve_decimal(options, OPT_RADIUS, radius, 20, why);
    }
    if (option_is_set(options, OPT_ZOOM) && !resolve_zoom(options, why))
        return false;
    if (same_word(option_text(options, OPT_RADIUS), "inf"))
        mpfr_set_inf(step_y, 1);
    else
        read_decimal(step_y, option_text(options, OPT_RADIUS));
    mpfr_div_d(step_y, step_y, g->height / 2.0, MPFR_RNDN);
    mpfr_set(step_x, step_y, MPFR_RNDN);
    return option_is_set(options, OPT_RE) ||
           option_resolve(options, OPT_RE, why, option_is_set(options, OPT_JULIA) ? "0" : "-0.75");
}

/* Exact at right angles, so that a quarter turn moves pixels without changing them. */
static point rotated(point p, double degrees) {
    const double quarters = round(degrees / 90), rest = (degrees - 90 * quarters) * (M_PI / 180);
    for (int turns = ((int)fmod(quarters, 4) + 4) % 4; turns; turns--)
        p = (point){-p.y, p.x};
    return (point){p.x * cos(rest) - p.y * sin(rest), p.x * sin(rest) + p.y * cos(rest)};
}

static point transformed(point p, const esc_options *options) {
    double m[4] = {1, 0, 0, 1};
    for (size_t i = 0; i < 4 && option_is_set(options, OPT_TRANSFORM); i++)
        m[i] = decimal_value(option_part(options, OPT_TRANSFORM, i));
    p.y = option_is_on(options, OPT_FLIP) ? -p.y : p.y;
    return rotated((point){m[0] * p.x + m[1] * p.y, m[2] * p.x + m[3] * p.y},
                   option_number(options, OPT_ROTATE));
}

static bool set_axes(grid *g, const esc_options *options, mpfr_t step_x, const mpfr_t step_y,
                     failure *why) {
    if (mpfr_cmp_d(step_y, MAX_COORDINATE) > 0 || mpfr_cmp_d(step_x, MAX_COORDINATE) > 0)
        return REFUSE(why, "the view is too wide: --radius takes at most %g", MAX_COORDINATE);
    if (mpfr_zero_p(step_y) || (double)mpfr_get_exp(step_y) < -MAX_DIGITS * BITS_PER_DIGIT - 32)
        return REFUSE(why,
                      "the view is too deep: --radius takes at least 1e-%d, the limit of a "
                      "million digits",
                      MAX_DIGITS);
    const double pitch_y = mpfr_get_d_2exp(&g->exponent, step_y, MPFR_RNDN);
    mpfr_mul_2si(step_x, step_x, -g->exponent, MPFR_RNDN);
    const point across = transformed((point){mpfr_get_d(step_x, MPFR_RNDN), 0}, options);
    const point down = transformed((point){0, -pitch_y}, options);
    int shift = 0;
    (void)frexp(fmax(hypot(across.x, across.y), hypot(down.x, down.y)), &shift);
    g->across = (point){ldexp(across.x, -shift), ldexp(across.y, -shift)};
    g->down = (point){ldexp(down.x, -shift), ldexp(down.y, -shift)};
    g->exponent += shift;
    return grid_pixel_width(g) > 1e-18 ||
           REFUSE(why, "--%s flattens the view to a line; it needs a width and a height",
                  option_is_set(options, OPT_TRANSFORM) ? "transform" : "bounds");
}

bool grid_resolve(grid *g, esc_options *options, failure *why) {
    MPFR_DECL_INIT(step_x, 128);
    MPFR_DECL_INIT(step_y, 128);
    mpfr_inits2(MPFR_PREC_MIN, g->re, g->im, (mpfr_ptr)NULL);
    option_size(options, &g->width, &g->height);
    if (!resolve_steps(g, options, step_x, step_y, why) ||
        !set_axes(g, options, step_x, step_y, why))
        return false;
    /* Twice the depth, which a Julia view on the critical point needs. */
    const mpfr_prec_t bits = 2 * MAX(-g->exponent, 0) + 256;
    mpfr_set_prec(g->re, bits);
    mpfr_set_prec(g->im, bits);
    read_decimal(g->re, option_text(options, OPT_RE));
    read_decimal(g->im, option_text(options, OPT_IM));
    return grid_modulus(g) <= 10 * MAX_COORDINATE ||
           REFUSE(why, "the view is too far out: --re, --im and --radius take at most %g",
                  MAX_COORDINATE);
}

void grid_free(grid *g) {
    mpfr_clears(g->re, g->im, (mpfr_ptr)NULL);
}

point grid_scatter(const grid *g, size_t index) {
    /* Roberts's sequence, whose steps are the inverse powers of the plastic ratio. */
    const point share = {fmod(0.3 + 0.7548776662 * (double)index, 1),
                         fmod(0.3 + 0.5698402910 * (double)index, 1)};
    return (point){floor(share.x * g->width), floor(share.y * g->height)};
}

point grid_offset(const grid *g, double col, double row) {
    const double u = col - grid_middle(g->width) - g->shift.x,
                 v = row - grid_middle(g->height) - g->shift.y;
    return (point){u * g->across.x + v * g->down.x, u * g->across.y + v * g->down.y};
}

point grid_point(const grid *g, double col, double row) {
    const point offset = grid_offset(g, col, row);
    return (point){mpfr_get_d(g->re, MPFR_RNDN) + scalbln(offset.x, g->exponent),
                   mpfr_get_d(g->im, MPFR_RNDN) + scalbln(offset.y, g->exponent)};
}

static double largest_at_corners(const grid *g, point (*place)(const grid *, double, double)) {
    double largest = 0;
    for (uint32_t corner = 0; corner < 4; corner++) {
        const point p = place(g, corner & 1 ? g->width - 1 : 0, corner & 2 ? g->height - 1 : 0);
        largest = fmax(largest, hypot(p.x, p.y));
    }
    return largest;
}

double grid_reach(const grid *g) {
    return largest_at_corners(g, grid_offset);
}

double grid_modulus(const grid *g) {
    return largest_at_corners(g, grid_point);
}

static double determinant(const grid *g) {
    return g->across.x * g->down.y - g->across.y * g->down.x;
}

double grid_pixel_size(const grid *g) {
    return sqrt(fabs(determinant(g)));
}

double grid_pixel_width(const grid *g) {
    return fabs(determinant(g)) /
           fmax(hypot(g->across.x, g->across.y), hypot(g->down.x, g->down.y));
}

/* Whether an index below `pixels` lies within `spread` of `offset` from the middle. */
static bool has_index_near(double offset, double spread, uint32_t pixels) {
    const double index = offset + grid_middle(pixels);
    return fmax(ceil(index - spread), 0) <= fmin(floor(index + spread), pixels - 1);
}

bool grid_may_have_pixel_near(const grid *g, point target, point margin) {
    /* Pixels finer than this are all the same to the margins that callers use. */
    const double area = scalbln(determinant(g), MAX(g->exponent, -200));
    const point d = {target.x - mpfr_get_d(g->re, MPFR_RNDN),
                     target.y - mpfr_get_d(g->im, MPFR_RNDN)};
    const point a = g->across, b = g->down;
    return has_index_near((d.x * b.y - d.y * b.x) / area,
                          (margin.x * fabs(b.y) + margin.y * fabs(b.x)) / fabs(area), g->width) &&
           has_index_near((a.x * d.y - a.y * d.x) / area,
                          (margin.y * fabs(a.x) + margin.x * fabs(a.y)) / fabs(area), g->height);
}
