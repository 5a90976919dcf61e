/* How much of its reference orbits a view needs. */
#pragma once

#include "engine/perturbation/orbit_store.h"

/* An orbit's landings, from Z_0. A pixel that reaches the last landing rebases on to the start of
 * the critical orbit. */
typedef struct {
    const landing *landings;
    size_t count;
} orbit_span;

static inline const landing *last_landing(const orbit_span *orbit) {
    return &orbit->landings[orbit->count - 1];
}

typedef struct {
    orbit_store *store;             /* the store that owns the landings */
    orbit_span critical[MAX_STEPS]; /* the critical orbit that starts at each phase */
    /* The orbit of a Julia view's centre; empty for a Mandelbrot view. */
    orbit_span centre;
    bool is_cut_short; /* An orbit ended only because it reached max_iter. */
    int64_t growth;    /* log2 of how much the view has grown along its orbit */
    /* The factor by which errors grow if the orbit ends at the period of a nucleus outside the
     * view. It is then the distance to that nucleus over three times the view's radius, and is
     * otherwise 1. */
    double remoteness;
} view_orbits;

/* How far rounding may move a pixel, as a share of its width. */
#define WANTED_ERROR 1e-3

/* The error of perturbation in pixels, at a remoteness of 1. Each of up to thousands of steps errs
 * by a share of the distance from the nucleus. */
static inline double perturbation_error(const grid *g, int32_t significand_bits) {
    return ldexp(128 * grid_reach(g) / grid_pixel_width(g), -significand_bits);
}

/* Finds the orbits for an arithmetic with `significand_bits`. The result is valid until the store
 * is next used. */
bool find_view_orbits(orbit_store *store, const request *req, int32_t significand_bits,
                      reporter *watcher, view_orbits *found, failure *why);
/* Whether any landing is within this share of the bailout circle. */
bool orbits_near_circle(const view_orbits *orbits, const request *req, double share);
