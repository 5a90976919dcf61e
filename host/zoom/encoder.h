/* An ffmpeg process that turns raw frames into a video file. */
#pragma once

#include "zoom/schedule.h"

#include <sys/types.h>

typedef struct {
    pid_t process; /* 0 once it has ended */
    int input;
    FILE *messages;
} encoder;

bool encoder_start(encoder *e, const char *path, bool is_webm, const schedule *plan, failure *why);
bool encoder_write(encoder *e, const void *bytes, size_t size, failure *why);
bool encoder_finish(encoder *e, failure *why);
/* Ends the process if it is still running. */
void encoder_close(encoder *e);
