/* How long a video has left. Its tiles can differ a hundredfold in cost, so a few are timed first.
 * What else takes time, such as the encoder, is found as the job goes. */
#pragma once

#include "jobs/schedule/scheduler.h"

#include <stdatomic.h>

enum { MOST_TIMED_TILES = 13 };

typedef struct {
    double opening, drawing; /* in seconds, for the whole tile */
} tile_time;

/* Times a tile by drawing about this share of it. */
typedef bool tile_timer(void *user, size_t tile, double share, tile_time *time, failure *why);

typedef struct {
    double
        seconds[MOST_TIMED_TILES]; /* of tiles at even steps, from the first unsaved to the last */
    size_t timed;
    double saved, tiles; /* that come from the checkpoint, and that follow those */
    uint32_t frames;     /* that were still to write at the start */
    atomic_uint written;
    double guessed_frame_seconds;
    _Atomic double frame_seconds; /* spent on making and encoding those that are written */
    double began;
} forecast;

typedef struct {
    uint32_t frames; /* that are still to write */
    double frame_pixels, tile_pixels;
    size_t makers; /* the devices and ranks that share the tiles */
    tile_timer *time_tile;
    void *user;
} video_work;

bool forecast_start(forecast *f, const tile_job *job, const video_work *work, failure *why);
/* Only one thread may call this. */
void forecast_count_frame(forecast *f, double seconds);
/* For a reporter's `estimate`. `done` is in tiles. */
double forecast_share(void *user, double done);
