#include "image/png_rows.h"

#include "base/system.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { STRIP_BYTES = 384 << 10, FILTER_NONE = 0 };
_Static_assert(sizeof(rgb8) == 3, "a row of rgb8 is a row of a PNG");

typedef struct {
    buffer bytes;
    deflated_rows summary;
    bool is_done;
} strip;

typedef struct {
    uint32_t width, rows, strip_rows;
    row_painter paint;
    const void *user;
    strip *strips;
} strip_work;

static bool deflate_strip(uint8_t *raw, size_t size, strip *s) {
    z_stream stream = {0};
    if (deflateInit2(&stream, 6, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK)
        return false;
    deflateTune(&stream, 8, 16, 128,
                32); /* a quarter of that level's search, for nearly its size */
    const size_t room = deflateBound(&stream, size) + 16;
    stream.next_in = raw;
    stream.avail_in = (uInt)size;
    stream.next_out = (Bytef *)buffer_extend(&s->bytes, room);
    stream.avail_out = (uInt)room;
    /* A sync flush ends on a byte boundary without ending the stream. */
    const bool ok = stream.next_out && deflate(&stream, Z_SYNC_FLUSH) == Z_OK && stream.avail_out;
    s->summary = (deflated_rows){size, stream.total_out, adler32_z(1, raw, size)};
    deflateEnd(&stream);
    return ok;
}

static void make_strip(void *user, size_t index) {
    const strip_work *work = user;
    const uint32_t first = (uint32_t)index * work->strip_rows;
    const uint32_t rows = MIN(work->strip_rows, work->rows - first);
    const size_t row_size = work->width * sizeof(rgb8), raw_size = (row_size + 1) * rows;
    uint8_t *raw = malloc(raw_size);
    if (!raw)
        return;
    /* Colours come from a table, so they repeat exactly. Any filter hides that, and costs a fifth
     * in size. */
    for (uint32_t row = 0; row < rows; row++) {
        uint8_t *line = raw + row * (row_size + 1);
        line[0] = FILTER_NONE;
        work->paint(work->user, first + row, (rgb8 *)(line + 1));
    }
    work->strips[index].is_done = deflate_strip(raw, raw_size, &work->strips[index]);
    free(raw);
}

void join_deflated(deflated_rows *whole, const deflated_rows *next) {
    whole->adler = whole->raw_size
                       ? adler32_combine(whole->adler, next->adler, (z_off_t)next->raw_size)
                       : next->adler;
    whole->raw_size += next->raw_size;
    whole->deflated_size += next->deflated_size;
}

bool deflate_rows(uint32_t width, uint32_t rows, row_painter paint, const void *user, buffer *out,
                  deflated_rows *summary, failure *why) {
    const uint32_t strip_rows = (uint32_t)MAX(STRIP_BYTES / sizeof(rgb8) / width, 8);
    const size_t count = divide_up(rows, strip_rows);
    strip_work work = {width, rows, strip_rows, paint, user, allocate(count, sizeof(strip), why)};
    if (!work.strips)
        return false;
    parallel_for(count, make_strip, &work);
    *summary = (deflated_rows){0};
    for (size_t i = 0; i < count; i++) {
        strip *s = &work.strips[i];
        out->starved |= !s->is_done;
        buffer_append(out, s->bytes.data, s->summary.deflated_size);
        join_deflated(summary, &s->summary);
        buffer_free(&s->bytes);
    }
    free(work.strips);
    return buffer_is_whole(out, why);
}

void copy_pixel_row(const void *user, uint32_t row, rgb8 *out) {
    const pixel_rows *from = user;
    memcpy(out, from->pixels + (size_t)row * from->width, from->width * sizeof *out);
}
