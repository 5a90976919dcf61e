/* Reference orbits, as their landings: computed as far as any view has needed them, and kept for
 * the next view. Costly ones are kept on disk too. */
#pragma once

#include "engine/perturbation/formula_landings.h"

typedef struct {
    buffer landings;
    /* NULL if the landings were loaded rather than computed, or there are none yet. */
    struct orbit_source *source;
} stored_orbit;

enum { CENTRE_ORBIT = MAX_STEPS };

/* A store serves every view that has the same formula, centre, Julia constant and bailout, and
 * needs no more bits. */
typedef struct orbit_store {
    mpfr_prec_t bits;     /* 0 while it is empty */
    const request *first; /* the request that the store was made for */
    int64_t dc_exponent;  /* The pixels of that view are within 2^this of its centre. */
    /* The critical orbit from each phase, and then at CENTRE_ORBIT that of a Julia view's centre.
     */
    stored_orbit orbits[MAX_STEPS + 1];
    bool has_read_cache, has_grown;
    struct orbit_store *wider; /* for a view that needs more landings than these; or NULL */
    /* The last BLA table that was built from these orbits. Only bla_table.c interprets it. */
    buffer table;
    uint64_t table_key;
} orbit_store;

/* How far the image's corners are from the reference. Unlike grid_reach(), this does not depend on
 * the number of pixels. */
floatexp view_radius(const grid *g);

void orbit_store_free(orbit_store *store);
bool orbit_store_is_precise_for(const orbit_store *store, const request *req);
/* Makes the store serve `req`, so that shallower views share that view's orbits. */
bool orbit_store_prime(orbit_store *store, const request *req, failure *why);
/* These pass a store to another process, which must import it with the request that the store was
 * primed with. */
void orbit_store_export(const orbit_store *store, buffer *out);
bool orbit_store_import(orbit_store *store, const request *req, const char *bytes, size_t size,
                        failure *why);

static inline const landing *landings_of(const stored_orbit *orbit) {
    return (const landing *)(const void *)orbit->landings.data;
}

/* Computes the orbit until it has the `number`th landing. The landing before that must not be
 * is_far_out(). Each point of the orbit adds 1 to the progress. */
bool reach_landing(orbit_store *store, stored_orbit *orbit, size_t number, reporter *watcher,
                   failure *why);
/* Writes the orbits to the disk cache, if they have grown and were costly to compute. */
void orbit_store_save(orbit_store *store);
