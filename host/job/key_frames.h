/* A zoom's key frames, each a whole picture. */
#pragma once

#include "job/setup.h"
#include "job/tally.h"
#include "zoom/schedule.h"

typedef struct {
    const scene *end;
    look *look;
    const device_choice *devices;
    esc_context *context;
    count_tally *tally; /* Only the last key frame's escapes are noted in it. */
    schedule schedule;
    pthread_mutex_t orbit_lock;
    bool is_open;
} key_frames;

/* Also computes the reference orbit that the whole zoom shares. */
bool key_frames_open(key_frames *k, const scene *end, look *colors, device_choice *devices,
                     esc_context *context, count_tally *tally, failure *why);
void key_frames_close(key_frames *k);

/* One normalisation for the whole zoom, so that a point keeps its colour from frame to frame. */
bool probe_zoom(key_frames *k, normalisation *t, failure *why);

typedef struct {
    key_frames *keys;
    size_t device;
} key_maker;

/* A `worker`'s produce. It gives plain rgb8. */
bool make_key_frame(void *maker, size_t key, buffer *out, failure *why);
