#include "jobs/video/video.h"

#include "base/os/cache_folder.h"
#include "base/os/durable.h"
#include "base/text.h"
#include "codecs/picture_file.h"
#include "codecs/png_text.h"
#include "jobs/video/encoder.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { LEAST_PART_FRAMES = 90 };

struct video {
    video_format format;
    video_target target;
    buffer path;         /* The target's is not used after opening. */
    output_file file;    /* never opened for a folder */
    output_file scratch; /* holds the video until it is whole, if `file` is a pipe or a device */
    const char *encoder_name;
    encoder encoder;
    uint32_t parts;
    buffer parts_folder;    /* empty unless it is a file of several parts */
    output_file part;       /* the one that is being encoded */
    buffer piece;           /* the path that name_piece() last made */
    uint32_t added, synced; /* in frames */
    buffer location;        /* of the PNG that name_piece() last named */
    bool made_folder;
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

static bool open_file(video *v, failure *why) {
    TRY(output_open(&v->file, v->path.data, why));
    if (output_is_terminal(&v->file))
        return REFUSE(why, "a video cannot go to a terminal; redirect it, or give a file");
    /* A video is finished by going back to its start, which a pipe does not allow. */
    return !v->file.is_device || open_scratch(&v->scratch, why);
}

static bool open_folder(const char *path, bool *is_new, failure *why) {
    return ensure_folder(path, is_new) ||
           REFUSE(why, "cannot write to the folder '%s': %s", path, strerror(errno));
}

video *video_open(const video_target *target, const video_format *format, reporter *watcher,
                  failure *why) {
    video *v = allocate(1, sizeof *v, why);
    if (!v)
        return NULL;
    *v = (video){.format = *format, .target = *target, .watcher = {.parent = watcher}};
    buffer_printf(&v->path, "%s", target->path);
    while (v->path.size > 1 && v->path.data[v->path.size - 1] == '/')
        buffer_truncate(&v->path, v->path.size - 1);
    bool ok = buffer_is_whole(&v->path, why);
    ok = ok &&
         (format->container ? open_file(v, why) : open_folder(v->path.data, &v->made_folder, why));
    if (!ok)
        prefix_failure(why, "-o/--output");
    ok = ok && (!format->container || find_encoder(format, watcher, &v->encoder_name, why));
    const bool can_be_joined = !v->file.is_device && format->codec != CODEC_GIF;
    v->parts = can_be_joined ? MAX(format->frames / LEAST_PART_FRAMES, 1) : 1;
    if (ok)
        return v;
    video_close(v, false);
    return NULL;
}

const char *video_path(const video *v) {
    return v->file.is_standard ? NULL : v->path.data;
}

uint32_t video_parts(const video *v) {
    return v->parts;
}

static uint32_t part_start(const video *v, uint32_t part) {
    assert(v->parts > 0);
    return (uint32_t)divide_up((uint64_t)part * v->format.frames, v->parts);
}

static uint32_t part_of(const video *v, uint32_t frame) {
    return (uint32_t)((uint64_t)frame * v->parts / v->format.frames);
}

bool video_has_break_at(const video *v, uint32_t frame) {
    return frame && frame < v->format.frames && part_of(v, frame) != part_of(v, frame - 1);
}

/* Parts that were encoded in another way must not be taken for this job's. */
static void append_part_name(const video *v, uint32_t part, buffer *out) {
    buffer_printf(out, "%s-%u-%u-%05u%s", v->encoder_name, v->format.bit_depth, v->format.quality,
                  part, v->format.container->extension);
}

/* Puts in `piece` the path of the file that holds this frame, which is a PNG or a part. Returns the
 * first frame of the next such file. */
static uint32_t name_piece(video *v, uint32_t frame) {
    buffer_truncate(&v->piece, 0);
    if (!v->format.container) {
        buffer_printf(&v->piece, "%s/%06u.png", v->path.data, frame);
        return frame + 1;
    }
    buffer_printf(&v->piece, "%s/", v->parts_folder.data);
    append_part_name(v, part_of(v, frame), &v->piece);
    return part_start(v, part_of(v, frame) + 1);
}

/* A power cut can leave a frame that was not yet synced with only its start. */
static bool has_png_end(FILE *stream) {
    static const char wanted[] = "IEND\xae\x42\x60\x82";
    char found[sizeof wanted - 1];
    return !fseek(stream, -(long)sizeof found, SEEK_END) && fread(found, sizeof found, 1, stream) &&
           !memcmp(found, wanted, sizeof found);
}

static bool locate_frame(video *v, uint32_t frame, failure *why) {
    buffer_truncate(&v->location, 0);
    return v->target.locate(v->target.user, frame, &v->location, why);
}

static bool has_frame(const video *v) {
    enum { DEPTH_AT = 24 };
    failure ignored;
    buffer text = {0};
    FILE *stream = open_stream(v->piece.data, "rb");
    const bool is_same = stream && !fseek(stream, DEPTH_AT, SEEK_SET) &&
                         fgetc(stream) == (int)v->format.bit_depth &&
                         !fseek(stream, PNG_SIGNATURE_SIZE, SEEK_SET) &&
                         read_png_location(stream, &text, &ignored) &&
                         !strcmp(buffer_text(&text), v->location.data) && has_png_end(stream);
    if (stream)
        fclose(stream);
    buffer_free(&text);
    return is_same;
}

static bool has_part(const video *v) {
    mapped_file part = {0};
    const bool is_whole =
        map_file(v->piece.data, &part, &(failure){0}) && v->format.container->is_whole(&part);
    unmap_file(&part);
    return is_whole;
}

bool video_begin(video *v, uint64_t identity, uint32_t *finished, failure *why) {
    if (v->format.container && v->parts > 1) {
        buffer_printf(&v->parts_folder, "%s.parts-%016" PRIx64, v->path.data, identity);
        TRY(buffer_is_whole(&v->parts_folder, why));
        TRY(open_folder(v->parts_folder.data, &(bool){false}, why));
    }
    const uint32_t claimed = part_start(v, MIN(part_of(v, *finished), v->parts - 1));
    uint32_t found = 0;
    while (found < claimed) {
        const uint32_t next = name_piece(v, found);
        TRY(buffer_is_whole(&v->piece, why));
        TRY(v->format.container || locate_frame(v, found, why));
        if (!(v->format.container ? has_part(v) : has_frame(v)))
            break;
        found = next;
    }
    *finished = part_start(v, part_of(v, found));
    v->added = *finished;
    v->synced = *finished;
    return true;
}

typedef struct {
    const uint8_t *bytes;
    size_t row_size;
} frame_rows;

static void copy_frame_row(const void *user, uint32_t row, void *out) {
    const frame_rows *from = user;
    memcpy(out, from->bytes + row * from->row_size, from->row_size);
}

static bool write_frame(video *v, uint32_t frame, const uint8_t *pixels, failure *why) {
    const video_format *f = &v->format;
    name_piece(v, frame);
    TRY(buffer_is_whole(&v->piece, why));
    TRY(locate_frame(v, frame, why));
    if (v->target.resumes && has_frame(v))
        return true;
    const picture_spec spec = {
        {.has_words = format_has_words(f)}, f->width, f->height, .location = v->location.data};
    const frame_rows rows = {pixels, frame_size(f) / f->height};
    output_file file;
    bool ok = output_open(&file, v->piece.data, why);
    ok = ok && write_picture(&file, &spec, (row_source){.paint = copy_frame_row, .user = &rows},
                             &v->watcher, why);
    ok = ok && output_commit(&file, why);
    output_close(&file);
    return ok;
}

static bool start_part(video *v, uint32_t frame, failure *why) {
    const output_file *target = v->file.is_device ? &v->scratch : &v->file;
    if (v->parts > 1) {
        name_piece(v, frame);
        TRY(buffer_is_whole(&v->piece, why));
        TRY(output_open(&v->part, v->piece.data, why));
        target = &v->part;
    }
    return encoder_start(&v->encoder, &v->format, v->encoder_name, target, why);
}

static bool end_part(video *v, failure *why) {
    TRY(encoder_finish(&v->encoder, &v->watcher, why));
    encoder_close(&v->encoder);
    TRY(output_commit(&v->part, why));
    output_close(&v->part);
    return true;
}

bool video_add(video *v, uint32_t frame, const uint8_t *pixels, failure *why) {
    assert(frame == v->added);
    v->added++;
    if (!v->format.container)
        return write_frame(v, frame, pixels, why);
    TRY(v->encoder.file || start_part(v, frame, why));
    TRY(encoder_write(&v->encoder, pixels, frame_size(&v->format), why));
    return !video_has_break_at(v, v->added) || end_part(v, why);
}

/* Each part's length is given, as some containers round their times to milliseconds. */
static bool join_parts(video *v, failure *why) {
    buffer list = {0};
    for (uint32_t part = 0; part < v->parts; part++) {
        buffer_printf(&list, "file ");
        append_part_name(v, part, &list);
        buffer_printf(&list, "\nduration %.6f\n",
                      (part_start(v, part + 1) - part_start(v, part)) / v->format.fps);
    }
    buffer_truncate(&v->piece, 0);
    buffer_printf(&v->piece, "%s/list.txt", v->parts_folder.data);
    bool ok = buffer_is_whole(&list, why);
    ok = ok && buffer_is_whole(&v->piece, why);
    ok = ok && write_file(v->piece.data, &list, why);
    buffer_free(&list);
    ok = ok && encoder_start_joining(&v->encoder, &v->format, v->piece.data, &v->file, why);
    return ok && encoder_finish(&v->encoder, &v->watcher, why);
}

static bool send_scratch(video *v, failure *why) {
    mapped_file whole;
    TRY(output_map(&v->scratch, &whole, why));
    const bool ok = output_write(&v->file, whole.bytes, whole.size, why);
    unmap_file(&whole);
    return ok;
}

static void warn_of_older_frames(video *v) {
    name_piece(v, v->format.frames);
    if (path_exists(buffer_text(&v->piece)))
        report(&v->watcher, ESC_LOG_WARNING,
               "%s and any frames after it are left from an earlier video", v->piece.data);
}

bool video_finish(video *v, failure *why) {
    if (!v->format.container) {
        warn_of_older_frames(v);
        return true;
    }
    TRY(end_part(v, why));
    TRY(v->parts == 1 || join_parts(v, why));
    TRY(!v->file.is_device || send_scratch(v, why));
    return output_commit(&v->file, why);
}

bool video_sync(video *v, failure *why) {
    if (v->format.container && v->added == v->format.frames)
        return sync_output(&v->file, why);
    while (v->synced < v->added) {
        v->synced = name_piece(v, v->synced);
        TRY(buffer_is_whole(&v->piece, why));
        TRY(sync_file(v->piece.data, why));
    }
    TRY(sync_folder_of(buffer_text(&v->piece), why));
    /* The folder's own name may be new too. */
    return sync_folder_of(v->path.data, why);
}

static void remove_part(void *user, const char *name, int64_t used, uint64_t size) {
    video *v = user;
    (void)used;
    (void)size;
    buffer_truncate(&v->piece, 0);
    buffer_printf(&v->piece, "%s/%s", v->parts_folder.data, name);
    if (!v->piece.lacked_memory)
        remove_path(v->piece.data);
}

void video_close(video *v, bool keeps_parts) {
    if (!v)
        return;
    encoder_close(&v->encoder);
    output_close(&v->part);
    output_close(&v->scratch);
    output_close(&v->file);
    if (v->parts_folder.size && !keeps_parts)
        list_folder(v->parts_folder.data, remove_part, v);
    /* These succeed only if the folder is empty. */
    if (v->parts_folder.size)
        remove_path(v->parts_folder.data);
    if (v->made_folder)
        remove_path(v->path.data);
    buffer_free(&v->path);
    buffer_free(&v->parts_folder);
    buffer_free(&v->piece);
    buffer_free(&v->location);
    free(v);
}
