#include "fractal/grid.h"

#include "abi/jitter.h"

#include <math.h>

#define BITS_PER_DIGIT 3.3219280948873623

/* Exact at right angles, so that a quarter turn moves pixels without changing them. */
static point rotated(point p, double degrees) {
    const double quarters = round(degrees / 90), rest = (degrees - 90 * quarters) * (M_PI / 180);
    for (int turns = ((int)fmod(quarters, 4) + 4) % 4; turns; turns--)
        p = (point){-p.y, p.x};
    return (point){p.x * cos(rest) - p.y * sin(rest), p.x * sin(rest) + p.y * cos(rest)};
}

static point transformed(point p, const view_spec *view) {
    static const double identity[] = {1, 0, 0, 1};
    const double *m = view->transform ? view->transform : identity;
    p.y = view->flips ? -p.y : p.y;
    return rotated((point){m[0] * p.x + m[1] * p.y, m[2] * p.x + m[3] * p.y}, view->degrees);
}

bool grid_axes(const view_spec *view, grid *g, failure *why) {
    MPFR_DECL_INIT(step_x, 128);
    MPFR_DECL_INIT(step_y, 128);
    *g = (grid){.width = view->width, .height = view->height};
    if (view->step_y) {
        mpfr_set(step_y, view->step_y, MPFR_RNDN);
    } else {
        read_decimal(step_y, view->radius);
        mpfr_div_d(step_y, step_y, g->height / 2.0, MPFR_RNDN);
    }
    mpfr_set(step_x, view->step_x ? view->step_x : step_y, MPFR_RNDN);
    if (mpfr_cmp_d(step_y, MAX_COORDINATE) > 0 || mpfr_cmp_d(step_x, MAX_COORDINATE) > 0)
        return REFUSE(why, "the view is too wide: --radius takes at most %g", MAX_COORDINATE);
    if (mpfr_zero_p(step_y) || (double)mpfr_get_exp(step_y) < -MAX_DIGITS * BITS_PER_DIGIT - 32)
        return REFUSE(why,
                      "the view is too deep: --radius takes at least 1e-%d, the limit of a "
                      "million digits",
                      MAX_DIGITS);
    const double pitch_y = mpfr_get_d_2exp(&g->exponent, step_y, MPFR_RNDN);
    mpfr_mul_2si(step_x, step_x, -g->exponent, MPFR_RNDN);
    const point across = transformed((point){mpfr_get_d(step_x, MPFR_RNDN), 0}, view);
    const point down = transformed((point){0, -pitch_y}, view);
    int shift = 0;
    (void)frexp(fmax(hypot(across.x, across.y), hypot(down.x, down.y)), &shift);
    g->across = (point){ldexp(across.x, -shift), ldexp(across.y, -shift)};
    g->down = (point){ldexp(down.x, -shift), ldexp(down.y, -shift)};
    g->exponent += shift;
    return grid_pixel_width(g) > 1e-18 ||
           REFUSE(why, "--%s flattens the view to a line; it needs a width and a height",
                  view->transform ? "transform" : "bounds");
}

point grid_scatter(const grid *g, size_t index) {
    /* Roberts's sequence, whose steps are the inverse powers of the plastic ratio. */
    const point share = {fmod(0.3 + 0.7548776662 * (double)index, 1),
                         fmod(0.3 + 0.5698402910 * (double)index, 1)};
    return (point){floor(share.x * g->width), floor(share.y * g->height)};
}

point grid_jitter(uint32_t jitter, uint32_t col, uint32_t row) {
    if (!jitter)
        return (point){0, 0};
    const uint32_t half_mixed = JITTER_MIX(JITTER_SEED(col / jitter, row / jitter));
    const uint32_t random = JITTER_MIX(half_mixed);
    return (point){((double)JITTER(col % jitter, random, 0) - JITTER_MIDDLE) * JITTER_UNIT,
                   ((double)JITTER(row % jitter, random, 1) - JITTER_MIDDLE) * JITTER_UNIT};
}

point grid_offset(const grid *g, double col, double row) {
    const double u = col - grid_middle(g->width) - g->shift.x,
                 v = row - grid_middle(g->height) - g->shift.y;
    return (point){u * g->across.x + v * g->down.x, u * g->across.y + v * g->down.y};
}

point grid_corner(const grid *g, uint32_t corner) {
    return grid_offset(g, corner & 1 ? g->width - 0.5 : -0.5, corner & 2 ? g->height - 0.5 : -0.5);
}

point grid_point(const grid *g, double col, double row) {
    const point offset = grid_offset(g, col, row);
    return (point){mpfr_get_d(g->re, MPFR_RNDN) + scalbln(offset.x, g->exponent),
                   mpfr_get_d(g->im, MPFR_RNDN) + scalbln(offset.y, g->exponent)};
}

static double largest_at_corners(const grid *g, point (*locate)(const grid *, double, double)) {
    const double spread = g->jitter != 0;
    double largest = 0;
    for (uint32_t corner = 0; corner < 4; corner++) {
        const point p = locate(g, corner & 1 ? g->width - 1 + spread : -spread,
                               corner & 2 ? g->height - 1 + spread : -spread);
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
    const double spread = g->jitter != 0;
    return has_index_near((d.x * b.y - d.y * b.x) / area,
                          (margin.x * fabs(b.y) + margin.y * fabs(b.x)) / fabs(area) + spread,
                          g->width) &&
           has_index_near((a.x * d.y - a.y * d.x) / area,
                          (margin.y * fabs(a.x) + margin.x * fabs(a.y)) / fabs(area) + spread,
                          g->height);
}

static double scaled_difference(const mpfr_t a, const mpfr_t b, long exponent) {
    MPFR_DECL_INIT(difference, 64);
    mpfr_sub(difference, a, b, MPFR_RNDN);
    mpfr_mul_2si(difference, difference, -exponent, MPFR_RNDN);
    return mpfr_get_d(difference, MPFR_RNDN);
}

point pixels_from_middle(const grid *g, const mpfr_t re, const mpfr_t im) {
    const point d = {scaled_difference(re, g->re, g->exponent),
                     scaled_difference(im, g->im, g->exponent)};
    const point a = g->across, b = g->down;
    const double area = a.x * b.y - a.y * b.x;
    return (point){(d.x * b.y - d.y * b.x) / area, (a.x * d.y - a.y * d.x) / area};
}
