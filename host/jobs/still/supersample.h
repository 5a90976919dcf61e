/* Anti-aliasing: pixels as the mean, in linear light, of N x N samples. Samples are taken a block
 * at a time, so memory does not grow with N. */
#pragma once

#include "jobs/still/painter.h"

#include <stdatomic.h>

enum { BLOCK_SAMPLES = 1 << 19 };

/* In a view that is symmetric top to bottom, a block's samples are those of its mirror image too.
 * The light is not symmetric, so they are painted again, and kept here until they are wanted. */
typedef struct {
    rgb8 *pixels;         /* of the lower half */
    atomic_bool *has_row; /* of the image; only whole rows count */
} mirrored_rows;

typedef struct {
    painter *fine; /* of the finer grid, with room for BLOCK_SAMPLES */
    const look *look;
    sampling sampling;
    tally *notes;
    const mirrored_rows *mirror; /* or NULL */
} sampler;

/* Whether a pixel can be anti-aliased without those around it. */
static inline bool can_adapt(const look *l, const sampling *s) {
    return s->n > 1 && !paint_margin(l, s) && !(s->is_radial && look_has_slopes(l));
}

/* `pixels` holds the rectangle `held`, and these fill the part `own` of it. The first does every
 * pixel, and each adds 1 to the progress. */
bool supersample_all(const sampler *s, rectangle own, rectangle held, rgb8 *pixels, failure *why);
/* Only those that differ visibly from a neighbour. `pixels` has one sample of each to begin with.
 */
bool supersample_edges(const sampler *s, rectangle own, rectangle held, rgb8 *pixels, failure *why);
