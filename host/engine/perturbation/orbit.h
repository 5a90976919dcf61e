/* How much of its reference orbits a view needs. */
#pragma once

#include "engine/perturbation/orbit_store.h"

/* From Z_0. A pixel that reaches the last rebases onto the start of the critical orbit. */
typedef struct {
    const landing *landings;
    size_t count;
} orbit_span;

static inline const landing *last_landing(const orbit_span *orbit) {
    return &orbit->landings[orbit->count - 1];
}

typedef struct {
    orbit_store *store;             /* that they lie in */
    orbit_span critical[MAX_STEPS]; /* from each phase */
    orbit_span centre;              /* empty for a Mandelbrot view */
    bool is_cut_short;              /* by max_iter */
    int64_t growth;                 /* of the view along the orbits, in powers of two */
    /* Errors grow by this, where the orbit ends at the period of a nucleus outside the view. It is
     * the distance to that nucleus over three times the view's radius, and otherwise 1. */
    double remoteness;
} view_orbits;

/* Of a pixel's width, what rounding may move it by. */
#define WANTED_ERROR 1e-3

/* In pixels, at a remoteness of 1. Perturbation errs by a share of the distance from the nucleus,
 * at each of up to thousands of steps. */
static inline double perturbation_error(const grid *g, int32_t significand_bits) {
    return ldexp(128 * grid_reach(g) / grid_pixel_width(g), -significand_bits);
}

/* For an arithmetic with so many bits. The result lasts until the store is next used. */
bool find_view_orbits(orbit_store *store, const request *req, int32_t significand_bits,
                      reporter *watcher, view_orbits *found, failure *why);
/* Whether any landing is within this share of the bailout circle. */
bool orbits_near_circle(const view_orbits *orbits, const request *req, double share);
