#include "engine/perturbation/minibrot.h"

#include "engine/perturbation/formula_series.h"
#include "engine/perturbation/general_nucleus.h"

enum { LONGEST_PERIOD = 1 << 24, MOST_NEWTON_STEPS = 200, SPARE_BITS = 64 };

/* The critical orbit of the c in `orbit`, as far as one period. */
typedef struct {
    precise_orbit orbit;
    const formula *formula;
    reporter *watcher;
    uint32_t period;
    floatexp z;            /* at the period */
    linear_map by_c, by_z; /* its derivatives. The second is by z_1. */
    linear_map to_view;    /* takes the view to a disc of the same area */
} nucleus_search;

/* How far Newton's method would move c. */
static floatexp newton_step(const nucleus_search *s) {
    return map_point(map_inverse(s->by_c), s->z);
}

static void take_step(nucleus_search *s, uint32_t n) {
    precise_orbit *o = &s->orbit;
    const uint32_t phase = o->phase;
    precise_step(o);
    if (n > 1) {
        const linear_map slope = o->formula
                                     ? step_near(o->formula, phase, s->z, &o->folds).derivative
                                     : (linear_map){floatexp_times(s->z, 2), FLOATEXP_ZERO};
        s->by_c = map_sum(map_after(slope, s->by_c), IDENTITY_MAP);
        s->by_z = map_after(slope, s->by_z);
    }
    s->z = floatexp_from_mpfr(o->x, o->y);
}

/* Iterates until a disc of this radius about c covers 0, or for the period if that is known. Leaves
 * the period 0 if the orbit escapes or settles first. A hybrid's period is a multiple of its number
 * of steps. */
static bool iterate_period(nucleus_search *s, floatexp radius, failure *why) {
    precise_orbit *o = &s->orbit;
    const uint32_t limit = s->period ? s->period : LONGEST_PERIOD;
    const int64_t far_out =
        s->period ? 1000 : 2 + MAX(ilogb(1.99 * formula_scale(s->formula, 0)), 0);
    mpfr_set_zero(o->x, 1);
    mpfr_set_zero(o->y, 1);
    o->phase = 0;
    s->by_c = s->by_z = IDENTITY_MAP;
    for (uint32_t n = 1; n % 256 || report_progress(s->watcher, 0, why); n++) {
        take_step(s, n);
        const bool has_escaped = s->z.exponent > far_out;
        const bool is_covered =
            !o->phase && !floatexp_is_less(radius, map_point(s->to_view, newton_step(s)));
        /* No single pass by 0 shrinks the derivative so far. The orbit has settled into a cycle. */
        const bool has_settled = !s->period && !o->phase &&
                                 map_norm(s->by_z).exponent < -MAX_DEGREE * mpfr_get_prec(o->cx);
        if (has_escaped || is_covered || has_settled || n == limit) {
            s->period = !has_escaped && (is_covered || s->period) ? n : 0;
            return true;
        }
    }
    return false;
}

/* The minibrot's size. If the first step has degree p, one period is u^p + c', where
 *
 *   u = z * (the step's scale * by_z)^(1 / (p - 1)) */
static floatexp size_of(const nucleus_search *s) {
    const formula_step *first = s->formula->steps;
    const floatexp gain = floatexp_times(floatexp_root(map_determinant(s->by_z)), first->scale);
    const floatexp of_z = floatexp_is_zero(gain) ? map_norm(s->by_z) : gain;
    const double root = (log2(of_z.x) + (double)of_z.exponent) / (first->degree - 1);
    const floatexp to_u = first->degree == 2
                              ? of_z
                              : make_floatexp(exp2(root - floor(root)), 0, (int64_t)floor(root));
    return floatexp_inverse(floatexp_mul(floatexp_root(map_determinant(s->by_c)), to_u));
}

/* Of the matrices that make `by_c` keep angles, the one that neither turns nor changes areas. */
static void unskewing_of(linear_map by_c, double matrix[4]) {
    const bool mirrors = floatexp_is_less(by_c.plain, by_c.mirrored);
    const floatexp larger = mirrors ? floatexp_conjugate(by_c.mirrored) : by_c.plain;
    const floatexp smaller = mirrors ? floatexp_conjugate(by_c.plain) : by_c.mirrored;
    const point skew = floatexp_point(floatexp_mul(smaller, floatexp_inverse(larger)));
    const double scale = 1 / sqrt(fmax(1 - skew.x * skew.x - skew.y * skew.y, 1e-14));
    matrix[0] = scale * (1 - skew.x);
    matrix[1] = matrix[2] = scale * -skew.y + 0.0;
    matrix[3] = scale * (1 + skew.x);
}

static void require_bits(precise_orbit *o, mpfr_prec_t bits) {
    bits = MAX(bits, mpfr_get_prec(o->cx));
    mpfr_prec_round(o->cx, bits, MPFR_RNDN);
    mpfr_prec_round(o->cy, bits, MPFR_RNDN);
    precise_set_bits(o, bits);
}

/* Newton's method on z(c) = 0. The derivative has only a double's digits, so near the end each step
 * gains about 40 bits instead of doubling them. Leaves the period 0 if it does not settle. */
static bool find_nucleus(nucleus_search *s, floatexp radius, floatexp *size, failure *why) {
    floatexp step = FLOATEXP_ZERO;
    for (int64_t tries = 0; s->period; tries++) {
        /* If c has come to a nucleus of a period that divides this one, go on with that. */
        TRY(iterate_period(s, tries > 8 ? floatexp_times(step, 0x1p-8) : FLOATEXP_ZERO, why));
        step = newton_step(s);
        *size = size_of(s);
        /* Near such a nucleus the size is far too large, so it cannot be the only measure. */
        const int64_t exponent = MIN(size->exponent, radius.exponent);
        if (step.exponent < exponent - 40) {
            const uint32_t period = s->period;
            TRY(iterate_period(s, floatexp_times(step, 4), why));
            if (s->period == period)
                return true;
        }
        if (tries > MOST_NEWTON_STEPS - exponent / 16 || exponent < -4L * MAX_DIGITS)
            s->period = 0;
        require_bits(&s->orbit, s->period ? SPARE_BITS + 40 - (long)exponent : 0);
        add_scaled(s->orbit.cx, s->orbit.cx, -step.x, (long)step.exponent);
        add_scaled(s->orbit.cy, s->orbit.cy, -step.y, (long)step.exponent);
    }
    return true;
}

/* Fills `found` if the nucleus is in or near the view. */
static bool describe(const grid *g, const mpfr_t re, const mpfr_t im, floatexp size,
                     linear_map by_c, minibrot *found) {
    const point at = pixels_from_middle(g, re, im);
    TRY(fabs(at.x) <= g->width && fabs(at.y) <= g->height);
    mpfr_inits2(mpfr_get_prec(re), found->re, found->im, (mpfr_ptr)NULL);
    mpfr_set(found->re, re, MPFR_RNDN);
    mpfr_set(found->im, im, MPFR_RNDN);
    mpfr_init2(found->radius, 16);
    mpfr_set_d(found->radius, 2.25 * size.x, MPFR_RNDN);
    mpfr_mul_2si(found->radius, found->radius, (long)size.exponent, MPFR_RNDN);
    unskewing_of(by_c, found->unskewing);
    return true;
}

static void start_search(nucleus_search *s, const request *req, reporter *watcher) {
    const grid *g = &req->grid;
    const double per_size = 0.5 / grid_pixel_size(g);
    /* From (column, row) to the plane. */
    const linear_map from_view = {make_floatexp((g->across.x + g->down.y) * per_size,
                                                (g->across.y - g->down.x) * per_size, 0),
                                  make_floatexp((g->across.x - g->down.y) * per_size,
                                                (g->across.y + g->down.x) * per_size, 0)};
    *s = (nucleus_search){
        .formula = &req->formula, .watcher = watcher, .to_view = map_inverse(from_view)};
    precise_start(&s->orbit, req, precise_bits(req), NULL);
}

static floatexp search_radius(const grid *g, int halvings) {
    return make_floatexp(hypot(g->width - 1, g->height - 1) / 2 * grid_pixel_size(g) + 1, 0,
                         g->exponent - halvings);
}

bool find_unskewing(const request *req, reporter *watcher, double unskewing[4], failure *why) {
    if (req->formula.general)
        return REFUSE(why, "--unskew works only for folded powers, such as abs(z)^3+c");
    if (req->is_julia)
        return REFUSE(why, "--unskew is for Mandelbrot sets; a Julia set has no skew");
    nucleus_search here;
    report_stage(watcher, "measuring the skew", 0);
    start_search(&here, req, watcher);
    const bool ok = iterate_period(&here, search_radius(&req->grid, 0), why);
    unskewing_of(here.by_c, unskewing);
    precise_free(&here.orbit);
    return ok;
}

/* These two leave the period 0 if they find none. */
static bool search_folded(const request *req, int halvings, reporter *watcher, minibrot *found,
                          failure *why) {
    const grid *g = &req->grid;
    nucleus_search here;
    floatexp size = FLOATEXP_ZERO;
    start_search(&here, req, watcher);
    bool ok = iterate_period(&here, search_radius(g, halvings), why);
    ok = ok && find_nucleus(&here, search_radius(g, 0), &size, why);
    if (ok && here.period && describe(g, here.orbit.cx, here.orbit.cy, size, here.by_c, found))
        found->period = here.period;
    precise_free(&here.orbit);
    return ok;
}

static bool search_general(const request *req, int halvings, reporter *watcher, minibrot *found,
                           failure *why) {
    const grid *g = &req->grid;
    general_nucleus here = {.by_c = IDENTITY_MAP};
    const bool ok = find_general_nucleus(req, search_radius(g, halvings), watcher, &here, why);
    /* Finite differences leave a trace of skew where there is none. */
    if (here.by_c.mirrored.exponent < here.by_c.plain.exponent - 10)
        here.by_c.mirrored = FLOATEXP_ZERO;
    if (ok && here.period && describe(g, here.re, here.im, here.size, here.by_c, found))
        found->period = here.period;
    mpfr_clears(here.re, here.im, (mpfr_ptr)NULL);
    return ok;
}

bool find_minibrot(const request *req, reporter *watcher, minibrot *found, failure *why) {
    if (req->is_julia)
        return REFUSE(why, "--find-minibrot works only in a Mandelbrot set, not in a Julia set");
    report_stage(watcher, "finding a minibrot", 0);
    found->period = 0;
    /* Ever wider discs about the centre, so that the nearest comes first. */
    for (int halvings = 4; !found->period && halvings >= 0; halvings--)
        TRY((req->formula.general ? search_general : search_folded)(req, halvings, watcher, found,
                                                                    why));
    return found->period ||
           REFUSE(why, "--find-minibrot found none in this view; move nearer to the boundary%s",
                  req->formula.general ? ", and start orbits at a critical point" : "");
}
