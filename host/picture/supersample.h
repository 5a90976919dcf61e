/* Anti-aliasing: pixels as the mean, in linear light, of N x N samples. Samples are taken a block
 * at a time, so memory does not grow with N. */
#pragma once

#include "image/look.h"
#include "picture/tally.h"

enum { BLOCK_SAMPLES = 1 << 19 };

typedef struct {
    tallied_renderer fine; /* of the grid that is `n` times as fine */
    const look *look;
    uint32_t n, width, height;
    planes scratch; /* of BLOCK_SAMPLES */
} sampler;

/* `pixels` holds the rectangle `held`, and these fill the part `own` of it. The first does every
 * pixel, and each adds 1 to the progress. */
bool supersample_all(const sampler *s, rectangle own, rectangle held, rgb8 *pixels, failure *why);
/* Only those that differ visibly from a neighbour. `pixels` has one sample of each to begin with.
 */
bool supersample_edges(const sampler *s, rectangle own, rectangle held, rgb8 *pixels, failure *why);
