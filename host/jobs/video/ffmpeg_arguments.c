#include "jobs/video/ffmpeg_arguments.h"

#include "base/text.h"
#include "jobs/video/container.h"

#include <math.h>
#include <string.h>

static const struct {
    video_codec codec;
    uint32_t least_side;
    const char *name, *settings;
} encoders[] = {
    {CODEC_H264, 1, "libx264", "-preset veryfast"},
    {CODEC_HEVC, 1, "libx265", "-preset faster -x265-params log-level=error"},
    {CODEC_AV1, 64, "libsvtav1", "-preset 8"},
    {CODEC_AV1, 1, "libaom-av1", "-b:v 0 -cpu-used 6 -row-mt 1"},
    {CODEC_VP9, 1, "libvpx-vp9", "-b:v 0 -cpu-used 4"},
    {CODEC_PRORES, 1, "prores_ks", "-vendor apl0"},
    {CODEC_GIF, 1, "gif", "-loop 0"},
};

const char *encoder_at(const video_format *f, size_t index) {
    for (size_t i = 0; i < COUNT_OF(encoders); i++)
        if (encoders[i].codec == f->codec && MIN(f->width, f->height) >= encoders[i].least_side &&
            !index--)
            return encoders[i].name;
    return NULL;
}

/* In `text`, each argument ends with a NUL. */
PRINTF_LIKE(2, 3) static void add_words(buffer *text, const char *format, ...) {
    const size_t start = text->size;
    va_list values;
    va_start(values, format);
    buffer_vprintf(text, format, values);
    va_end(values);
    buffer_append(text, " ", 1);
    for (size_t i = start; i < text->size; i++)
        if (text->data[i] == ' ')
            text->data[i] = '\0';
}

/* Proxy, LT, standard, HQ and 4444. */
static uint32_t prores_profile(const video_format *f) {
    static const uint32_t least_qualities[] = {30, 60, 85, 98};
    uint32_t profile = 0;
    while (profile < COUNT_OF(least_qualities) && f->quality >= least_qualities[profile])
        profile++;
    return profile;
}

static const char *pixel_format(const video_format *f) {
    if (f->codec == CODEC_PRORES)
        return prores_profile(f) == 4 ? "yuv444p10le" : "yuv422p10le";
    return format_has_words(f) ? "yuv420p10le" : "yuv420p";
}

/* Players want 4:2:0, which needs even sides, and they guess at colours that are not labelled.
 * From version 7.1, ffmpeg takes the labels from the frames, and not from its options. */
static void add_video_settings(const video_format *f, buffer *text) {
    add_words(
        text,
        "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709:out_range=tv,format=%s,"
        "setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv",
        pixel_format(f));
    if (f->codec == CODEC_PRORES)
        add_words(text, "-profile:v %u", prores_profile(f));
    else
        add_words(text, "-crf %.0f", rate_factor(f));
}

/* A palette for the whole video would make ffmpeg hold every frame. An ordered dither stays still.
 */
static void add_gif_settings(const video_format *f, buffer *text) {
    const double colors = fmin(fmax(256.0 * f->quality / USUAL_QUALITY, 4), 256);
    add_words(text,
              "-vf split[a][b];[a]palettegen=stats_mode=single:max_colors=%.0f[p];"
              "[b][p]paletteuse=new=1:dither=bayer:bayer_scale=4",
              colors);
}

/* The prefix keeps any name from passing for an option or a protocol. */
static void add_output(const video_format *f, const output_file *file, buffer *text) {
    const bool is_of_mp4 = f->container->is_whole == is_whole_mp4;
    if (f->codec != CODEC_GIF)
        add_words(
            text,
            "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv");
    /* Apple's players know HEVC only by this tag. */
    if (is_of_mp4)
        add_words(text, "-movflags +faststart%s", f->codec == CODEC_HEVC ? " -tag:v hvc1" : "");
    add_words(text, "-f %s", f->container->muxer);
    buffer_printf(text, "file:");
    output_path_for_others(file, text);
    buffer_append(text, "", 1);
}

static bool list_words(ffmpeg_arguments *out, failure *why) {
    size_t count = 0;
    TRY(buffer_is_whole(&out->text, why));
    for (size_t at = 0; at < out->text.size; at += strlen(out->text.data + at) + 1) {
        assert(count + 1 < MOST_ARGUMENTS);
        out->words[count++] = out->text.data + at;
    }
    return true;
}

#define QUIET_FFMPEG "ffmpeg -loglevel error -xerror -y"

bool encoding_arguments(const video_format *f, const char *encoder, const output_file *file,
                        ffmpeg_arguments *out, failure *why) {
    char rate[NUMBER_TEXT_SIZE];
    *out = (ffmpeg_arguments){0};
    add_words(&out->text,
              QUIET_FFMPEG
              " -f rawvideo -pixel_format %s -video_size %ux%u -framerate %s -i pipe:0",
              format_has_words(f) ? "rgb48be" : "rgb24", f->width, f->height,
              format_number(f->fps, rate));
    for (size_t i = 0; i < COUNT_OF(encoders); i++)
        if (!strcmp(encoders[i].name, encoder))
            add_words(&out->text, "-c:v %s %s", encoder, encoders[i].settings);
    if (f->codec == CODEC_GIF)
        add_gif_settings(f, &out->text);
    else
        add_video_settings(f, &out->text);
    add_output(f, file, &out->text);
    return list_words(out, why);
}

bool joining_arguments(const video_format *f, const char *list, const output_file *file,
                       ffmpeg_arguments *out, failure *why) {
    *out = (ffmpeg_arguments){0};
    add_words(&out->text, QUIET_FFMPEG " -f concat -i");
    buffer_printf(&out->text, "file:%s", list);
    buffer_append(&out->text, "", 1);
    add_words(&out->text, "-c copy");
    add_output(f, file, &out->text);
    return list_words(out, why);
}
