#include "codecs/png_rows.h"

#include "base/os/system.h"
#include "base/os/thread.h"
#include "codecs/deflate_blocks.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { STRIP_BYTES = 384 << 10, FILTER_NONE = 0, FILTER_UP = 2 };
/* The quickest levels that stay within 1.25 times the size that libpng gives at zlib's level 6.
 * Rows that shrink to under a sixteenth need long matches, which are then quick to find. */
enum { USUAL_LEVEL = 3, LEVEL_FOR_FLAT_ROWS = 6, FLAT_SHARE = 16 };
_Static_assert(sizeof(rgb8) == 3, "a row of rgb8 is a row of a PNG");

typedef struct {
    buffer bytes;
    packed_rows summary;
    bool is_done;
} strip;

typedef struct {
    const row_source *source;
    size_t row_size;
    uint32_t strip_rows;
    strip *strips;
} strip_work;

/* Rows as a PNG has them, each after the byte that names its filter. */
typedef struct {
    uint8_t *bytes;
    size_t line_size, count;
} lines;

/* The first has no filter, as the row above it is another strip's. */
static void filter_up(lines l) {
    for (size_t row = l.count - 1; row > 0; row--) {
        uint8_t *restrict line = l.bytes + row * l.line_size;
        const uint8_t *restrict above = line - l.line_size;
        line[0] = FILTER_UP;
        for (size_t i = 1; i < l.line_size; i++)
            line[i] = (uint8_t)(line[i] - above[i]);
    }
}

/* Smooth shades need a filter, and colours that repeat exactly are better without one. So this
 * tries both on the middle rows, and filters them all if that is better. Returns the level to
 * compress at. `scratch` has room for what five lines compress to at worst. */
static int choose_filter(lines l, struct libdeflate_compressor *compressor, uint8_t *scratch,
                         size_t room) {
    const size_t size = l.line_size;
    const uint8_t *middle = l.bytes + (l.count / 2 - 1) * size;
    const size_t of_first = libdeflate_deflate_compress(compressor, middle, size, scratch, room);
    const size_t of_two = libdeflate_deflate_compress(compressor, middle, 2 * size, scratch, room);
    const size_t unfiltered = of_two - MIN(of_first, of_two);

    memcpy(scratch, middle, 3 * size);
    filter_up((lines){scratch, size, 3});
    const size_t filtered = libdeflate_deflate_compress(compressor, scratch + size, 2 * size,
                                                        scratch + 3 * size, room - 3 * size) /
                            2;
    if (filtered < unfiltered)
        filter_up(l);
    return MIN(filtered, unfiltered) < size / FLAT_SHARE ? LEVEL_FOR_FLAT_ROWS : USUAL_LEVEL;
}

static bool deflate_strip(lines l, strip *s) {
    const size_t size = l.count * l.line_size;
    const size_t room = libdeflate_deflate_compress_bound(NULL, MAX(size, 5 * l.line_size));
    uint8_t *out = (uint8_t *)buffer_extend(&s->bytes, room + REOPENING_ROOM);
    struct libdeflate_compressor *compressor =
        out ? libdeflate_alloc_compressor(USUAL_LEVEL) : NULL;
    const int level =
        compressor && l.count >= 3 ? choose_filter(l, compressor, out, room) : USUAL_LEVEL;
    if (level != USUAL_LEVEL) {
        libdeflate_free_compressor(compressor);
        compressor = libdeflate_alloc_compressor(level);
    }
    const size_t closed =
        compressor ? libdeflate_deflate_compress(compressor, l.bytes, size, out, room) : 0;
    libdeflate_free_compressor(compressor);
    s->summary = (packed_rows){size, 0, libdeflate_adler32(1, l.bytes, size)};
    s->summary.packed_size = closed ? reopen_deflate_stream(out, closed) : 0;
    return s->summary.packed_size;
}

static void make_strip(void *user, size_t index) {
    const strip_work *work = user;
    const uint32_t first = (uint32_t)index * work->strip_rows;
    const uint32_t rows = MIN(work->strip_rows, work->source->rows - first);
    const size_t row_size = work->row_size, raw_size = (row_size + 1) * rows;
    uint8_t *raw = malloc(raw_size);
    if (!raw)
        return;
    const double start = now();
    for (uint32_t row = 0; row < rows; row++) {
        uint8_t *line = raw + row * (row_size + 1);
        line[0] = FILTER_NONE;
        work->source->paint(work->source->user, work->source->first + first + row, line + 1);
    }
    trace_span(work->source->trace, SPAN_COLORING, NULL, start, "colouring");
    const double painted = now();
    work->strips[index].is_done =
        deflate_strip((lines){raw, row_size + 1, rows}, &work->strips[index]);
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

bool deflate_rows(const row_source *source, bool has_words, buffer *out, packed_rows *summary,
                  failure *why) {
    const size_t row_size = source->width * sizeof(rgb8) * (has_words ? 2 : 1);
    const uint32_t strip_rows = (uint32_t)MAX(STRIP_BYTES / row_size, 8);
    const size_t count = divide_up(source->rows, strip_rows);
    strip_work work = {source, row_size, strip_rows, allocate(count, sizeof(strip), why)};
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
