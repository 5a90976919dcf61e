/* The BLA table: for each landing of the reference orbits and each size of a pixel's difference
 * from it, the longest BLA step that holds. abi.h gives its layout. */
#pragma once

#include "engine/perturbation/orbit.h"

typedef struct {
    size_t word_size;   /* of a BLA step's words */
    bool has_low_words; /* pairs of floats */
    bool skips;         /* If this is false, every BLA step is one iteration. */
} bla_format;

typedef struct {
    buffer table;
    deep_tables places;
    uint32_t first_step;
    uint32_t margins;        /* as in DEEP_VIEW in abi.h */
    int32_t offset_exponent; /* every pixel's offset is below 2^this */
    bool carries_drift;
    series whole; /* the series of the whole critical orbit, for z^2 + c with skipping */
} bla_table;

/* The words in a BLA step, apart from any low parts. The number is a multiple of the widest
 * vector. */
static inline uint32_t bla_words(const formula *f, bool carries_drift) {
    if (formula_is_quadratic(f))
        return carries_drift ? DRIFTING_BLA_WORDS : QUADRATIC_BLA_WORDS;
    return (BLA_FOLDS + 2 * formula_folds(f) + 15) / 16 * 16;
}

/* Free `out->table` whether or not this succeeds. */
bool build_bla_table(const request *req, const view_orbits *orbits, bla_format format,
                     reporter *watcher, bla_table *out, failure *why);
