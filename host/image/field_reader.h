/* Reading a field file: ours, or one that NumPy has cropped, turned or repacked and saved again. */
#pragma once

#include "base/file.h"
#include "reference/problem.h"

#define NO_SUCH_PART SIZE_MAX

typedef struct {
    uint32_t width, height;
    const uint8_t *records;
    size_t row_stride, col_stride;
    size_t count_at, offset_at, distance_at; /* within a record */
} stored_field;

/* The result points into `bytes`. */
bool parse_field(const uint8_t *bytes, size_t size, stored_field *f, failure *why);
void read_field_band(const stored_field *f, const band *b, field out);
