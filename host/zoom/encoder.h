/* An ffmpeg process that turns raw frames into a video file. Close it with process_close(). */
#pragma once

#include "base/process.h"
#include "zoom/schedule.h"

bool encoder_start(process *ffmpeg, const char *path, bool is_webm, const schedule *plan,
                   failure *why);
bool encoder_write(process *ffmpeg, const void *bytes, size_t size, failure *why);
bool encoder_finish(process *ffmpeg, failure *why);
