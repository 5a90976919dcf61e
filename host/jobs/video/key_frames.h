/* A zoom's key frames, each a whole picture, as the tiles of a job. A tile's bytes are plain rgb8,
 * with any hollow middle left black. */
#pragma once

#include "jobs/still/picture.h"
#include "jobs/video/zoom_plan.h"

typedef struct key_frames key_frames;

typedef struct {
    key_frames *keys;
    size_t device;
} key_worker;

enum { MAX_KEY_LIMITS = 256 };

/* Iteration limits at even steps from the first frame to the last. */
typedef struct {
    uint64_t limits[MAX_KEY_LIMITS];
    uint32_t count; /* 0 if every key frame has the limit of the last frame */
} key_limits;

struct key_frames {
    /* Set by the caller: */
    const request *end;
    const zoom_plan *plan;
    picture_settings settings;
    key_limits *limits;
    orbit_store *store;
    reporter *watcher;
    /* From key_frames_open(): */
    device_choice devices;
    key_worker key_workers[MAX_DEVICES * THREADS_A_DEVICE];
    worker workers[MAX_DEVICES * THREADS_A_DEVICE];
    size_t worker_count;
    os_mutex store_lock; /* which also guards the devices' lists of kernels */
};

/* Also computes the reference orbit that the whole zoom shares. Call key_frames_close() whether or
 * not this succeeds. */
bool key_frames_open(key_frames *k, const device_choice *choice, failure *why);
void key_frames_close(key_frames *k);

uint64_t key_frames_limit(const key_frames *k, double octaves);

/* Both functions probe views along the zoom. key_frames_choose_limits() keeps any limits that are
 * already set. */
bool key_frames_choose_limits(key_frames *k, failure *why);
bool key_frames_normalise(key_frames *k, failure *why);
