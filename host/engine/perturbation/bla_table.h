/* The BLA table: for each landing of the reference orbits and each size of a pixel's difference
 * from it, the longest BLA step that holds. abi.h gives its layout. */
#pragma once

#include "engine/perturbation/orbit.h"

typedef struct {
    size_t word_size;   /* of a BLA step's words */
    bool has_low_words; /* pairs of floats */
    bool skips;         /* or else every BLA step is one iteration */
} bla_format;

typedef struct {
    buffer table;
    deep_tables places;
    uint32_t first_step;
    uint32_t margins;        /* as in a deep view */
    int32_t offset_exponent; /* a pixel's offset, over 2^this, is below 1 */
    series whole;            /* of the critical orbit of z^2 + c, if it skips */
} bla_table;

/* In a BLA step, apart from any low parts. It is a multiple of the widest vector. */
static inline uint32_t bla_words(const formula *f) {
    return formula_is_quadratic(f) ? QUADRATIC_BLA_WORDS
                                   : (BLA_FOLDS + 2 * formula_folds(f) + 15) / 16 * 16;
}

/* Free `out->table` whether or not this succeeds. */
bool build_bla_table(const request *req, const view_orbits *orbits, bla_format format,
                     reporter *watcher, bla_table *out, failure *why);
