/* Anti-aliasing: pixels as the mean, in linear light, of N x N samples. Samples are taken a block
 * at a time, so memory does not grow with N. */
#pragma once

#include "jobs/still/painter.h"

#include <stdatomic.h>

enum { BLOCK_SAMPLES = 1 << 19 };

/* In a view that is symmetric top to bottom, a block's samples serve for its mirror image too. The
 * lighting is not symmetric, so the samples are painted again, and the pixels are kept here until
 * they are wanted. */
typedef struct {
    uint8_t *pixels;      /* of the lower half */
    atomic_bool *has_row; /* a flag for each row of the image, set once the whole row is here */
} mirrored_rows;

typedef struct {
    painter *fine; /* the finer grid's painter, with room for BLOCK_SAMPLES */
    const look *look;
    sampling sampling;
    tally *notes;
    const mirrored_rows *mirror; /* or NULL */
} sampler;

/* Whether a pixel can be anti-aliased without those around it. */
static inline bool can_adapt(const look *l, const sampling *s) {
    return s->n > 1 && !paint_margin(l, s) && !(s->is_radial && look_has_slopes(l));
}

/* `pixels` holds the rectangle `held`, and the next two functions fill its part `own`. This one
 * supersamples every pixel, and each adds 1 to the progress. */
bool supersample_all(const sampler *s, rectangle own, rectangle held, uint8_t *pixels,
                     failure *why);
/* Supersamples only the pixels that differ visibly from a neighbour. `pixels` must start out
 * painted from one sample each. */
bool supersample_edges(const sampler *s, rectangle own, rectangle held, uint8_t *pixels,
                       failure *why);
