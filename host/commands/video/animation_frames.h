/* An animation's frames, as the tiles of a job. */
#pragma once

#include "commands/job.h"
#include "commands/video/animation.h"

typedef struct {
    const animation *animation;
    command_job *job; /* of the first stop */
    frame_renderer *renderer;
    channel_set channels; /* All frames have the same, and so the same kernels. */
} animation_frames;

/* Opens the renderer and starts its workers, once the job is prepared. */
bool animation_frames_open(animation_frames *f, failure *why);
/* Fits the job's look, whose normalisation serves every frame. Stops that have no lock are given
 * that one. */
bool animation_frames_normalise(animation_frames *f, failure *why);
/* A tile_timer. */
bool time_animation_frame(void *frames, size_t frame, double share, tile_time *time, failure *why);
