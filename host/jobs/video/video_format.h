/* The kinds of video that can be written. */
#pragma once

#include "base/os/file.h"

/* As in the option. */
typedef enum {
    CODEC_AUTO,
    CODEC_H264,
    CODEC_HEVC,
    CODEC_AV1,
    CODEC_VP9,
    CODEC_PRORES,
    CODEC_GIF,
    CODEC_PNG
} video_codec;

typedef struct {
    const char *extension, *muxer;
    video_codec usual;
    uint32_t codecs; /* a bit for each that it can hold */
    bool (*is_whole)(const mapped_file *file);
} video_container;

typedef struct {
    uint32_t width, height, frames;
    double fps;
    const video_container *container; /* NULL for a folder of PNGs */
    video_codec codec;
    uint32_t bit_depth;
    uint32_t quality; /* from 1 to 100 */
} video_format;

enum { USUAL_QUALITY = 95 };

/* Also refuses a size that is too large for a video. */
bool count_frames(double seconds, double fps, uint32_t width, uint32_t height, uint32_t *frames,
                  failure *why);
/* Sets the container from the output's name, and the codec and a `bit_depth` of 0 to its usual
 * ones. Refuses those that do not go together. */
bool choose_video_format(const char *path, video_format *f, failure *why);
const char *codec_name(video_codec codec);

/* Whether its frames come with 16 bits a part. */
static inline bool format_has_words(const video_format *f) {
    return f->bit_depth > 8;
}

static inline size_t frame_size(const video_format *f) {
    return (size_t)f->width * f->height * (format_has_words(f) ? 6 : 3);
}

/* The constant rate factor that its quality stands for, if the codec has one. */
double rate_factor(const video_format *f);
/* About how large a fractal's video comes out, in bytes. */
double likely_size(const video_format *f);
