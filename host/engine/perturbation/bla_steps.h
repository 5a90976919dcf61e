/* Choosing BLA steps: for each landing and each size of a pixel's difference there, the longest
 * series that holds. */
#pragma once

#include "engine/perturbation/orbit.h"

typedef struct {
    any_series series;
    size_t destination; /* a landing's number */
} bla_choice;

typedef struct {
    const formula *formula; /* NULL for z^2 + c */
    orbit_span orbit;
    series_limits limits;
    double bailout;
    bool skips;       /* If this is false, every BLA step is one iteration. */
    slot_range entry; /* for pixels that start the orbit */
    /* The first slot of the landing at Z_0. Each landing has POINT_SLOTS slots. */
    uint32_t first_slot;
    uint32_t *slots; /* Each slot is given the number of a choice, counted from 1. */

    /* Results: */
    buffer choices;
    uint8_t *rebase_shifts; /* the k of BLA_SLOTS, for each landing */
    bool wants_drift;       /* Some series was refused only because its drift is not carried. */
    any_series whole;       /* from the start to the last landing */
} bla_search;

/* The exponent of w that the first slot of a landing is for. */
int64_t lowest_slot(const bla_search *s, size_t number);

/* Call bla_search_free() whether or not this succeeds. */
bool choose_bla_steps(bla_search *s, bool is_critical, reporter *watcher, failure *why);
void bla_search_free(bla_search *s);
