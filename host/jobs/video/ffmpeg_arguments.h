/* The command lines that ffmpeg is given. */
#pragma once

#include "jobs/video/video_format.h"

enum { MOST_ARGUMENTS = 64 };

/* Free `text` once it has been used. */
typedef struct {
    const char *words[MOST_ARGUMENTS]; /* which end with NULL */
    buffer text;
} ffmpeg_arguments;

/* Each of ffmpeg's encoders that can write the format in turn, the best first, and then NULL. */
const char *encoder_at(const video_format *f, size_t index);

/* For turning raw frames on its input into the temporary file of `file`. */
bool encoding_arguments(const video_format *f, const char *encoder, const output_file *file,
                        ffmpeg_arguments *out, failure *why);
/* For joining the videos that the file at `list` names, without encoding them again. */
bool joining_arguments(const video_format *f, const char *list, const output_file *file,
                       ffmpeg_arguments *out, failure *why);
