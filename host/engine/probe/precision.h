/* Choosing the arithmetic from an estimate of each one's error. checked_choice.h then tests that
 * choice on a sample of pixels. */
#pragma once

#include "engine/reference/arithmetic.h"

typedef enum { FP64_NONE, FP64_SLOW, FP64_FAST } fp64_kind;

enum { MAX_CANDIDATES = 6 };

typedef struct {
    const arithmetic *arithmetics[MAX_CANDIDATES]; /* fastest first */
    size_t count;
    double error; /* how far the first one's rounding moves pixels, as a share of their width */
} shortlist;

static inline uint32_t arithmetic_bit(const arithmetic *a) {
    return 1U << (a - arithmetics);
}

/* Lists the arithmetics to try. That is the one that --precision names, or else all that place each
 * pixel to about a thousandth of its width, or failing that the finest. A deep arithmetic's error
 * depends on the reference orbit, which this computes unless `store` is NULL. */
bool find_candidates(const request *req, fp64_kind fp64, orbit_store *store, reporter *watcher,
                     shortlist *out, failure *why);
/* The first of find_candidates(), with a warning if it is too coarse. Returns NULL on failure. */
const arithmetic *choose_arithmetic(const request *req, fp64_kind fp64, orbit_store *store,
                                    reporter *log, failure *why);
void warn_of_coarseness(const shortlist *c, reporter *log);

/* Whether `auto` has an arithmetic that is fine enough, beside those that the request excludes. */
bool has_candidate(const request *req, fp64_kind fp64);
/* Whether the last step of an orbit stays finite, which its smooth value needs. */
bool stays_finite(const arithmetic *a, const request *req);
/* Whether no arithmetic without doubles is fine enough, and one with them is finer. */
bool needs_doubles(const request *req);
/* Whether the request is beyond f64, and whether it is beyond every plain arithmetic. */
bool is_past_doubles(const request *req);
bool needs_perturbation(const request *req);
