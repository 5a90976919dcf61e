#include "codecs/field_reader.h"

#include "fractal/request.h"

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

static const uint8_t *record_at(const stored_field *f, pixel_coord at) {
    return f->records + at.row * f->row_stride + at.col * f->col_stride;
}

uint64_t largest_count(const stored_field *f) {
    double largest = 1;
    for (uint32_t row = 0; row < f->height; row++)
        for (uint32_t col = 0; col < f->width; col++)
            largest = fmax(largest, read_number(record_at(f, (pixel_coord){col, row}), &f->count));
    return (uint64_t)fmin(largest, (double)MAX_LIMIT);
}

bool has_wide_counts(const stored_field *f) {
    return (f->count.size == 8 || f->count.kind == 'f') && largest_count(f) > UINT32_MAX;
}

void read_field_region(const stored_field *f, const region *area, planes out) {
    const double most = out.channels[CHANNEL_upper_count] ? (double)MAX_LIMIT : UINT32_MAX;
    for (size_t i = 0; i < area->pixels; i++) {
        const uint8_t *record = record_at(f, region_pixel(area, i));
        const double value = read_number(record, &f->count);
        double count = 0;
        float offset = 0;
        /* A count with a fraction is a smooth value. */
        if (value > 0 && isfinite(value)) {
            count = floor(MIN(MAX(value, 1), most));
            offset = (float)(read_number(record, &f->offset) + MIN(value - count, 1));
        }
        set_count(&out, i, (uint64_t)count);
        /* Slopes square the differences of offsets. */
        out.samples[i].offset = fabsf(offset) < 1e9F ? offset : 0;
        for (channel_id c = 0; c < NAMED_CHANNELS; c++)
            if (out.channels[c])
                out.channels[c][i] = (float)read_number(record, &f->channels[c]);
    }
}
