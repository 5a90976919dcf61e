/* A zoom's key frames, each a whole picture, as the tiles of a job. A tile's bytes are plain rgb8.
 */
#pragma once

#include "picture/picture.h"
#include "zoom/zoom_plan.h"

typedef struct key_frames key_frames;

typedef struct {
    key_frames *keys;
    size_t device;
} key_worker;

struct key_frames {
    /* Set by the caller: */
    const request *end;
    const zoom_plan *plan;
    picture_settings settings;
    orbit_store *store;
    reporter *watcher;
    /* From key_frames_open(): */
    device_choice devices;
    key_worker key_workers[MAX_DEVICES];
    worker workers[MAX_DEVICES]; /* one for each of `devices` */
    pthread_mutex_t store_lock;
};

/* Also computes the reference orbit that the whole zoom shares. Call key_frames_close() whether or
 * not this succeeds. */
bool key_frames_open(key_frames *k, const device_choice *choice, failure *why);
void key_frames_close(key_frames *k);

/* One normalisation for the whole zoom, so that a point keeps its colour from frame to frame. */
bool key_frames_normalise(key_frames *k, failure *why);
