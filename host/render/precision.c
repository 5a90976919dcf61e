#include "render/precision.h"

#include "render/error_gain.h"

#include <math.h>

#define WANTED_ERROR 1e-3

/* Pixels that rounding moves this far come out as blocks. */
#define BLOCKY_ERROR 4

/* How far rounding moves a pixel, in pixels; infinite if the arithmetic cannot take the request. */
static double pixel_error(const arithmetic *a, const request *req, double gain) {
    const grid *g = &req->grid;
    kernel_params p;
    failure ignored;
    if (!validate_params(a, req, &p, &ignored) ||
        (!a->deep.build && (g->shift.x != 0 || g->shift.y != 0)))
        return INFINITY;
    /* Perturbation errs by a share of the distance from the centre, at each of up to thousands of
     * steps. */
    if (a->deep.build)
        return ldexp(128 * grid_reach(g) / grid_pixel_width(g), -a->deep.significand_bits);
    return fmin(scalbln(gain / grid_pixel_width(g), -p.precision_bits - g->exponent), 1e300);
}

/* Whether the last step of an orbit stays finite, which its smooth value needs. */
static bool has_range(const arithmetic *a, const request *req) {
    const double largest =
        fmax(req->bailout, fmax(grid_modulus(&req->grid), request_largest_c(req)));
    return a->word_bits > 32 || pow(largest, req->power) < 1e30;
}

/* The first that is fine enough, or else the finest. */
static const arithmetic *first_fit(const char *const *names, const request *req, bool has_fp64,
                                   double gain) {
    const arithmetic *finest = NULL;
    double least_error = INFINITY;
    for (; *names; names++) {
        const arithmetic *a = find_arithmetic(*names);
        const double error = pixel_error(a, req, gain);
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
           first_fit(floats_first, req, true, probe_error_gain(req))->needs_fp64;
}

const arithmetic *choose_arithmetic(const request *req, fp64_kind fp64, reporter *log,
                                    failure *why) {
    const char *const *any = fp64 == FP64_FAST ? doubles_first : floats_first;
    const double gain = probe_error_gain(req);
    const arithmetic *named = req->engine.arithmetic;
    const arithmetic *chosen =
        named && named != find_arithmetic("deep")
            ? named
            : first_fit(named ? deep_only : any, req, fp64 != FP64_NONE, gain);
    kernel_params unused;
    if (!validate_params(chosen, req, &unused, why))
        return NULL;
    const double error = pixel_error(chosen, req, gain);
    if (!named && error > BLOCKY_ERROR && !request_is_quadratic(req)) {
        (void)REFUSE(
            why,
            "--formula %s --power %u cannot go this deep: %s does not resolve the view, and "
            "only z^2 + c has a deep arithmetic",
            formulas[req->formula].name, req->power, chosen->name);
        return NULL;
    }
    if (error > WANTED_ERROR)
        report(log, ESC_LOG_WARNING,
               "%s is too coarse for this view: rounding moves pixels by about %.2g of their width",
               chosen->name, error);
    return chosen;
}

bool needs_perturbation(const request *req) {
    return request_is_quadratic(req) &&
           pixel_error(find_arithmetic("f64"), req, probe_error_gain(req)) > WANTED_ERROR;
}
