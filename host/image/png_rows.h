/* Compressing rows for a PNG. libpng deflates on one thread, which would take longer than the
 * iterating, so strips are deflated apart and joined into one stream. */
#pragma once

#include "base/buffer.h"
#include "image/color.h"

/* What is needed beside the deflated bytes to join them to others. */
typedef struct {
    uint64_t raw_size, deflated_size;
    uint64_t adler;
} deflated_rows;

/* Fills one row. It is called from several threads at once. */
typedef void (*row_painter)(const void *user, uint32_t row, rgb8 *out);

/* Paints and deflates `rows` rows on all processors, and appends the result to `out`. */
bool deflate_rows(uint32_t width, uint32_t rows, row_painter paint, const void *user, buffer *out,
                  deflated_rows *summary, failure *why);
void join_deflated(deflated_rows *whole, const deflated_rows *next);
/* A row_painter that copies from a `pixel_rows`. */
typedef struct {
    const rgb8 *pixels;
    uint32_t width;
} pixel_rows;
void copy_pixel_row(const void *user, uint32_t row, rgb8 *out);
