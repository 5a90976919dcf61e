#include "deep/minibrot.h"

#include "deep/floatexp.h"
#include "deep/precise.h"

enum { LONGEST_PERIOD = 1 << 24, MOST_NEWTON_STEPS = 200, SPARE_BITS = 64 };

/* The critical orbit of the c in `orbit`, as far as one period. */
typedef struct {
    precise_orbit orbit;
    reporter *watcher;
    uint32_t period;
    floatexp z, by_c; /* z at the period, and its derivative */
    floatexp by_z;    /* the derivative by z_1 */
} search;

/* Iterates until a disc of this radius about c covers 0, or for the period if that is known. Leaves
 * the period 0 if the orbit escapes first. */
static bool iterate_period(search *s, floatexp radius, failure *why) {
    precise_orbit *o = &s->orbit;
    const uint32_t limit = s->period ? s->period : LONGEST_PERIOD;
    mpfr_set_zero(o->x, 1);
    mpfr_set_zero(o->y, 1);
    s->by_c = s->by_z = FLOATEXP_ONE;
    for (uint32_t n = 1; n % 256 || report_progress(s->watcher, 0, why); n++) {
        precise_step(o);
        s->z = floatexp_from_mpfr(o->x, o->y);
        const bool has_escaped = s->z.exponent > (s->period ? 1000 : 2);
        const bool is_covered = !floatexp_is_less(floatexp_mul(s->by_c, radius), s->z);
        if (has_escaped || is_covered || n == limit) {
            s->period = !has_escaped && (is_covered || s->period) ? n : 0;
            return true;
        }
        s->by_c = floatexp_add(floatexp_mul(s->by_c, floatexp_times(s->z, 2)), FLOATEXP_ONE);
        s->by_z = floatexp_mul(s->by_z, floatexp_times(s->z, 2));
    }
    return false;
}

static void require_bits(precise_orbit *o, mpfr_prec_t bits) {
    bits = MAX(bits, mpfr_get_prec(o->cx));
    mpfr_prec_round(o->cx, bits, MPFR_RNDN);
    mpfr_prec_round(o->cy, bits, MPFR_RNDN);
    precise_set_bits(o, bits);
}

/* Newton's method on z(c) = 0. The derivative has only a double's digits, so near the end each step
 * gains about 40 bits instead of doubling them. Leaves the period 0 if it does not settle. */
static bool find_nucleus(search *s, floatexp *size, failure *why) {
    floatexp step = FLOATEXP_ZERO;
    for (int64_t tries = 0; s->period; tries++) {
        /* If c has come to a nucleus of a period that divides this one, go on with that. */
        TRY(iterate_period(s, tries > 8 ? floatexp_times(step, 0x1p-8) : FLOATEXP_ZERO, why));
        step = floatexp_mul(s->z, floatexp_inverse(s->by_c));
        *size = floatexp_abs(floatexp_inverse(floatexp_mul(s->by_c, s->by_z)));
        if (step.exponent < size->exponent - 40)
            return true;
        if (tries > MOST_NEWTON_STEPS - size->exponent / 16 || size->exponent < -4L * MAX_DIGITS)
            s->period = 0;
        require_bits(&s->orbit, s->period ? SPARE_BITS + 40 - size->exponent : 0);
        add_scaled(s->orbit.cx, s->orbit.cx, -step.x, step.exponent);
        add_scaled(s->orbit.cy, s->orbit.cy, -step.y, step.exponent);
    }
    return true;
}

static void describe(const search *s, floatexp size, minibrot *found) {
    mpfr_inits2(mpfr_get_prec(s->orbit.cx), found->re, found->im, (mpfr_ptr)NULL);
    mpfr_set(found->re, s->orbit.cx, MPFR_RNDN);
    mpfr_set(found->im, s->orbit.cy, MPFR_RNDN);
    mpfr_init2(found->radius, 16);
    mpfr_set_d(found->radius, 2.25 * size.x, MPFR_RNDN);
    mpfr_mul_2si(found->radius, found->radius, size.exponent, MPFR_RNDN);
    found->period = s->period;
}

bool find_minibrot(const request *req, reporter *watcher, minibrot *found, failure *why) {
    if (req->is_julia || !request_is_quadratic(req))
        return REFUSE(why, "--find-minibrot works only in the Mandelbrot set of z^2 + c");
    const grid *g = &req->grid;
    bool ok = true, is_found = false;
    report_stage(watcher, "finding a minibrot", 0);
    /* Ever wider discs about the centre, so that the nearest comes first. */
    for (int halvings = 4; ok && !is_found && halvings >= 0; halvings--) {
        search here = {.watcher = watcher};
        floatexp size = FLOATEXP_ZERO;
        precise_start(&here.orbit, req, precise_bits(req), NULL);
        ok =
            iterate_period(&here, make_floatexp(grid_reach(g) + 1, 0, g->exponent - halvings), why);
        ok = ok && find_nucleus(&here, &size, why);
        const point at = pixels_from_middle(g, here.orbit.cx, here.orbit.cy);
        is_found = ok && here.period && fabs(at.x) <= g->width && fabs(at.y) <= g->height;
        if (is_found)
            describe(&here, size, found);
        precise_free(&here.orbit);
    }
    return ok &&
           (is_found ||
            REFUSE(why, "--find-minibrot found none in this view; move nearer to the boundary"));
}
