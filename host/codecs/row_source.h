/* Rows of a picture, which are made only as a file wants them. */
#pragma once

#include "base/trace.h"
#include "color/color.h"
#include "fractal/planes.h"

/* These fill one row. They are called from several threads at once. A pixel is an rgb8, but in a
 * PNG of 16 bits a part. */
typedef void (*row_painter)(const void *user, uint32_t row, void *out);
typedef void (*row_reader)(const void *user, uint32_t row, planes out);

typedef struct {
    uint32_t width, first, rows; /* The callbacks count rows from `first`. */
    row_painter paint;
    row_reader read; /* only for a file that holds planes */
    const void *user;
    trace *trace; /* or NULL */
} row_source;

/* Paints all the rows, on every processor. */
void paint_source(const row_source *source, rgb8 *out);

/* A row_painter that copies from a `pixel_rows`. */
typedef struct {
    const rgb8 *pixels;
    uint32_t width;
} pixel_rows;
void copy_pixel_row(const void *user, uint32_t row, void *out);
