/* Reading a field file: ours, one that NumPy has cropped, turned or repacked and saved again, or a
 * plain array of counts. */
#pragma once

#include "base/os/file.h"
#include "codecs/npy_header.h"
#include "fractal/planes.h"

typedef struct {
    uint32_t width, height;
    const uint8_t *records;
    size_t row_stride, col_stride;
    npy_number count, offset, channels[NAMED_CHANNELS];
} stored_field;

/* The result points into `bytes`. */
bool parse_field(const uint8_t *bytes, size_t size, stored_field *f, failure *why);
uint64_t largest_count(const stored_field *f);
/* Whether its counts need an upper part. */
bool has_wide_counts(const stored_field *f);
void read_field_region(const stored_field *f, const region *area, planes out);
