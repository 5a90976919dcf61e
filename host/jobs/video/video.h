/* Where frames go: a video file, or a folder of numbered PNGs.
 *
 * A long video is written in parts of a few seconds, so that a job that is resumed needs nothing of
 * the parts that were finished. Those of a file wait in a folder beside it, and are joined at the
 * end. */
#pragma once

#include "jobs/video/video_format.h"

typedef struct video video;

/* Appends the location that a frame's PNG carries. */
typedef bool frame_locator(void *user, uint32_t frame, buffer *out, failure *why);

typedef struct {
    const char *path;
    bool resumes; /* A PNG that already has its frame's location is left as it is. */
    frame_locator *locate;
    void *user;
} video_target;

video *video_open(const video_target *target, const video_format *format, reporter *watcher,
                  failure *why);
/* The output's path, without any slash at its end; or NULL for standard output. */
const char *video_path(const video *v);
uint32_t video_parts(const video *v);

/* `identity` tells this job's parts from another's. `*finished` is how many frames a checkpoint
 * says are finished, and is lowered to those that are really there. The next must be added first.
 */
bool video_begin(video *v, uint64_t identity, uint32_t *finished, failure *why);
bool video_add(video *v, uint32_t frame, const uint8_t *pixels, failure *why);
/* Whether a part other than the first starts at this frame. */
bool video_has_break_at(const video *v, uint32_t frame);
bool video_finish(video *v, failure *why);
/* Waits until the frames that have been added would outlast a power cut. They must end at a break,
 * or else the video must be finished. */
bool video_sync(video *v, failure *why);
void video_close(video *v, bool keeps_parts);
