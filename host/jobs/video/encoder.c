#include "jobs/video/encoder.h"

#include "base/os/system.h"
#include "base/text.h"
#include "jobs/video/container.h"

#include <errno.h>
#include <string.h>

/* Players want 4:2:0, which needs even sides, and they guess at colours that are not labelled.
 * From version 7.1, ffmpeg takes the labels from the frames, and not from its options. */
static const char to_bt709[] =
    "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709:out_range=tv,format=yuv420p,"
    "setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv";

bool encoder_start(encoder *e, const output_file *file, bool is_webm, const zoom_plan *plan,
                   failure *why) {
    char size[32], rate[NUMBER_TEXT_SIZE];
    buffer target = {0};
    *e = (encoder){.file = file, .is_webm = is_webm};
    format_text(size, sizeof size, "%ux%u", plan->width, plan->height);
    /* The prefix keeps any name from passing for an option or a protocol. */
    buffer_printf(&target, "file:");
    output_path_for_others(file, &target);
    // clang-format off
    const char *const arguments[] = {
        "ffmpeg", "-loglevel", "error", "-xerror", "-y",
        "-f", "rawvideo", "-pixel_format", "rgb24", "-video_size", size,
        "-framerate", format_number(plan->settings.fps, rate), "-i", "pipe:0",
        "-vf", to_bt709, "-colorspace", "bt709", "-color_primaries", "bt709",
        "-color_trc", "iec61966-2-1", "-color_range", "tv",
        "-c:v", is_webm ? "libvpx-vp9" : "libx264", "-crf", is_webm ? "24" : "17",
        is_webm ? "-b:v" : "-movflags", is_webm ? "0" : "+faststart",
        is_webm ? "-cpu-used" : "-preset", is_webm ? "4" : "veryfast",
        "-f", is_webm ? "webm" : "mp4", buffer_text(&target), NULL};
    // clang-format on
    const int error = target.lacked_memory ? ENOMEM : process_start(&e->ffmpeg, arguments);
    buffer_free(&target);
    return !error ||
           FAIL(why, ESC_ERROR_IO,
                "a video needs the ffmpeg program, which cannot be started (%s); install it "
                "(" INSTALL_COMMAND " ffmpeg), or give -o a folder for numbered PNGs",
                strerror(error));
}

enum { MOST_SAID = 600 };

/* Reads the end of what ffmpeg printed, which is where a reason would be, as one line. */
static void read_messages(FILE *messages, char said[MOST_SAID]) {
    if (fseek(messages, 1 - MOST_SAID, SEEK_END))
        rewind(messages);
    size_t size = 0;
    said[0] = '\0';
    for (char line[MOST_SAID]; size < MOST_SAID && fgets(line, sizeof line, messages);) {
        const char *start = line + strspn(line, " ");
        const int length = (int)strcspn(start, "\r\n");
        if (length)
            size += format_text(said + size, MOST_SAID - size, "%s%.*s", size ? "; " : "", length,
                                start);
    }
}

static const char *reason_in(const char *said) {
    return *said ? said : "it gave no reason";
}

static bool wait_for_success(encoder *e, char said[MOST_SAID], failure *why) {
    const int status = process_finish(&e->ffmpeg);
    read_messages(e->ffmpeg.messages, said);
    if (status == PROCESS_LOST)
        return FAIL(why, ESC_ERROR_IO, "ffmpeg failed: it was killed");
    return !status ||
           FAIL(why, ESC_ERROR_IO, "ffmpeg failed with status %d: %s", status, reason_in(said));
}

bool encoder_write(encoder *e, const void *bytes, size_t size, failure *why) {
    char said[MOST_SAID];
    if (process_write(&e->ffmpeg, bytes, size))
        return true;
    TRY(wait_for_success(e, said, why));
    return FAIL(why, ESC_ERROR_IO, "ffmpeg stopped reading: %s", reason_in(said));
}

bool encoder_finish(encoder *e, reporter *log, failure *why) {
    char said[MOST_SAID];
    mapped_file video;
    TRY(wait_for_success(e, said, why));
    /* Some versions exit with 0 although the disk filled up as they ended the file. */
    TRY(output_map(e->file, &video, why));
    const bool is_whole = e->is_webm ? is_whole_webm(&video) : is_whole_mp4(&video);
    unmap_file(&video);
    if (!is_whole)
        return FAIL(why, ESC_ERROR_IO, "ffmpeg left the video unfinished: %s", reason_in(said));
    if (*said)
        report(log, ESC_LOG_WARNING, "ffmpeg finished the video, but said: %s", said);
    return true;
}

void encoder_close(encoder *e) {
    process_close(&e->ffmpeg);
}
