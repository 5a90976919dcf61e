#include "jobs/video/encoder.h"

#include "base/os/system.h"
#include "base/text.h"
#include "jobs/video/ffmpeg_arguments.h"

#include <errno.h>
#include <string.h>

static bool start_ffmpeg(process *p, const char *const *arguments, failure *why) {
    const int error = process_start(p, arguments);
    return !error ||
           FAIL(why, ESC_ERROR_IO,
                "a video needs the ffmpeg program, which cannot be started (%s); install it "
                "(" INSTALL_COMMAND " ffmpeg), or give -o a folder for numbered PNGs",
                strerror(error));
}

static bool list_encoders(buffer *list, reporter *watcher, failure *why) {
    static const char *const arguments[] = {"ffmpeg", "-hide_banner", "-encoders", NULL};
    enum { MOST_WAITS = 100 };
    process ffmpeg;
    bool ok = start_ffmpeg(&ffmpeg, arguments, why);
    for (int waits = 0; ok && waits < MOST_WAITS && !process_has_ended(&ffmpeg, 0.05); waits++)
        ok = report_progress(watcher, 0, why);
    if (ok && process_has_ended(&ffmpeg, 0) && !fseek(ffmpeg.messages, 0, SEEK_SET))
        ok = read_stream(ffmpeg.messages, MAX_TEXT_SIZE, list, why);
    process_close(&ffmpeg);
    return ok;
}

/* Something that stands in for ffmpeg may give no list, and is then simply tried. */
static bool is_listed(const char *list, const char *name) {
    char word[32];
    format_text(word, sizeof word, " %s  ", name);
    return !strstr(list, "Encoders:") || strstr(list, word);
}

bool find_encoder(const video_format *f, reporter *watcher, const char **name, failure *why) {
    buffer list = {0};
    const bool ok = list_encoders(&list, watcher, why);
    size_t index = 0;
    while (encoder_at(f, index) && !is_listed(buffer_text(&list), encoder_at(f, index)))
        index++;
    buffer_free(&list);
    TRY(ok);
    *name = encoder_at(f, index);
    return *name || FAIL(why, ESC_ERROR_IO,
                         "this ffmpeg cannot write %s, as it lacks the encoder %s; install another "
                         "build of it, or choose another --codec or kind of file",
                         codec_name(f->codec), encoder_at(f, 0));
}

bool encoder_start(encoder *e, const video_format *f, const char *name, const output_file *file,
                   failure *why) {
    ffmpeg_arguments arguments;
    *e = (encoder){.file = file, .format = f};
    bool ok = encoding_arguments(f, name, file, &arguments, why);
    ok = ok && start_ffmpeg(&e->ffmpeg, arguments.words, why);
    buffer_free(&arguments.text);
    return ok;
}

bool encoder_start_joining(encoder *e, const video_format *f, const char *list,
                           const output_file *file, failure *why) {
    ffmpeg_arguments arguments;
    *e = (encoder){.file = file, .format = f};
    bool ok = joining_arguments(f, list, file, &arguments, why);
    ok = ok && start_ffmpeg(&e->ffmpeg, arguments.words, why);
    buffer_free(&arguments.text);
    return ok;
}

enum { MOST_SAID = 600 };

/* Reads what ffmpeg printed as one line, and keeps its end, which is where a reason would be.
 * SVT-AV1 chats whatever ffmpeg's own level is. */
static void read_messages(FILE *messages, char said[MOST_SAID]) {
    buffer all = {0};
    rewind(messages);
    for (char line[MOST_SAID]; fgets(line, sizeof line, messages);) {
        const char *start = line + strspn(line, " ");
        const int length = (int)strcspn(start, "\r\n");
        if (length && !starts_with(start, "Svt[info]") && !starts_with(start, "Svt[warn]"))
            buffer_printf(&all, "%s%.*s", all.size ? "; " : "", length, start);
    }
    format_text(said, MOST_SAID, "%s", buffer_text(&all) + all.size - MIN(all.size, MOST_SAID - 1));
    buffer_free(&all);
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
    const bool is_whole = e->format->container->is_whole(&video);
    unmap_file(&video);
    if (!is_whole)
        return FAIL(why, ESC_ERROR_IO, "ffmpeg left the video unfinished: %s", reason_in(said));
    if (*said)
        report(log, ESC_LOG_WARNING, "ffmpeg finished the video, but said: %s", said);
    return true;
}

void encoder_close(encoder *e) {
    process_close(&e->ffmpeg);
    *e = (encoder){0};
}
