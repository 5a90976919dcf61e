/* Renders whole pictures as the tiles of a job, each on one device. A tile's bytes are its pixels.
 */
#pragma once

#include "jobs/still/picture.h"
#include "jobs/video/forecast.h"

typedef struct {
    void *owner;
    size_t device;
} frame_worker;

typedef struct {
    orbit_store *store;
    reporter *watcher;
    device_choice devices;
    frame_worker frame_workers[MAX_DEVICES * THREADS_A_DEVICE];
    worker workers[MAX_DEVICES * THREADS_A_DEVICE];
    size_t worker_count;
    os_mutex store_lock; /* which also guards the devices' lists of kernels */
    /* The samples of the last frame that shared its place with another: */
    os_mutex held_lock;
    planes held;
    uint64_t held_place;
} frame_renderer;

typedef struct {
    const request *request;
    picture_settings settings;
    double hollow_share;    /* of the width and height, in the middle, that is left black */
    const request *deepest; /* one with the same centre, whose reference orbit can serve; or NULL */
    bool is_checked;        /* against MPFR, as a still picture is */
    /* Frames that have the same number here have the same samples, so those are only painted again.
     * It is 0 for a frame that shares none. */
    uint64_t shared_place;
} frame_spec;

/* Call frame_renderer_close() in the end, which also takes one that is all zeros. */
void frame_renderer_open(frame_renderer *r, const device_choice *choice, orbit_store *store,
                         reporter *watcher);
void frame_renderer_close(frame_renderer *r);
/* Readies the devices for a frame, and drops those that cannot do it. Call it at least once. */
bool try_frame(frame_renderer *r, const frame_spec *frame, failure *why);
/* Makes `workers`. `produce` is given a frame_worker. */
void start_frame_workers(frame_renderer *r, tile_producer *produce, void *owner);
device_choice only_device(const frame_renderer *r, size_t device_index);

/* A frame adds 1 to the progress. */
bool render_frame(frame_renderer *r, size_t device_index, const frame_spec *frame, buffer *out,
                  tally *notes, failure *why);
/* See tile_timer. */
bool time_frame(frame_renderer *r, const frame_spec *frame, double share, tile_time *time,
                failure *why);
/* Measures a view for a look, and adds 1 to the progress. It ignores the frame's settings. */
bool probe_frame(frame_renderer *r, const frame_spec *frame, const look *l, normalisation *out,
                 failure *why);
