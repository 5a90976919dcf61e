#include "jobs/video/video.h"

#include "base/os/durable.h"
#include "base/text.h"
#include "codecs/picture_file.h"
#include "codecs/png_text.h"
#include "jobs/video/encoder.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct video {
    zoom_plan plan;
    buffer path;
    output_file file;    /* never opened for a folder */
    output_file scratch; /* holds the video until it is whole, if `file` is a pipe or a device */
    encoder encoder;
    bool resumes, made_folder;
    reporter watcher;
};

static bool open_scratch(output_file *scratch, failure *why) {
    buffer path = {0};
    bool ok = make_scratch_file(&path, why);
    if (ok) {
        ok = output_open(scratch, path.data, why);
        remove_path(path.data); /* It is never committed, so it needs no name. */
    }
    buffer_free(&path);
    return ok;
}

static bool open_video(video *v, failure *why) {
    TRY(output_open(&v->file, v->path.data, why));
    if (output_is_terminal(&v->file))
        return REFUSE(why, "a video cannot go to a terminal; redirect it, or give a file");
    /* A video is finished by going back to its start, which a pipe does not allow. */
    if (v->file.is_device)
        TRY(open_scratch(&v->scratch, why));
    return encoder_start(&v->encoder, v->file.is_device ? &v->scratch : &v->file,
                         ends_with(v->path.data, ".webm"), &v->plan, why);
}

static bool open_folder(video *v, failure *why) {
    static const char *const files[] = {".png", ".gif", ".avi", ".mov", ".mkv", ".mpg", ".m4v"};
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (ends_with(v->path.data, files[i]))
            return REFUSE(why, "it takes an .mp4, a .webm or a folder here, not a %s", files[i]);
    return ensure_folder(v->path.data, &v->made_folder) ||
           REFUSE(why, "cannot write to the folder '%s': %s", v->path.data, strerror(errno));
}

video *video_open(const char *path, const zoom_plan *plan, bool resumes, reporter *watcher,
                  failure *why) {
    video *v = allocate(1, sizeof *v, why);
    if (!v)
        return NULL;
    *v = (video){.plan = *plan, .resumes = resumes, .watcher = {.parent = watcher}};
    buffer_printf(&v->path, "%s", path);
    while (v->path.size > 1 && v->path.data[v->path.size - 1] == '/')
        buffer_truncate(&v->path, v->path.size - 1);
    const bool is_video =
        ends_with(path, ".mp4") || ends_with(path, ".webm") || is_standard_stream(path);
    bool (*open_target)(video *, failure *) = is_video ? open_video : open_folder;
    if (buffer_is_whole(&v->path, why) && open_target(v, why))
        return v;
    prefix_failure(why, "-o/--output");
    video_close(v);
    return NULL;
}

const char *video_path(const video *v) {
    return v->file.is_standard ? NULL : v->path.data;
}

static bool name_frame(const video *v, uint32_t frame, buffer *path, failure *why) {
    buffer_truncate(path, 0);
    buffer_printf(path, "%s/%06u.png", v->path.data, frame);
    return buffer_is_whole(path, why);
}

/* A power cut can leave a frame that was not yet synced with only its start. */
static bool has_png_end(FILE *stream) {
    static const char wanted[] = "IEND\xae\x42\x60\x82";
    char found[sizeof wanted - 1];
    return !fseek(stream, -(long)sizeof found, SEEK_END) && fread(found, sizeof found, 1, stream) &&
           !memcmp(found, wanted, sizeof found);
}

static bool shows_location(const char *path, const char *location) {
    failure ignored;
    buffer text = {0};
    FILE *stream = open_stream(path, "rb");
    const bool is_same = stream && !fseek(stream, PNG_SIGNATURE_SIZE, SEEK_SET) &&
                         read_png_location(stream, &text, &ignored) &&
                         !strcmp(buffer_text(&text), location) && has_png_end(stream);
    if (stream)
        fclose(stream);
    buffer_free(&text);
    return is_same;
}

bool video_add(video *v, uint32_t frame, const rgb8 *pixels, const char *location, failure *why) {
    if (v->file.path)
        return encoder_write(&v->encoder, pixels,
                             (size_t)v->plan.width * v->plan.height * sizeof *pixels, why);
    buffer path = {0};
    output_file file = {0};
    bool ok = name_frame(v, frame, &path, why);
    ok = ok && ((v->resumes && shows_location(path.data, location)) ||
                (output_open(&file, path.data, why) &&
                 write_png(&file, v->plan.width, v->plan.height, copy_pixel_row,
                           &(pixel_rows){pixels, v->plan.width}, location, &v->watcher, why) &&
                 output_commit(&file, why)));
    output_close(&file);
    buffer_free(&path);
    return ok;
}

static bool send_scratch(video *v, failure *why) {
    mapped_file whole;
    TRY(output_map(&v->scratch, &whole, why));
    const bool ok = output_write(&v->file, whole.bytes, whole.size, why);
    unmap_file(&whole);
    return ok;
}

bool video_finish(video *v, failure *why) {
    if (!v->file.path)
        return true;
    TRY(encoder_finish(&v->encoder, &v->watcher, why));
    if (v->file.is_device)
        TRY(send_scratch(v, why));
    return output_commit(&v->file, why);
}

bool video_sync(const video *v, failure *why) {
    if (v->file.path)
        return sync_output(&v->file, why);
    buffer path = {0};
    bool ok = true;
    for (uint32_t frame = 0; ok && frame < v->plan.frames; frame++) {
        ok = name_frame(v, frame, &path, why);
        ok = ok && sync_file(path.data, why);
    }
    ok = ok && sync_folder_of(buffer_text(&path), why);
    buffer_free(&path);
    /* The folder's own name may be new too. */
    return ok && sync_folder_of(v->path.data, why);
}

void video_close(video *v) {
    if (!v)
        return;
    encoder_close(&v->encoder);
    output_close(&v->scratch);
    output_close(&v->file);
    if (v->made_folder)
        remove_path(v->path.data); /* which succeeds only if no frame was written */
    buffer_free(&v->path);
    free(v);
}
