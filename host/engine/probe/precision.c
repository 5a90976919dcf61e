#include "engine/probe/precision.h"

#include "engine/probe/error_gain.h"

#include <float.h>
#include <math.h>

typedef struct {
    double gain;       /* see probe_error_gain() */
    double remoteness; /* see view_orbits */
} error_factors;

static double in_pixels(const grid *g, double gain, int32_t bits) {
    return fmin(scalbln(gain / grid_pixel_width(g), -bits - g->exponent), 1e300);
}

/* The probe runs in doubles, so it is skipped for a view where it could only confirm that doubles
 * are far too coarse. */
static error_factors first_factors(const request *req) {
    const double least = least_error_gain(req);
    /* A general formula has no such probe. It gets a margin, and a longer check on a sample. */
    if (req->formula.general)
        return (error_factors){4 * least, 1};
    const bool is_past_plain = in_pixels(&req->grid, least, 64) > WANTED_ERROR;
    return (error_factors){is_past_plain ? least : probe_error_gain(req), 1};
}

/* Single floats have no bits to spare for an orbit of more steps than usual, or of higher powers.
 * This is only caution, so a user who names them is left to the check on a sample. */
static double step_factor(const arithmetic *a, const request *req) {
    if (a->word_bits > 32 || a->has_pairs || a == req->engine.arithmetic)
        return 1;
    return fmax(sqrt((double)req->max_iter / 4096), 1) * pow(4, formula_degree(&req->formula) - 2);
}

/* How far rounding moves a pixel, in pixels; infinite if the arithmetic cannot take the request. */
static double pixel_error(const arithmetic *a, const request *req, error_factors factors) {
    const grid *g = &req->grid;
    kernel_params p;
    failure ignored;
    if (!validate_params(a, req, &p, &ignored) ||
        (!a->deep.build && (g->shift.x != 0 || g->shift.y != 0)))
        return INFINITY;
    /* Each pixel follows its own error. */
    if (a->deep.build && req->formula.general)
        return 0;
    if (a->deep.build)
        return factors.remoteness * step_factor(a, req) *
               perturbation_error(g, a->deep.significand_bits);
    return in_pixels(g, factors.gain, p.precision_bits);
}

/* How large the last step of an orbit can make |z|. */
static double largest_escape(const request *req) {
    const double largest =
        fmax(req->bailout, fmax(grid_modulus(&req->grid), request_largest_c(req)));
    double most = 0;
    for (const formula_step *s = req->formula.steps;
         s < req->formula.steps + req->formula.step_count; s++)
        most = fmax(most, MAX(s->scale, 1) * pow(largest, s->degree));
    return most;
}

bool stays_finite(const arithmetic *a, const request *req) {
    return req->formula.general || largest_escape(req) <= (a->word_bits == 32 ? 0x1p128 : DBL_MAX);
}

/* Whether the last step of an orbit fits the arithmetic's range, with room for a derivative.
 * Doubles always pass, as nothing has more range. */
static bool has_range(const arithmetic *a, const request *req) {
    return a->needs_fp64 || largest_escape(req) < 1e30;
}

static bool is_excluded(const arithmetic *a, const request *req) {
    const arithmetic *finisher = a->deep.build ? find_arithmetic(a->deep.finisher) : a;
    return req->engine.excluded & (arithmetic_bit(a) | arithmetic_bit(finisher));
}

/* The arithmetics among `names` that are fine enough, or else the finest of them. */
static shortlist fitting(const char *const *names, const request *req, bool has_fp64,
                         error_factors factors) {
    shortlist fit = {0}, finest = {0};
    for (; *names; names++) {
        const arithmetic *a = find_arithmetic(*names);
        const bool is_repeat = fit.count && fit.arithmetics[fit.count - 1] == a;
        if ((a->needs_fp64 && !has_fp64) || is_excluded(a, req) || is_repeat)
            continue;
        const double error = pixel_error(a, req, factors);
        if (error <= WANTED_ERROR && has_range(a, req)) {
            fit.error = fit.count ? fit.error : error;
            fit.arithmetics[fit.count++] = a;
        }
        if (!finest.count || error < finest.error)
            finest = (shortlist){{a}, 1, error};
    }
    return fit.count ? fit : finest;
}

/* Fastest first. */
static const char *const doubles_first[] = {"f32", "f64", "deep", NULL};
static const char *const floats_first[] = {"f32", "f48", "deep32", "deep48", "f64", "deep", NULL};
static const char *const general_doubles_first[] = {"f32", "f64", "f106", "deep", NULL};
static const char *const general_floats_first[] = {"f32", "f48", "f64", "f106", "deep", NULL};
/* Perturbation is quicker than pairs, unless it leaves many pixels to MPFR. */
static const char *const general_past_doubles[] = {"f48", "deep", "f106", "deep", NULL};
static const char *const deep_only[] = {"deep", "deep32", "deep48", NULL};

static const char *const *names_for(const request *req, bool prefers_doubles) {
    if (req->formula.general && is_past_doubles(req))
        return general_past_doubles;
    if (req->formula.general)
        return prefers_doubles ? general_doubles_first : general_floats_first;
    return prefers_doubles ? doubles_first : floats_first;
}

bool needs_doubles(const request *req) {
    return !req->engine.arithmetic &&
           fitting(names_for(req, false), req, true, first_factors(req)).arithmetics[0]->needs_fp64;
}

static shortlist candidates_for(const request *req, fp64_kind fp64, error_factors factors) {
    const arithmetic *named = req->engine.arithmetic;
    const bool prefers_doubles = fp64 == FP64_FAST && !is_excluded(find_arithmetic("deep"), req);
    if (!named)
        return fitting(names_for(req, prefers_doubles), req, fp64 != FP64_NONE, factors);
    if (named != find_arithmetic("deep") || req->formula.general)
        return (shortlist){{named}, 1, pixel_error(named, req, factors)};
    /* Where there are no doubles, --precision deep also stands for deep32 and deep48. */
    shortlist deep = fitting(deep_only, req, fp64 != FP64_NONE, factors);
    deep.count = deep.arithmetics[0] == named ? 1 : deep.count;
    return deep;
}

bool has_candidate(const request *req, fp64_kind fp64) {
    const shortlist all = candidates_for(req, fp64, first_factors(req));
    return all.count && all.error <= WANTED_ERROR;
}

static bool refuse_depth(const request *req, failure *why) {
    const double radius = scalbln(first_factors(req).gain * req->grid.height / 2 / WANTED_ERROR,
                                  -2L * (FLT_MANT_DIG - 1));
    return REFUSE(why,
                  "without doubles, a general formula reaches a radius of about %.0e at this size; "
                  "leave --device at auto to take one that has them, or give --precision f48 to "
                  "draw it all the same",
                  radius);
}

bool find_candidates(const request *req, fp64_kind fp64, orbit_store *store, reporter *watcher,
                     shortlist *out, failure *why) {
    error_factors factors = first_factors(req);
    *out = candidates_for(req, fp64, factors);
    kernel_params unused;
    TRY(validate_params(out->arithmetics[0], req, &unused, why));
    if (req->formula.general && !req->engine.arithmetic && out->error > WANTED_ERROR)
        return validate_params(find_arithmetic("deep"), req, &unused, why) &&
               refuse_depth(req, why);
    if (!store || !out->arithmetics[0]->deep.build || req->formula.general)
        return true;
    const arithmetic *named = req->engine.arithmetic;
    const bool is_fixed = named && named != find_arithmetic("deep");
    const arithmetic *finest =
        is_fixed ? named : find_arithmetic(fp64 == FP64_NONE ? "deep48" : "deep");
    view_orbits orbits;
    TRY(find_view_orbits(store, req, finest->deep.significand_bits, watcher, &orbits, why));
    factors.remoteness = orbits.remoteness;
    *out = candidates_for(req, fp64, factors);
    return true;
}

void warn_of_coarseness(const shortlist *c, reporter *log) {
    /* An estimate of more than a pixel is only a bound, and may be a wild one. */
    if (c->error > WANTED_ERROR)
        report(
            log, ESC_LOG_WARNING,
            "%s is too coarse for this view: rounding moves pixels by about %.2g of their width%s",
            c->arithmetics[0]->name, fmin(c->error, 1), c->error > 1 ? ", or more" : "");
}

const arithmetic *choose_arithmetic(const request *req, fp64_kind fp64, orbit_store *store,
                                    reporter *log, failure *why) {
    shortlist all;
    if (!find_candidates(req, fp64, store, log, &all, why))
        return NULL;
    warn_of_coarseness(&all, log);
    return all.arithmetics[0];
}

bool is_past_doubles(const request *req) {
    return pixel_error(find_arithmetic("f64"), req, first_factors(req)) > WANTED_ERROR;
}

bool needs_perturbation(const request *req) {
    const arithmetic *finest = find_arithmetic(req->formula.general ? "f106" : "f64");
    return pixel_error(finest, req, first_factors(req)) > WANTED_ERROR;
}
