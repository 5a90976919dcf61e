/* The jump table: for each point of the reference orbits and each size of a pixel's difference from
 * it, the longest jump that holds. abi.h gives its layout. */
#pragma once

#include "deep/orbit.h"

typedef struct {
    size_t word_size;   /* of a jump's words */
    bool has_low_words; /* pairs of floats */
    bool skips;         /* or else every jump is one iteration */
} jump_format;

typedef struct {
    buffer table;
    deep_tables places;
    uint32_t first_jump;
    uint32_t margins;        /* as in a deep view */
    int32_t offset_exponent; /* a pixel's offset, over 2^this, is below 1 */
} jump_table;

/* Free `out->table` whether or not this succeeds. */
bool build_jumps(const scene *s, const view_orbits *orbits, jump_format format, reporter *watcher,
                 jump_table *out, failure *why);
