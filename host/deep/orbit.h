/* Reference orbits: computed once in MPFR, as far as any view has needed them, and kept as
 * floatexps.
 */
#pragma once

#include "deep/floatexp.h"
#include "deep/precise.h"

/* |Z|^2 - bailout^2, at a point so near the bailout circle that doubles would lose its digits. */
typedef struct {
    size_t index;
    floatexp value;
} exact_margin;

typedef struct {
    precise_orbit head;
    size_t head_steps; /* behind the points, if those came from another process */
    buffer points;     /* of floatexp */
    buffer margins;    /* of exact_margin, by index */
} stored_orbit;

/* They serve every view with this centre, Julia constant and bailout that needs no more bits. */
typedef struct {
    mpfr_prec_t bits; /* 0 while there are none */
    mpfr_t re, im, julia_re, julia_im;
    double bailout;
    bool is_julia;
    stored_orbit critical;
    stored_orbit centre; /* of a Julia view; a Mandelbrot view's is the critical orbit */
} orbit_store;

void orbit_store_free(orbit_store *store);
/* Makes it precise enough for `req`, so that shallower views share that view's orbits. */
void orbit_store_prime(orbit_store *store, const request *req);
/* For another process, which gives the request that this store was primed with. */
void orbit_store_export(const orbit_store *store, buffer *out);
bool orbit_store_import(orbit_store *store, const request *req, const char *bytes, size_t size,
                        failure *why);

/* Z_0 to Z_length. A pixel that reaches the last rebases onto the start of the critical orbit. */
typedef struct {
    const floatexp *points;
    size_t length;
    const exact_margin *margins;
    size_t margin_count;
} orbit_span;

/* Whether |z|^2 is within this share of bailout^2. */
bool is_near_circle(floatexp z, double bailout, double share);
/* |Z_n|^2 - bailout^2. */
floatexp orbit_margin(const orbit_span *orbit, size_t n, double bailout);

typedef struct {
    orbit_span critical, centre; /* `centre` is empty for a Mandelbrot view */
    bool is_cut_short;           /* by max_iter */
    int64_t growth;              /* of the view along the orbits, in powers of two */
} view_orbits;

/* As much of the orbits as this view needs. The result lasts until the store is next used. */
bool find_view_orbits(orbit_store *store, const request *req, reporter *watcher, view_orbits *found,
                      failure *why);
