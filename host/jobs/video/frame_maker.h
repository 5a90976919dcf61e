/* Makes a zoom's frames from its key frames, as those come in. */
#pragma once

#include "base/trace.h"
#include "jobs/video/resample.h"
#include "jobs/video/zoom_plan.h"

/* Takes each frame in turn. */
typedef bool frame_consumer(void *user, uint32_t frame, const uint8_t *pixels, failure *why);

enum { MOST_HELD_KEYS = 20 };

typedef struct {
    /* Set by the caller: */
    const zoom_plan *plan;
    bool has_words;
    uint32_t made; /* the frames that are made already */
    frame_consumer *consume;
    void *user;
    trace *trace; /* or NULL */

    bitmap keys[MOST_HELD_KEYS]; /* The key frame k is at k % `held`. */
    size_t held, first_key;
    bitmap upright; /* A frame that turns is first made upright, at twice its size. */
    bitmap frame, spare;
} frame_maker;

/* How many key frames are needed at once. */
size_t keys_to_hold(const zoom_plan *plan);

/* Call frame_maker_close() whether or not this succeeds. */
bool frame_maker_open(frame_maker *m, failure *why);
void frame_maker_close(frame_maker *m);
/* A tile_consumer, for the key frames from that of the next frame on. It makes the frames that the
 * key frame completes. */
bool take_key_frame(void *maker, size_t key, const buffer *bytes, failure *why);
