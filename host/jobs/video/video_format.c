#include "jobs/video/video_format.h"

#include "base/text.h"
#include "jobs/video/container.h"

#include <math.h>

enum { MAX_FRAME_SIDE = 16384, MAX_FRAMES = 999999 };

typedef struct {
    const char *name;
    uint32_t usual_depth, other_depth;
    double usual_factor, worst_factor; /* the rate factors at USUAL_QUALITY and at 1 */
    double bytes_a_pixel;              /* at that quality and the usual depth */
} codec_spec;

static const codec_spec codecs[] = {
    [CODEC_H264] = {"h264", 8, 10, 17, 51, 0.15},    [CODEC_HEVC] = {"hevc", 10, 8, 17, 51, 0.12},
    [CODEC_AV1] = {"av1", 10, 8, 22, 63, 0.12},      [CODEC_VP9] = {"vp9", 8, 10, 24, 63, 0.15},
    [CODEC_PRORES] = {"prores", 10, 10, 0, 0, 0.55}, [CODEC_GIF] = {"gif", 8, 8, 0, 0, 0.7},
    [CODEC_PNG] = {"png", 8, 16, 0, 0, 1.5},
};

#define FOR_WEB (1U << CODEC_VP9 | 1U << CODEC_AV1)
#define OF_MPEG (1U << CODEC_H264 | 1U << CODEC_HEVC)

static const video_container containers[] = {
    {".mp4", "mp4", CODEC_H264, OF_MPEG | FOR_WEB, is_whole_mp4},
    {".webm", "webm", CODEC_VP9, FOR_WEB, is_whole_matroska},
    {".mkv", "matroska", CODEC_H264, OF_MPEG | FOR_WEB | 1U << CODEC_PRORES, is_whole_matroska},
    {".mov", "mov", CODEC_PRORES, OF_MPEG | 1U << CODEC_PRORES, is_whole_mp4},
    {".gif", "gif", CODEC_GIF, 1U << CODEC_GIF, is_whole_gif},
};

bool count_frames(double seconds, double fps, uint32_t width, uint32_t height, uint32_t *frames,
                  failure *why) {
    const double count = round(seconds * fps);
    if (count < 1 || count > MAX_FRAMES)
        return REFUSE(why, "--seconds times --fps must come to between 1 and %d frames",
                      MAX_FRAMES);
    if (MAX(width, height) > MAX_FRAME_SIDE)
        return REFUSE(why, "--size takes at most %d pixels a side in a video", MAX_FRAME_SIDE);
    *frames = (uint32_t)count;
    return true;
}

const char *codec_name(video_codec codec) {
    return codecs[codec].name;
}

static bool find_container(const char *path, video_format *f, failure *why) {
    static const char *const others[] = {".png", ".avi", ".mpg", ".m4v"};
    f->container = is_standard_stream(path) ? containers : NULL;
    for (size_t i = 0; i < COUNT_OF(containers); i++)
        f->container = ends_with(path, containers[i].extension) ? &containers[i] : f->container;
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (ends_with(path, others[i]))
            return REFUSE(why,
                          "-o/--output takes an .mp4, .webm, .mkv, .mov or .gif file or a folder "
                          "here, not a %s",
                          others[i]);
    return true;
}

bool choose_video_format(const char *path, video_format *f, failure *why) {
    enum { MOST_GIF_FPS = 50, LEAST_HEVC_SIDE = 16 };
    TRY(find_container(path, f, why));
    if (f->codec != CODEC_AUTO && !(f->container && f->container->codecs >> f->codec & 1))
        return REFUSE(why, "%s cannot hold --codec %s; an .mkv file holds any",
                      f->container ? f->container->extension : "a folder of PNGs",
                      codec_name(f->codec));
    if (f->codec == CODEC_AUTO)
        f->codec = f->container ? f->container->usual : CODEC_PNG;
    if (f->codec == CODEC_GIF && f->fps > MOST_GIF_FPS)
        return REFUSE(why, "a .gif file takes at most --fps %d, as players slow down faster ones",
                      MOST_GIF_FPS);
    if (f->codec == CODEC_HEVC && MIN(f->width, f->height) < LEAST_HEVC_SIDE)
        return REFUSE(why, "--size takes at least %d pixels a side for hevc", LEAST_HEVC_SIDE);
    const codec_spec *c = &codecs[f->codec];
    f->bit_depth = f->bit_depth ? f->bit_depth : c->usual_depth;
    if (f->bit_depth == c->usual_depth || f->bit_depth == c->other_depth)
        return true;
    if (c->usual_depth == c->other_depth)
        return REFUSE(why, "--bit-depth takes only %u for %s", c->usual_depth, c->name);
    return REFUSE(why, "--bit-depth takes %u or %u for %s", c->usual_depth, c->other_depth,
                  c->name);
}

double rate_factor(const video_format *f) {
    const codec_spec *c = &codecs[f->codec];
    const double worse = (double)USUAL_QUALITY - f->quality;
    if (worse < 0)
        return round(c->usual_factor * (1 + worse / 10));
    return round(c->usual_factor +
                 (c->worst_factor - c->usual_factor) * worse / (USUAL_QUALITY - 1));
}

double likely_size(const video_format *f) {
    const double factors_a_halving = 7, of_words = f->bit_depth == 16 ? 3 : 1;
    const codec_spec *c = &codecs[f->codec];
    const double of_quality = exp2((c->usual_factor - rate_factor(f)) / factors_a_halving);
    return c->bytes_a_pixel * of_words * of_quality * f->width * f->height * f->frames;
}
