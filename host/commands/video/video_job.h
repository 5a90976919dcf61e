/* What `zoom` and `animate` share: the output, its checkpoint, and the estimates. */
#pragma once

#include "commands/job.h"
#include "jobs/video/video.h"

typedef struct {
    command_job job;
    frame_renderer renderer;
    video_format format;
    video *video;
    forecast forecast;
    uint32_t first_frame; /* An earlier run finished those before it. */
    tile_consumer *consume;
    void *consumer;
    double started, frame_began, writing_seconds;
} video_job;

/* Opens the output of a job that is open, and does no work yet. `usual_name` is the output's if
 * there is no -o. */
bool video_job_open(video_job *v, uint32_t frames, const char *usual_name, frame_locator *locate,
                    void *user, failure *why);
/* The job has so many tiles of `tile_pixels`, and holds `held` of them besides those of a part. */
bool video_job_check_disk(video_job *v, size_t tiles, size_t held, double tile_pixels,
                          failure *why);
/* Sets `first_frame`. Call it once the checkpoint is open, and the frames' locations are known. */
bool video_job_begin(video_job *v, failure *why);
/* `tiles` needs only its number, its first, and its consumer. */
bool video_job_run(video_job *v, tile_job tiles, double tile_pixels, tile_timer *time_tile,
                   void *timer_user, failure *why);
/* For the tiles' consumer. No later frame needs a tile before `next_tile`. */
bool video_job_add(video_job *v, uint32_t frame, const uint8_t *pixels, size_t next_tile,
                   failure *why);
/* `origin` ends the phrase "so many frames". */
void video_job_report(video_job *v, const char *origin);
/* Call it in any case, with the failure or NULL. */
void video_job_close(video_job *v, const failure *why);
