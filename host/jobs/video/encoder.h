/* An ffmpeg process that turns raw frames into a video file. */
#pragma once

#include "base/os/file.h"
#include "base/os/process.h"
#include "base/reporter.h"
#include "jobs/video/video_format.h"

typedef struct {
    process ffmpeg;
    const output_file *file;
    const video_format *format;
} encoder;

/* Asks ffmpeg which of its encoders can write the format, and fails if none can. */
bool find_encoder(const video_format *f, reporter *watcher, const char **name, failure *why);

/* `file` must not be a pipe or a device. It and the format must outlive the encoder. Call
 * encoder_close() whether or not these succeed. */
bool encoder_start(encoder *e, const video_format *f, const char *name, const output_file *file,
                   failure *why);
/* This one takes no frames, but joins the videos that the file at `list` names. */
bool encoder_start_joining(encoder *e, const video_format *f, const char *list,
                           const output_file *file, failure *why);
bool encoder_write(encoder *e, const void *bytes, size_t size, failure *why);
/* Succeeds only if the video is whole. Whatever ffmpeg said is then passed on as a warning. */
bool encoder_finish(encoder *e, reporter *log, failure *why);
void encoder_close(encoder *e);
