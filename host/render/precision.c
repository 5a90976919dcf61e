#include "render/precision.h"

#include "render/error_gain.h"

#include <math.h>

typedef struct {
    double gain;       /* see probe_error_gain() */
    double remoteness; /* see view_orbits */
} error_factors;

static error_factors first_factors(const request *req) {
    return (error_factors){probe_error_gain(req), 1};
}

/* How far rounding moves a pixel, in pixels; infinite if the arithmetic cannot take the request. */
static double pixel_error(const arithmetic *a, const request *req, error_factors factors) {
    const grid *g = &req->grid;
    kernel_params p;
    failure ignored;
    if (!validate_params(a, req, &p, &ignored) ||
        (!a->deep.build && (g->shift.x != 0 || g->shift.y != 0)))
        return INFINITY;
    if (a->deep.build)
        return factors.remoteness * perturbation_error(g, a->deep.significand_bits);
    return fmin(scalbln(factors.gain / grid_pixel_width(g), -p.precision_bits - g->exponent),
                1e300);
}

/* Whether the last step of an orbit stays finite, which its smooth value needs. */
static bool has_range(const arithmetic *a, const request *req) {
    const double largest =
        fmax(req->bailout, fmax(grid_modulus(&req->grid), request_largest_c(req)));
    for (const formula_step *s = req->formula.steps;
         s < req->formula.steps + req->formula.step_count; s++)
        if (a->word_bits == 32 && MAX(s->scale, 1) * pow(largest, s->degree) >= 1e30)
            return false;
    return true;
}

/* The first that is fine enough, or else the finest. */
static const arithmetic *first_fit(const char *const *names, const request *req, bool has_fp64,
                                   error_factors factors) {
    const arithmetic *finest = NULL;
    double least_error = INFINITY;
    for (; *names; names++) {
        const arithmetic *a = find_arithmetic(*names);
        const double error = pixel_error(a, req, factors);
        if (a->needs_fp64 && !has_fp64)
            continue;
        if (error <= WANTED_ERROR && has_range(a, req))
            return a;
        if (!finest || error < least_error) {
            finest = a;
            least_error = error;
        }
    }
    return finest;
}

/* Fastest first. */
static const char *const doubles_first[] = {"f32", "f64", "deep", NULL};
static const char *const floats_first[] = {"f32", "f48", "deep32", "deep48", "f64", "deep", NULL};
static const char *const deep_only[] = {"deep", "deep32", "deep48", NULL};

bool needs_doubles(const request *req) {
    return !req->engine.arithmetic &&
           first_fit(floats_first, req, true, first_factors(req))->needs_fp64;
}

static const arithmetic *wanted_arithmetic(const request *req, fp64_kind fp64,
                                           error_factors factors) {
    const char *const *any = fp64 == FP64_FAST ? doubles_first : floats_first;
    const arithmetic *named = req->engine.arithmetic;
    if (named && named != find_arithmetic("deep"))
        return named;
    return first_fit(named ? deep_only : any, req, fp64 != FP64_NONE, factors);
}

const arithmetic *choose_arithmetic(const request *req, fp64_kind fp64, orbit_store *store,
                                    reporter *log, failure *why) {
    error_factors factors = first_factors(req);
    const arithmetic *named = req->engine.arithmetic,
                     *chosen = wanted_arithmetic(req, fp64, factors);
    kernel_params unused;
    if (!validate_params(chosen, req, &unused, why))
        return NULL;
    if (store && chosen->deep.build) {
        view_orbits orbits;
        const bool is_fixed = named && named != find_arithmetic("deep");
        const arithmetic *finest =
            is_fixed ? named : find_arithmetic(fp64 == FP64_NONE ? "deep48" : "deep");
        if (!find_view_orbits(store, req, finest->deep.significand_bits, log, &orbits, why))
            return NULL;
        factors.remoteness = orbits.remoteness;
        chosen = wanted_arithmetic(req, fp64, factors);
    }
    const double error = pixel_error(chosen, req, factors);
    if (error > WANTED_ERROR)
        report(log, ESC_LOG_WARNING,
               "%s is too coarse for this view: rounding moves pixels by about %.2g of their width",
               chosen->name, error);
    return chosen;
}

bool needs_perturbation(const request *req) {
    return pixel_error(find_arithmetic("f64"), req, first_factors(req)) > WANTED_ERROR;
}
