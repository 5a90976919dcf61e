#include "fractal/request.h"

#include <math.h>
#include <stdlib.h>

enum { RE, IM, JULIA_RE, JULIA_IM, NUMBERS };

typedef struct {
    request request;
    mpfr_t numbers[NUMBERS];
} owned_request;

static owned_request *allocate_request(const request *like, mpfr_prec_t bits, failure *why) {
    owned_request *made = allocate(1, sizeof *made, why);
    if (!made)
        return NULL;
    for (size_t i = 0; i < NUMBERS; i++)
        mpfr_init2(made->numbers[i], bits);
    made->request = *like;
    general_formula_hold(like->formula.general);
    made->request.grid.re = made->numbers[RE];
    made->request.grid.im = made->numbers[IM];
    made->request.julia_re = made->numbers[JULIA_RE];
    made->request.julia_im = made->numbers[JULIA_IM];
    return made;
}

static bool is_in_range(const request *req, failure *why) {
    if (!(grid_modulus(&req->grid) <= 10 * MAX_COORDINATE))
        return REFUSE(why, "the view is too far out: --re, --im and --radius take at most %g",
                      MAX_COORDINATE);
    if (req->is_julia && request_largest_c(req) > MAX_JULIA_CONSTANT)
        return REFUSE(why, "--julia takes a constant no larger than 1e30");
    const uint32_t digits = req->formula.exact_digits;
    if (digits && (double)-req->grid.exponent * log10(2) + 20 > digits)
        return REFUSE(why,
                      "the view is too deep for a constant that is known to %u digits; write it "
                      "out as a decimal",
                      digits);
    return true;
}

const request *request_create(const request *like, const view_spec *view, failure *why) {
    request wanted = request_with_limit(like, like->max_iter);
    wanted.is_julia = view->julia_re != NULL;
    if (!grid_axes(view, &wanted.grid, why))
        return NULL;
    /* A Julia view on the critical point needs as many bits as its depth times the degree. */
    const long times = wanted.is_julia ? (long)formula_degree(&wanted.formula) : 2;
    owned_request *made =
        allocate_request(&wanted, times * MAX(-wanted.grid.exponent, 0) + 128 * times, why);
    if (!made)
        return NULL;
    const char *const texts[NUMBERS] = {view->re, view->im, view->julia_re, view->julia_im};
    for (size_t i = 0; i < NUMBERS; i++)
        read_decimal(made->numbers[i], texts[i] ? texts[i] : "0");
    if (is_in_range(&made->request, why))
        return &made->request;
    request_destroy(&made->request);
    return NULL;
}

const request *request_copy(const request *req, failure *why) {
    const mpfr_srcptr numbers[NUMBERS] = {req->grid.re, req->grid.im, req->julia_re, req->julia_im};
    owned_request *made = allocate_request(req, mpfr_get_prec(req->julia_re), why);
    for (size_t i = 0; made && i < NUMBERS; i++)
        mpfr_set(made->numbers[i], numbers[i], MPFR_RNDN);
    return made ? &made->request : NULL;
}

void request_destroy(const request *req) {
    owned_request *made = (owned_request *)req;
    assert(!made || req->grid.re == made->numbers[RE]);
    for (size_t i = 0; made && i < NUMBERS; i++)
        mpfr_clear(made->numbers[i]);
    general_formula_release(made ? req->formula.general : NULL);
    free(made);
}

request request_refined(const request *req, uint32_t n) {
    request fine = *req;
    grid *g = &fine.grid;
    g->width *= n;
    g->height *= n;
    g->across = (point){g->across.x / n, g->across.y / n};
    g->down = (point){g->down.x / n, g->down.y / n};
    g->shift = (point){g->shift.x * n, g->shift.y * n};
    return fine;
}

request request_sampled(const request *req, uint32_t n, bool jitters) {
    request fine = request_refined(req, n);
    fine.grid.jitter = jitters ? n : 0;
    return fine;
}

request request_with_limit(const request *req, uint64_t max_iter) {
    request limited = *req;
    limited.max_iter = max_iter;
    limited.channels = channels_for_limit(req->channels, max_iter);
    return limited;
}

request request_with_skipping(const request *req, skipping wanted) {
    request careful = *req;
    careful.engine.skipping = wanted;
    return careful;
}

bool request_skips_nothing(const request *req) {
    return req->engine.no_shortcuts || req->engine.skipping == SKIP_NOTHING;
}

bool request_is_quadratic(const request *req) {
    return formula_is_quadratic(&req->formula);
}

bool request_has_bulbs(const request *req) {
    return request_is_quadratic(req) && !req->is_julia && req->bailout >= 2;
}

point request_julia_constant(const request *req) {
    return (point){mpfr_get_d(req->julia_re, MPFR_RNDN), mpfr_get_d(req->julia_im, MPFR_RNDN)};
}

double request_largest_c(const request *req) {
    const point c = request_julia_constant(req);
    return req->is_julia ? hypot(c.x, c.y) : grid_modulus(&req->grid);
}

double request_scale(const request *req) {
    return formula_scale(&req->formula, req->is_julia ? request_largest_c(req) : 0);
}

uint32_t request_stripe_density(const request *req) {
    const bool is_own = req->stripe_density && has_channel(req->channels, CHANNEL_stripe);
    return is_own ? req->stripe_density : USUAL_STRIPE_DENSITY;
}

bool request_has_small_bailout(const request *req) {
    if (req->formula.general)
        return false;
    const double scales = req->bailout / request_scale(req);
    return scales < 32 && scales > 0.99 * exp2(1.0 / (req->formula.steps[0].degree - 1));
}

escape_rule request_escape_rule(const request *req) {
    /* |z^p + c| >= |z|^p - |c|, which must beat |z| by more than any rounding. */
    const double r = req->bailout;
    double safe = req->formula.general ? 0 : INFINITY;
    for (const formula_step *s = req->formula.steps;
         s < req->formula.steps + req->formula.step_count; s++)
        safe = fmin(safe, fmax(s->scale * pow(r, s->degree) / 1.0001 - r, 0));
    /* A Mandelbrot orbit whose c lies beyond the bailout has escaped at its start. */
    if (!req->is_julia && safe > r)
        safe = INFINITY;
    /* At a bailout of 2 the margin is missing only for |c| near 2. All such orbits are far out by
     * their second step, except at the tip, where they linger on the edge. */
    return (escape_rule){safe * safe, request_has_bulbs(req)};
}

bool request_escape_is_final(const request *req) {
    if (req->points.are_given)
        return !req->points.may_return;
    const escape_rule rule = request_escape_rule(req);
    const double c = request_largest_c(req);
    return c * c < rule.safe_norm ||
           (rule.is_only_tip_unsafe &&
            !grid_may_have_pixel_near(&req->grid, (point){-2, 0}, TIP_MARGIN));
}

bool request_is_mirrored(const request *req) {
    const grid *g = &req->grid;
    return formula_is_mirrored(&req->formula) && mpfr_zero_p(g->im) && mpfr_zero_p(req->julia_im) &&
           !g->jitter && g->shift.y == 0 && g->across.y == 0 && g->down.x == 0;
}
