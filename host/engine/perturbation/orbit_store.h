/* Reference orbits, as their landings: computed as far as any view has needed them, and kept for
 * the next view. Costly ones are kept on disk too. */
#pragma once

#include "engine/perturbation/formula_landings.h"

typedef struct {
    buffer landings;
    struct orbit_source *source; /* NULL if they came from elsewhere, or there are none yet */
} stored_orbit;

enum { CENTRE_ORBIT = MAX_STEPS };

/* It serves every view with this formula, centre, Julia constant and bailout that needs no more
 * bits. */
typedef struct orbit_store {
    mpfr_prec_t bits;     /* 0 while it is empty */
    const request *first; /* that it was made for */
    int64_t dc_exponent;  /* The pixels of that view are within 2^this of its centre. */
    /* The critical orbit from each phase, and then at CENTRE_ORBIT that of a Julia view's centre.
     */
    stored_orbit orbits[MAX_STEPS + 1];
    bool has_read_cache, has_grown;
    struct orbit_store *wider; /* for a view that needs more landings than these; or NULL */
    /* The last BLA table that was built from it, which is not for this module to read: */
    buffer table;
    uint64_t table_key;
} orbit_store;

/* How far the image's corners are from the reference. Unlike grid_reach(), its size has no effect.
 */
floatexp view_radius(const grid *g);

void orbit_store_free(orbit_store *store);
bool orbit_store_is_precise_for(const orbit_store *store, const request *req);
/* Makes it serve `req`, so that shallower views share that view's orbits. */
bool orbit_store_prime(orbit_store *store, const request *req, failure *why);
/* For another process, which gives the request that this store was primed with. */
void orbit_store_export(const orbit_store *store, buffer *out);
bool orbit_store_import(orbit_store *store, const request *req, const char *bytes, size_t size,
                        failure *why);

static inline const landing *landings_of(const stored_orbit *orbit) {
    return (const landing *)(const void *)orbit->landings.data;
}

/* Makes sure of the `number`th landing, given that the one before it is not far out. Each point of
 * the orbit adds 1 to the progress. */
bool reach_landing(orbit_store *store, stored_orbit *orbit, size_t number, reporter *watcher,
                   failure *why);
/* If they have grown, and were costly. */
void orbit_store_save(orbit_store *store);
