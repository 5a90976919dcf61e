/* Makes a zoom's frames from its key frames, as those come in. */
#pragma once

#include "base/trace.h"
#include "jobs/video/resample.h"
#include "jobs/video/zoom_plan.h"

/* Takes each frame in turn. */
typedef bool frame_consumer(void *user, uint32_t frame, const rgb8 *pixels, failure *why);

enum { MOST_HELD_KEYS = 20 };

typedef struct {
    const zoom_plan *plan;
    frame_consumer *consume;
    void *user;
    bitmap keys[MOST_HELD_KEYS]; /* The key frame k is at k % `held`. */
    size_t held;
    bitmap faded, frame, spare;
    uint32_t made; /* frames made so far */
    trace *trace;  /* for its owner to set, or NULL */
} frame_maker;

/* Call frame_maker_close() whether or not this succeeds. */
bool frame_maker_open(frame_maker *m, const zoom_plan *plan, frame_consumer *consume, void *user,
                      failure *why);
void frame_maker_close(frame_maker *m);
/* A tile_consumer. It makes the frames that the key frame completes. */
bool take_key_frame(void *maker, size_t key, const buffer *bytes, failure *why);
