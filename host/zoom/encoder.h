/* An ffmpeg process that turns raw frames into a video file. Close it with process_close(). */
#pragma once

#include "base/process.h"
#include "zoom/zoom_plan.h"

bool encoder_start(process *ffmpeg, const char *path, bool is_webm, const zoom_plan *plan,
                   failure *why);
bool encoder_write(process *ffmpeg, const void *bytes, size_t size, failure *why);
bool encoder_finish(process *ffmpeg, failure *why);
