/* An ffmpeg process that turns raw frames into a video file. */
#pragma once

#include "base/os/file.h"
#include "base/os/process.h"
#include "base/reporter.h"
#include "jobs/video/zoom_plan.h"

typedef struct {
    process ffmpeg;
    const output_file *file;
    bool is_webm;
} encoder;

/* `file` must not be a pipe or a device, and must outlive the encoder. Call encoder_close() whether
 * or not this succeeds. */
bool encoder_start(encoder *e, const output_file *file, bool is_webm, const zoom_plan *plan,
                   failure *why);
bool encoder_write(encoder *e, const void *bytes, size_t size, failure *why);
/* Succeeds only if the video is whole. Whatever ffmpeg said is then passed on as a warning. */
bool encoder_finish(encoder *e, reporter *log, failure *why);
void encoder_close(encoder *e);
