/* An animation: the locations that it stops at, and the location of each frame between them. */
#pragma once

#include "options/options.h"

typedef struct {
    /* Each has a centre, a radius and a limit. They differ only in what can be blended. */
    esc_options *stops;
    uint32_t stop_count;
    /* From animation_plan(): */
    uint32_t frames, legs;
    bool loops;
    double rest; /* at each stop, as a share of a leg's time */
    double ease; /* likewise */
} animation;

void animation_free(animation *a);
/* Takes the timing from the first stop's options. */
bool animation_plan(animation *a, failure *why);
/* Free `out` whether or not this succeeds. `*centred_on` is the stop whose centre the frame has, or
 * NULL. */
bool animation_frame(const animation *a, uint32_t frame, esc_options *out,
                     const esc_options **centred_on, failure *why);
/* A hash of the options that a frame's samples depend on. It is never 0. */
uint64_t place_hash(const esc_options *frame);
