#include "codecs/png_rows.h"

#include "base/os/system.h"
#include "base/os/thread.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { STRIP_BYTES = 384 << 10, FILTER_NONE = 0, LEVEL = 4 };
_Static_assert(sizeof(rgb8) == 3, "a row of rgb8 is a row of a PNG");

typedef struct {
    buffer bytes;
    packed_rows summary;
    bool is_done;
} strip;

typedef struct {
    const row_source *source;
    uint32_t strip_rows;
    strip *strips;
} strip_work;

/* libdeflate always ends its stream, and ours must go on. Inflating it again is the only way to
 * find its last block. That is unmarked, and an empty stored block then brings it to a byte
 * boundary. `room` is for what comes out. Returns the new size, or 0. */
static size_t reopen_stream(uint8_t *bytes, size_t size, uint8_t *room, size_t room_size) {
    enum { SPARE_BITS = 63, IN_LAST_BLOCK = 64 }; /* of zlib's data_type */
    z_stream stream = {.avail_in = (uInt)size, .avail_out = (uInt)room_size};
    stream.next_in = bytes;
    stream.next_out = room;
    size_t start = 0, end = 0; /* of a block, in bits */
    int status = inflateInit2(&stream, -MAX_WBITS);
    while (status == Z_OK && !(stream.data_type & IN_LAST_BLOCK)) {
        status = inflate(&stream, Z_BLOCK);
        start = end;
        end = 8 * stream.total_in - (size_t)(stream.data_type & SPARE_BITS);
    }
    inflateEnd(&stream);
    if (status != Z_OK)
        return 0;
    bytes[start / 8] &= (uint8_t) ~(1U << start % 8);
    bytes[end / 8] &= (uint8_t)((1U << end % 8) - 1);
    bytes[end / 8 + 1] = 0;
    size = divide_up(end + 3, 8);
    memcpy(bytes + size, (const uint8_t[]){0, 0, 0xff, 0xff}, 4);
    return size + 4;
}

/* `raw` has a byte to spare, and is overwritten. */
static bool deflate_strip(uint8_t *raw, size_t size, strip *s) {
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(LEVEL);
    const size_t room = libdeflate_deflate_compress_bound(compressor, size);
    uint8_t *out = compressor ? (uint8_t *)buffer_extend(&s->bytes, room + 8) : NULL;
    const size_t closed = out ? libdeflate_deflate_compress(compressor, raw, size, out, room) : 0;
    libdeflate_free_compressor(compressor);
    s->summary = (packed_rows){size, 0, libdeflate_adler32(1, raw, size)};
    s->summary.packed_size = closed ? reopen_stream(out, closed, raw, size + 1) : 0;
    return s->summary.packed_size;
}

static void make_strip(void *user, size_t index) {
    const strip_work *work = user;
    const uint32_t first = (uint32_t)index * work->strip_rows;
    const uint32_t rows = MIN(work->strip_rows, work->source->rows - first);
    const size_t row_size = work->source->width * sizeof(rgb8), raw_size = (row_size + 1) * rows;
    uint8_t *raw = malloc(raw_size + 1);
    if (!raw)
        return;
    const double start = now();
    /* Colours come from a table, so they repeat exactly. Any filter hides that, and costs a fifth
     * in size. */
    for (uint32_t row = 0; row < rows; row++) {
        uint8_t *line = raw + row * (row_size + 1);
        line[0] = FILTER_NONE;
        work->source->paint(work->source->user, work->source->first + first + row,
                            (rgb8 *)(line + 1));
    }
    trace_span(work->source->trace, SPAN_COLORING, NULL, start, "colouring");
    const double painted = now();
    work->strips[index].is_done = deflate_strip(raw, raw_size, &work->strips[index]);
    trace_span(work->source->trace, SPAN_ENCODING, NULL, painted, "encoding PNG rows");
    free(raw);
}

void join_deflated(packed_rows *whole, const packed_rows *next) {
    whole->adler = whole->raw_size ? adler32_combine((uLong)whole->adler, (uLong)next->adler,
                                                     (z_off_t)next->raw_size)
                                   : next->adler;
    whole->raw_size += next->raw_size;
    whole->packed_size += next->packed_size;
}

bool deflate_rows(const row_source *source, buffer *out, packed_rows *summary, failure *why) {
    const uint32_t strip_rows = (uint32_t)MAX(STRIP_BYTES / sizeof(rgb8) / source->width, 8);
    const size_t count = divide_up(source->rows, strip_rows);
    strip_work work = {source, strip_rows, allocate(count, sizeof(strip), why)};
    TRY(work.strips);
    parallel_for(count, make_strip, &work);
    *summary = (packed_rows){0};
    for (size_t i = 0; i < count; i++) {
        strip *s = &work.strips[i];
        out->lacked_memory |= !s->is_done;
        buffer_append(out, s->bytes.data, s->summary.packed_size);
        join_deflated(summary, &s->summary);
        buffer_free(&s->bytes);
    }
    free(work.strips);
    return buffer_is_whole(out, why);
}
