/* Where a zoom's frames go: a video file, or a folder of numbered PNGs. */
#pragma once

#include "base/reporter.h"
#include "color/color.h"
#include "jobs/video/zoom_plan.h"

typedef struct video video;

/* If `resumes`, a PNG that already shows its frame's location is left as it is. */
video *video_open(const char *path, const zoom_plan *plan, bool resumes, reporter *watcher,
                  failure *why);
/* The output's path, without any slash at its end; or NULL for standard output. */
const char *video_path(const video *v);
bool video_add(video *v, uint32_t frame, const rgb8 *pixels, const char *location, failure *why);
bool video_finish(video *v, failure *why);
/* Waits until a finished video, or every frame, would outlast a power cut. */
bool video_sync(const video *v, failure *why);
void video_close(video *v);
