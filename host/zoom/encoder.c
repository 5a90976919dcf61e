#include "zoom/encoder.h"

#include "base/system.h"
#include "base/text.h"

#include <errno.h>
#include <string.h>

/* Players want 4:2:0, which needs even sides, and they guess at colours that are not labelled.
 * From version 7.1, ffmpeg takes the labels from the frames, and not from its options. */
static const char to_bt709[] =
    "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709:out_range=tv,format=yuv420p,"
    "setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv";

bool encoder_start(process *ffmpeg, const char *path, bool is_webm, const zoom_plan *plan,
                   failure *why) {
    char size[32], rate[NUMBER_TEXT_SIZE];
    buffer target = {0};
    format_text(size, sizeof size, "%ux%u", plan->width, plan->height);
    /* The prefix keeps any name from passing for an option or a protocol. */
    buffer_printf(&target, "file:%s", path);
    // clang-format off
    const char *const arguments[] = {
        "ffmpeg", "-loglevel", "error", "-y",
        "-f", "rawvideo", "-pixel_format", "rgb24", "-video_size", size,
        "-framerate", format_number(plan->settings.fps, rate), "-i", "pipe:0",
        "-vf", to_bt709, "-colorspace", "bt709", "-color_primaries", "bt709",
        "-color_trc", "iec61966-2-1", "-color_range", "tv",
        "-c:v", is_webm ? "libvpx-vp9" : "libx264", "-crf", is_webm ? "24" : "17",
        is_webm ? "-b:v" : "-movflags", is_webm ? "0" : "+faststart",
        is_webm ? "-cpu-used" : "-preset", is_webm ? "4" : "veryfast",
        "-f", is_webm ? "webm" : "mp4", buffer_text(&target), NULL};
    // clang-format on
    const int error = target.lacked_memory ? ENOMEM : process_start(ffmpeg, arguments);
    buffer_free(&target);
    return !error ||
           FAIL(why, ESC_ERROR_IO,
                "a video needs the ffmpeg program, which cannot be started (%s); install it "
                "(" INSTALL_COMMAND " ffmpeg), or give -o a folder for numbered PNGs",
                strerror(error));
}

/* It says nothing unless something is wrong, and some of its versions still exit with 0 then. */
bool encoder_finish(process *ffmpeg, failure *why) {
    char line[300] = "it gave no reason";
    const bool ended_well = process_finish(ffmpeg);
    rewind(ffmpeg->messages);
    return (!fgets(line, sizeof line, ffmpeg->messages) && ended_well) ||
           FAIL(why, ESC_ERROR_IO, "ffmpeg failed: %.*s", (int)strcspn(line, "\n"), line);
}

bool encoder_write(process *ffmpeg, const void *bytes, size_t size, failure *why) {
    return process_write(ffmpeg, bytes, size) ||
           (encoder_finish(ffmpeg, why) && FAIL(why, ESC_ERROR_IO, "ffmpeg stopped reading"));
}
