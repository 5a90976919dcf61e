/* A zoom's key frames, as the tiles of a job. */
#pragma once

#include "jobs/video/frame_renderer.h"
#include "jobs/video/zoom_plan.h"

enum { MAX_KEY_LIMITS = 256 };

/* Iteration limits at even steps from the first frame to the last. */
typedef struct {
    uint64_t limits[MAX_KEY_LIMITS];
    uint32_t count; /* 0 if every key frame has the limit of the last frame */
} key_limits;

typedef struct {
    const request *end;
    const zoom_plan *plan;
    picture_settings settings;
    key_limits *limits;
    frame_renderer *renderer;
} key_frames;

/* Starts the renderer's workers, and computes the reference orbit that the whole zoom shares. */
bool key_frames_open(key_frames *k, failure *why);
/* A tile_timer. */
bool time_key_frame(void *keys, size_t key, double share, tile_time *time, failure *why);

uint64_t key_frames_limit(const key_frames *k, double octaves);

/* Both functions probe views along the zoom. key_frames_choose_limits() keeps any limits that are
 * already set. */
bool key_frames_choose_limits(key_frames *k, failure *why);
bool key_frames_normalise(key_frames *k, failure *why);
