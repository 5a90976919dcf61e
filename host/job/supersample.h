/* Anti-aliasing: pixels as the mean, in linear light, of N x N samples. Samples are taken a tile at
 * a time, so memory does not grow with N. */
#pragma once

#include "image/look.h"
#include "job/tally.h"

enum { TILE_SAMPLES = 1 << 19 };

typedef struct {
    source *source; /* of the grid that is `n` times as fine */
    const look *look;
    uint32_t n, width, height;
    field scratch; /* of TILE_SAMPLES */
    count_tally *tally;
    bool verifies;
} sampler;

/* Fills `rows` rows of pixels from `top`. Each pixel adds 1 to the progress. */
bool supersample_rows(const sampler *s, uint32_t top, uint32_t rows, rgb8 *pixels, failure *why);
/* The same, but only for pixels that differ visibly from a neighbour. `pixels` holds one sample of
 * each, and `above` and `below` more such rows on either side. */
bool supersample_edges(const sampler *s, uint32_t top, uint32_t rows, uint32_t above,
                       uint32_t below, rgb8 *pixels, failure *why);
