#include "jobs/schedule/checkpoint.h"

#include "base/os/durable.h"
#include "base/os/system.h"

#include <errno.h>
#include <libdeflate.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { CHECKPOINT_FORMAT_VERSION = 2, MAX_TILES = 1 << 26 };
#define MAGIC "ESCCKPT"
#define SECONDS_WORTH_SAVING 1
#define SECONDS_WORTH_KEEPING 10

/* From version 2, the header is followed by a record that holds the job's description. The tiles'
 * records come next. */
typedef struct {
    char magic[8];
    uint32_t version, layout;
    uint64_t identity;
} file_header;

/* The record's bytes follow this header. They are deflated if the two sizes differ. */
typedef struct {
    uint64_t tile, size, stored_size;
    uint64_t checksum; /* of the three above and the bytes */
} record_header;

#define DESCRIPTION_TILE UINT64_MAX

struct checkpoint {
    os_mutex lock;
    buffer path;
    FILE *stream;
    file_header header;
    buffer description;
    buffer offsets; /* of each resumed tile's record, as int64_t; 0 for none */
    int64_t end;
    bool resumes, compresses, is_kept;
    bool is_broken; /* Its file is sound, but `end` no longer says where it ends. */
    double opened;
    reporter *log;
};

static uint64_t checksum_of(const record_header *head, const void *bytes) {
    return crc32_z(crc32_z(0, (const Bytef *)head, offsetof(record_header, checksum)), bytes,
                   head->stored_size);
}

/* False if the record at `at` is torn or damaged. */
static bool read_record(checkpoint *c, int64_t at, record_header *head, buffer *stored) {
    buffer_truncate(stored, 0);
    return seek_stream(c->stream, at, SEEK_SET) && fread(head, sizeof *head, 1, c->stream) &&
           head->stored_size <= (uint64_t)(c->end - at) &&
           buffer_extend(stored, head->stored_size) &&
           fread(stored->data, 1, stored->size, c->stream) == stored->size &&
           checksum_of(head, stored->data) == head->checksum;
}

/* The tiles do not depend on the description, so damage to its text costs none of them. */
static int64_t first_tile_at(checkpoint *c) {
    const int64_t start = sizeof c->header;
    record_header head;
    const bool has_description = seek_stream(c->stream, start, SEEK_SET) &&
                                 fread(&head, sizeof head, 1, c->stream) &&
                                 head.tile == DESCRIPTION_TILE && head.size == head.stored_size &&
                                 head.size <= (uint64_t)(c->end - start) - sizeof head;
    return has_description ? start + (int64_t)(sizeof head + head.size) : start;
}

static bool index_records(checkpoint *c, failure *why) {
    buffer stored = {0};
    record_header head;
    size_t count = 0;
    seek_stream(c->stream, 0, SEEK_END);
    c->end = stream_position(c->stream);
    int64_t at = first_tile_at(c);
    for (; read_record(c, at, &head, &stored) && head.tile < MAX_TILES; count++) {
        while (c->offsets.size <= head.tile * sizeof at && !c->offsets.lacked_memory)
            buffer_append(&c->offsets, &(int64_t){0}, sizeof at);
        if (!c->offsets.lacked_memory)
            memcpy(c->offsets.data + head.tile * sizeof at, &at, sizeof at);
        at += (int64_t)(sizeof head + head.stored_size);
    }
    bool ok = buffer_is_whole(&stored, why);
    ok = ok && buffer_is_whole(&c->offsets, why);
    buffer_free(&stored);
    c->end = at; /* The next record goes over whatever was torn. */
    report(c->log, ESC_LOG_NOTE, "resuming with %zu finished tiles from %s", count, c->path.data);
    return ok;
}

typedef enum { FOUND_NOTHING, FOUND_UNKNOWN, FOUND_CHECKPOINT } finding;

static finding read_header(const char *path, file_header *found) {
    FILE *stream = open_stream(path, "rb");
    if (!stream)
        return errno == ENOENT ? FOUND_NOTHING : FOUND_UNKNOWN;
    const bool is_whole = fread(found, sizeof *found, 1, stream);
    fclose(stream);
    const bool is_ours = is_whole && !memcmp(found->magic, MAGIC, sizeof found->magic) &&
                         found->version >= 1 && found->version <= CHECKPOINT_FORMAT_VERSION &&
                         found->layout;
    return is_ours ? FOUND_CHECKPOINT : FOUND_UNKNOWN;
}

static void read_description(const char *path, buffer *description) {
    checkpoint file = {.stream = open_stream(path, "rb")};
    record_header head;
    if (!file.stream)
        return;
    seek_stream(file.stream, 0, SEEK_END);
    file.end = stream_position(file.stream);
    if (!read_record(&file, sizeof(file_header), &head, description) ||
        head.tile != DESCRIPTION_TILE)
        buffer_truncate(description, 0);
    fclose(file.stream);
}

bool checkpoint_peek(const char *output, uint32_t number, checkpoint_label *label) {
    buffer path = {0};
    file_header found = {0};
    buffer_printf(&path, number ? "%s" CHECKPOINT_SUFFIX ".%u" : "%s" CHECKPOINT_SUFFIX, output,
                  number);
    const bool exists = path.data && read_header(path.data, &found) == FOUND_CHECKPOINT;
    *label = (checkpoint_label){found.version, .identity = found.identity};
    if (exists && found.version > 1)
        read_description(path.data, &label->description);
    buffer_free(&path);
    return exists;
}

bool has_checkpoint(const char *output) {
    bool is_found = false;
    for (uint32_t number = 0; !is_found && output && number <= MOST_SET_ASIDE; number++) {
        checkpoint_label label;
        is_found = checkpoint_peek(output, number, &label);
        buffer_free(&label.description);
    }
    return is_found;
}

static bool belongs_to(const checkpoint_job *job, const char *path, file_header *found) {
    return read_header(path, found) == FOUND_CHECKPOINT &&
           (found->identity == job->identity || found->identity == job->former_identity);
}

/* Looks for the job's own checkpoint, under its usual name or set aside, and puts its path in
 * `own`. Leaves `own` empty if there is none. */
static void find_own(checkpoint *c, const checkpoint_job *job, buffer *own) {
    for (uint32_t number = 0; number <= MOST_SET_ASIDE; number++) {
        file_header found;
        buffer_printf(own, number ? "%s.%u" : "%s", c->path.data, number);
        if (own->data && belongs_to(job, own->data, &found)) {
            c->header = found;
            return;
        }
        buffer_truncate(own, 0);
    }
}

static bool refuse_other(const checkpoint *c, failure *why) {
    file_header found;
    if (read_header(c->path.data, &found) == FOUND_UNKNOWN)
        return REFUSE(why,
                      "--resume: %s is not a readable checkpoint of format version %d or earlier",
                      c->path.data, CHECKPOINT_FORMAT_VERSION);
    return REFUSE(why,
                  "--resume: %s is from another scene, look or precision; give the same "
                  "options as before, or leave out --resume",
                  c->path.data);
}

/* `own` is as find_own() leaves it. */
static bool resume(checkpoint *c, const checkpoint_job *job, const buffer *own, failure *why) {
    const bool is_in_place = own->size == c->path.size;
    if (!is_in_place && path_exists(c->path.data)) {
        if (job->insists && !own->size)
            return refuse_other(c, why);
        TRY(set_aside(c->path.data, "belongs to another job", c->log, why));
    }
    if (!own->size) {
        if (job->insists)
            report(c->log, ESC_LOG_NOTE, "there is nothing to resume; starting from the beginning");
        return true;
    }
    if (is_in_place || rename_path(own->data, c->path.data))
        c->stream = open_stream(c->path.data, "r+b");
    if (!c->stream)
        return REFUSE(why, "cannot resume from %s: %s", own->data, strerror(errno));
    c->resumes = true;
    return index_records(c, why);
}

static void release(checkpoint *c) {
    if (c->stream)
        fclose(c->stream);
    mutex_destroy(&c->lock);
    buffer_free(&c->path);
    buffer_free(&c->offsets);
    buffer_free(&c->description);
    free(c);
}

checkpoint *checkpoint_open(const checkpoint_job *job, uint32_t *layout, reporter *log,
                            failure *why) {
    checkpoint *c = allocate(1, sizeof *c, why);
    if (!c)
        return NULL;
    *c = (checkpoint){.header = {MAGIC, CHECKPOINT_FORMAT_VERSION, *layout, job->identity},
                      .resumes = job->insists,
                      .compresses = job->compresses,
                      .opened = now(),
                      .log = log};
    mutex_init(&c->lock);
    buffer own = {0};
    if (job->output)
        buffer_printf(&c->path, "%s" CHECKPOINT_SUFFIX, job->output);
    if (c->path.data)
        find_own(c, job, &own);
    bool ok = buffer_is_whole(&c->path, why);
    ok = ok && buffer_is_whole(&own, why);
    ok = ok && (!job->output || resume(c, job, &own, why));
    buffer_free(&own);
    if (!ok) {
        release(c);
        return NULL;
    }
    *layout = c->header.layout;
    return c;
}

buffer *checkpoint_description(checkpoint *c) {
    return &c->description;
}

bool checkpoint_is_on_disk(checkpoint *c) {
    mutex_lock(&c->lock);
    const bool has_file = c->stream != NULL;
    mutex_unlock(&c->lock);
    return has_file;
}

void checkpoint_keep(checkpoint *c) {
    if (c)
        c->is_kept = true;
}

bool checkpoint_close(checkpoint *c, bool is_finished) {
    if (!c)
        return false;
    const bool is_worth_keeping =
        c->is_kept || c->resumes || now() - c->opened >= SECONDS_WORTH_KEEPING;
    const bool stays = c->stream && !is_finished && is_worth_keeping;
    if (stays)
        report(c->log, ESC_LOG_NOTE,
               "the work so far is in %s; the same command carries on from it", c->path.data);
    else if (c->stream)
        remove_path(c->path.data);
    release(c);
    return stays;
}

static int64_t offset_of(const checkpoint *c, size_t tile) {
    int64_t at = 0;
    if (tile < c->offsets.size / sizeof at)
        memcpy(&at, c->offsets.data + tile * sizeof at, sizeof at);
    return at;
}

bool checkpoint_has(checkpoint *c, size_t tile) {
    mutex_lock(&c->lock);
    const bool has_it = offset_of(c, tile) != 0;
    mutex_unlock(&c->lock);
    return has_it;
}

bool checkpoint_load(checkpoint *c, size_t tile, buffer *out, failure *why) {
    buffer stored = {0};
    record_header head = {0};
    mutex_lock(&c->lock);
    bool ok = read_record(c, offset_of(c, tile), &head, &stored);
    mutex_unlock(&c->lock);
    uLongf size = (uLongf)head.size;
    if (ok && head.size == head.stored_size)
        buffer_append(out, stored.data, stored.size);
    else if (ok && buffer_extend(out, size))
        ok = uncompress((Bytef *)out->data, &size, (const Bytef *)stored.data,
                        (uLong)stored.size) == Z_OK;
    buffer_free(&stored);
    return ok || FAIL(why, ESC_ERROR_IO, "%s has changed while in use", c->path.data);
}

static bool write_record(checkpoint *c, record_header head, const void *bytes) {
    if (!seek_stream(c->stream, c->end, SEEK_SET) || !fwrite(&head, sizeof head, 1, c->stream) ||
        fwrite(bytes, 1, head.stored_size, c->stream) != head.stored_size || fflush(c->stream))
        return false;
    c->end += (int64_t)(sizeof head + head.stored_size);
    return true;
}

static bool append_record(checkpoint *c, const record_header *head, const void *bytes) {
    if (c->is_broken)
        return true;
    if (!c->stream) {
        /* If a file of that name has appeared meanwhile, it belongs to another run. */
        c->stream = open_stream(c->path.data, "w+bx");
        if (!c->stream && errno == EEXIST)
            return true;
        c->end = sizeof c->header;
        if (!c->stream || !fwrite(&c->header, sizeof c->header, 1, c->stream))
            return false;
    }
    if (c->header.version > 1 && c->end == sizeof c->header) {
        const char *text = buffer_text(&c->description);
        record_header first = {DESCRIPTION_TILE, c->description.size, c->description.size, 0};
        first.checksum = checksum_of(&first, text);
        TRY(write_record(c, first, text));
    }
    return write_record(c, *head, bytes);
}

/* Returns its size, or 0 if it is no smaller. */
static size_t compress_tile(const buffer *bytes, buffer *packed) {
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(1);
    char *room = compressor ? buffer_extend(packed, bytes->size - 1) : NULL;
    const size_t size =
        room ? libdeflate_zlib_compress(compressor, bytes->data, bytes->size, room, packed->size)
             : 0;
    libdeflate_free_compressor(compressor);
    return size;
}

bool checkpoint_save(checkpoint *c, size_t tile, const buffer *bytes, failure *why) {
    /* Saving a large tile takes a noticeable share of a short job. */
    const double wait =
        MIN(SECONDS_WORTH_SAVING + (double)bytes->size * 1e-6, SECONDS_WORTH_KEEPING);
    if (!c->path.data || (!c->resumes && now() - c->opened < wait))
        return true;
    buffer packed = {0};
    const size_t packed_size = c->compresses ? compress_tile(bytes, &packed) : 0;
    const bool is_packed = packed_size > 0;
    const char *stored = is_packed ? packed.data : bytes->data;
    record_header head = {tile, bytes->size, is_packed ? packed_size : bytes->size, 0};
    head.checksum = checksum_of(&head, stored);
    mutex_lock(&c->lock);
    const bool ok = append_record(c, &head, stored) ||
                    FAIL(why, ESC_ERROR_IO, "cannot write '%s': %s", c->path.data, strerror(errno));
    mutex_unlock(&c->lock);
    buffer_free(&packed);
    return ok;
}

/* Copies the description and the tiles that stay, and notes where those will be. */
static bool copy_records(checkpoint *c, size_t first_tile, output_file *to, failure *why) {
    buffer stored = {0};
    record_header head = {0};
    int64_t end = sizeof c->header;
    bool ok = output_write(to, &c->header, sizeof c->header, why);
    for (int64_t at = end; ok && at < c->end; at += (int64_t)(sizeof head + head.stored_size)) {
        const bool is_whole = read_record(c, at, &head, &stored);
        if (!is_whole && head.tile == DESCRIPTION_TILE && at == (int64_t)sizeof c->header)
            continue;
        ok = is_whole || FAIL(why, ESC_ERROR_IO, "%s has changed while in use", c->path.data);
        if (!ok || head.tile < first_tile)
            continue;
        if (head.tile != DESCRIPTION_TILE && offset_of(c, head.tile))
            memcpy(c->offsets.data + head.tile * sizeof end, &end, sizeof end);
        ok = output_write(to, &head, sizeof head, why);
        ok = ok && output_write(to, stored.data, stored.size, why);
        end += (int64_t)(sizeof head + stored.size);
    }
    buffer_free(&stored);
    c->end = ok ? end : c->end;
    return ok;
}

/* Windows cannot replace a file that is open. */
static bool replace_file(checkpoint *c, output_file *shorter, failure *why) {
    TRY(output_flush(shorter, why));
    fclose(c->stream);
    const bool is_replaced = output_commit(shorter, why);
    c->stream = open_stream(c->path.data, "r+b");
    TRY(is_replaced);
    TRY(c->stream ||
        FAIL(why, ESC_ERROR_IO, "cannot write '%s': %s", c->path.data, strerror(errno)));
    return sync_output(shorter, why);
}

bool checkpoint_forget(checkpoint *c, size_t first_tile, uint32_t layout, failure *why) {
    output_file shorter;
    mutex_lock(&c->lock);
    c->header.layout = layout;
    bool ok = output_open(&shorter, c->path.data, why);
    ok = ok && copy_records(c, first_tile, &shorter, why);
    ok = ok && replace_file(c, &shorter, why);
    c->is_broken = !ok;
    mutex_unlock(&c->lock);
    output_close(&shorter);
    return ok;
}
