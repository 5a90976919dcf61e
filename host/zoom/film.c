#include "zoom/film.h"

#include "base/text.h"
#include "formats/png_text.h"
#include "image/png_file.h"
#include "zoom/encoder.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct film {
    schedule plan;
    buffer path;
    buffer partial;              /* the video until it is whole; empty for a folder */
    output_file standard_output; /* if the video goes there */
    process encoder;
    bool resumes, made_folder;
    reporter watcher;
};

static bool open_video(film *f, failure *why) {
    output_file probe;
    const bool is_writable = output_open(&probe, f->path.data, why);
    output_close(&probe);
    buffer_printf(&f->partial, "%s.partial", f->path.data);
    if (!is_writable || !buffer_is_whole(&f->partial, why))
        return false;
    remove(f->partial.data); /* A killed run's ffmpeg may still be writing to it. */
    return encoder_start(&f->encoder, f->partial.data, ends_with(f->path.data, ".webm"), &f->plan,
                         why);
}

/* An .mp4 is finished by going back to its start, which a pipe does not allow. */
static bool open_piped_video(film *f, failure *why) {
    if (!output_open(&f->standard_output, f->path.data, why))
        return false;
    if (output_is_terminal(&f->standard_output))
        return REFUSE(why, "a video cannot go to a terminal; redirect it, or give a file");
    return make_scratch_file(&f->partial, why) &&
           encoder_start(&f->encoder, f->partial.data, false, &f->plan, why);
}

static bool open_folder(film *f, failure *why) {
    static const char *const files[] = {".png", ".gif", ".avi", ".mov", ".mkv", ".mpg", ".m4v"};
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (ends_with(f->path.data, files[i]))
            return REFUSE(why, "it takes an .mp4, a .webm or a folder here, not a %s", files[i]);
    return ensure_folder(f->path.data, &f->made_folder) ||
           REFUSE(why, "cannot write to the folder '%s': %s", f->path.data, strerror(errno));
}

film *film_open(const char *path, const schedule *plan, bool resumes, reporter *watcher,
                failure *why) {
    film *f = allocate(1, sizeof *f, why);
    if (!f)
        return NULL;
    *f = (film){.plan = *plan, .resumes = resumes, .watcher = {.parent = watcher}};
    buffer_printf(&f->path, "%s", path);
    while (f->path.size > 1 && f->path.data[f->path.size - 1] == '/')
        buffer_truncate(&f->path, f->path.size - 1);
    const bool is_video = ends_with(path, ".mp4") || ends_with(path, ".webm");
    bool (*open_film)(film *, failure *) = is_video ? open_video : open_folder;
    if (is_standard_stream(path))
        open_film = open_piped_video;
    if (buffer_is_whole(&f->path, why) && open_film(f, why))
        return f;
    prefix_failure(why, "-o/--output");
    film_close(f);
    return NULL;
}

const char *film_path(const film *f) {
    return f->standard_output.path ? NULL : f->path.data;
}

static bool shows_location(const char *path, const char *location) {
    failure ignored;
    buffer text = {0};
    FILE *stream = fopen(path, "rb");
    const bool is_same = stream && !fseek(stream, PNG_SIGNATURE_SIZE, SEEK_SET) &&
                         read_png_location(stream, &text, &ignored) &&
                         !strcmp(buffer_text(&text), location);
    if (stream)
        fclose(stream);
    buffer_free(&text);
    return is_same;
}

bool film_add(film *f, uint32_t frame, const rgb8 *pixels, const char *location, failure *why) {
    if (f->partial.data)
        return encoder_write(&f->encoder, pixels,
                             (size_t)f->plan.width * f->plan.height * sizeof *pixels, why);
    buffer path = {0};
    output_file file = {0};
    buffer_printf(&path, "%s/%06u.png", f->path.data, frame);
    const bool ok = buffer_is_whole(&path, why) &&
                    ((f->resumes && shows_location(path.data, location)) ||
                     (output_open(&file, path.data, why) &&
                      write_png(&file, f->plan.width, f->plan.height, copy_pixel_row,
                                &(pixel_rows){pixels, f->plan.width}, location, &f->watcher, why) &&
                      output_commit(&file, why)));
    output_close(&file);
    buffer_free(&path);
    return ok;
}

bool film_finish(film *f, failure *why) {
    if (!f->partial.data)
        return true;
    if (!encoder_finish(&f->encoder, why))
        return false;
    if (f->standard_output.path)
        return output_copy(&f->standard_output, f->partial.data, why);
    return !rename(f->partial.data, f->path.data) ||
           FAIL(why, ESC_ERROR_IO, "cannot write '%s': %s", f->path.data, strerror(errno));
}

void film_close(film *f) {
    if (!f)
        return;
    process_close(&f->encoder);
    output_close(&f->standard_output);
    if (f->partial.data)
        remove(f->partial.data);
    if (f->made_folder)
        remove(f->path.data); /* which succeeds only if no frame was written */
    buffer_free(&f->partial);
    buffer_free(&f->path);
    free(f);
}
