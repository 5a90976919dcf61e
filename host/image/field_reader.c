#include "image/field_reader.h"

#include "core/request.h"

#include <math.h>
#include <string.h>

static bool is_readable(npy_number n) {
    const bool is_word = n.size == 4 || n.size == 8;
    if (n.kind == 'f')
        return is_word;
    return (n.kind == 'u' || n.kind == 'i') && (is_word || n.size == 1 || n.size == 2);
}

bool parse_field(const uint8_t *bytes, size_t size, stored_field *f, failure *why) {
#define AS_NAME(name, ...) #name,
    static const char *const names[] = {"count", "offset", CHANNEL_TABLE(AS_NAME) NULL};
    _Static_assert(COUNT_OF(names) <= MAX_NPY_NAMES, "the header has room for each name");
    npy_header h;
    TRY(parse_npy_header(bytes, size, names, &h, why));
    for (size_t i = 0; names[i]; i++)
        if (h.named[i].kind && !is_readable(h.named[i]))
            return REFUSE(why, "its record field %s is not an integer, a float32 or a float64",
                          names[i]);
    const npy_number count = h.plain.kind ? h.plain : h.named[0];
    if (h.dimensions != 2 || !is_readable(count))
        return REFUSE(why, "this array is not a field: it needs the shape (H, W), and either plain "
                           "numbers or records with a count");
    const uint32_t height = (uint32_t)h.shape[0], width = (uint32_t)h.shape[1];
    if (!width || !height || width > MAX_SIDE || height > MAX_SIDE)
        return REFUSE(why, "its shape is (%u, %u), but each side takes 1 to %d", height, width,
                      MAX_SIDE);
    if (h.data_size / h.item_size < (size_t)width * height)
        return REFUSE(why, "it is truncated: it holds %zu of its %zu pixels",
                      h.data_size / h.item_size, (size_t)width * height);
    *f = (stored_field){.width = width,
                        .height = height,
                        .records = h.data,
                        .row_stride = h.is_by_columns ? h.item_size : h.item_size * width,
                        .col_stride = h.is_by_columns ? h.item_size * height : h.item_size,
                        .count = count,
                        .offset = h.named[1]};
    memcpy(f->channels, h.named + 2, sizeof f->channels);
    return true;
}

/* 0 for a number that the records lack. */
static inline double read_number(const uint8_t *record, const npy_number *n) {
    uint64_t bits = 0;
    if (n->size == 4)
        memcpy(&bits, record + n->at, 4); /* The usual size gets a plain load. */
    else
        memcpy(&bits, record + n->at, n->size);
    const size_t spare_bits = 64 - 8 * MAX(n->size, 1);
    if (n->is_big_endian)
        bits = __builtin_bswap64(bits) >> spare_bits;
    if (n->kind == 'i')
        return (double)((int64_t)(bits << spare_bits) >> spare_bits);
    if (n->kind != 'f')
        return (double)bits;
    float single = 0;
    double twice = 0;
    memcpy(&single, &bits, sizeof single);
    memcpy(&twice, &bits, sizeof twice);
    return n->size == 4 ? single : twice;
}

void read_field_region(const stored_field *f, const region *area, planes out) {
    for (size_t i = 0; i < area->pixels; i++) {
        const pixel_coord at = region_pixel(area, i);
        const uint8_t *record = f->records + at.row * f->row_stride + at.col * f->col_stride;
        const double value = read_number(record, &f->count);
        sample s = {0, 0};
        /* A count with a fraction is a smooth value. */
        if (value > 0 && isfinite(value)) {
            s.count = (uint32_t)MIN(MAX(value, 1), UINT32_MAX);
            s.offset = (float)(read_number(record, &f->offset) + MIN(value - s.count, 1));
        }
        out.samples[i] = (sample){s.count, isfinite(s.offset) ? s.offset : 0};
        for (channel_id c = 0; c < CHANNEL_COUNT; c++)
            if (out.channels[c])
                out.channels[c][i] = (float)read_number(record, &f->channels[c]);
    }
}
