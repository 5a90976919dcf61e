#include "jobs/still/preview.h"

#include "base/os/thread.h"

#include <stdlib.h>

enum { WEIGHT_BITS = 8, WHOLE_WEIGHT = 1 << WEIGHT_BITS };

typedef struct {
    const partial_image *image;
    rgb8 *coarse, *out;
    uint32_t columns, rows; /* of `coarse` */
    bool keeps_known;       /* `out` has been painted, and its known pixels are to stay. */
} enlarging;

/* Light depends on the four neighbours. */
static bool is_sharp(const partial_image *image, uint32_t col, uint32_t row) {
    const uint8_t *own = image->is_known + (size_t)row * image->width + col;
    return *own && (!col || own[-1]) && (col + 1 == image->width || own[1]) &&
           (!row || *(own - image->width)) && (row + 1 == image->height || own[image->width]);
}

static uint8_t between(uint32_t first, uint32_t next, uint32_t weight) {
    return (uint8_t)((first * (WHOLE_WEIGHT - weight) + next * weight + WHOLE_WEIGHT / 2) >>
                     WEIGHT_BITS);
}

static rgb8 color_between(rgb8 a, rgb8 b, uint32_t weight) {
    return (rgb8){between(a.r, b.r, weight), between(a.g, b.g, weight), between(a.b, b.b, weight)};
}

static void enlarge_row(void *user, size_t index) {
    const enlarging *e = user;
    const uint32_t row = (uint32_t)index, stride = e->image->stride, width = e->image->width;
    const rgb8 *upper = e->coarse + (size_t)(row / stride) * e->columns;
    const rgb8 *lower = row / stride + 1 < e->rows ? upper + e->columns : upper;
    const uint32_t down = row % stride * WHOLE_WEIGHT / stride,
                   per_col = (WHOLE_WEIGHT << 16) / stride;
    rgb8 *out = e->out + index * width;
    rgb8 right = color_between(*upper, *lower, down);
    for (uint32_t block = 0, col = 0; block < e->columns; block++) {
        const uint32_t next = MIN(block + 1, e->columns - 1);
        const rgb8 left = right;
        right = color_between(upper[next], lower[next], down);
        for (uint32_t i = 0; i < stride && col < width; i++, col++)
            if (!e->keeps_known || !is_sharp(e->image, col, row))
                out[col] = color_between(left, right, i * per_col >> 16);
    }
}

static void paint_whole(const look *l, const planes *from, const sampling *s, rgb8 *out) {
    const rectangle whole = {0, 0, s->width, s->height};
    const paint_area area = paint_area_of(l, s, whole, whole);
    paint_rows(l, from, &area, out, s->width);
}

static void paint_coarse(const enlarging *e, planes coarse, look *l) {
    const partial_image *image = e->image;
    for (size_t row = 0, at = 0; row < e->rows; row++)
        for (size_t col = 0; col < e->columns; col++)
            planes_copy_pixel(coarse, at++, image->planes,
                              (row * image->width + col) * image->stride);
    normalisation measured;
    measure_image(&coarse, e->columns, e->rows, &measured);
    look_normalise(l, &measured);
    const sampling s = plain_sampling(e->columns, e->rows);
    paint_whole(l, &coarse, &s, e->coarse);
}

bool paint_preview(const partial_image *image, look *l, rgb8 *out, failure *why) {
    enlarging e = {image, .out = out, (uint32_t)divide_up(image->width, image->stride),
                   (uint32_t)divide_up(image->height, image->stride)};
    const size_t size = (size_t)e.columns * e.rows;
    channel_set channels = 0;
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        channels |= image->planes.channels[c] ? 1U << c : 0;
    planes coarse;
    bool ok = planes_allocate(&coarse, size, channels, why);
    e.coarse = ok ? allocate(size, sizeof *e.coarse, why) : NULL;
    ok = e.coarse != NULL;
    if (ok) {
        const sampling s = plain_sampling(image->width, image->height);
        paint_coarse(&e, coarse, l);
        e.keeps_known = image->known > size;
        if (e.keeps_known)
            paint_whole(l, &image->planes, &s, out);
        parallel_for(image->height, enlarge_row, &e);
    }
    planes_free(&coarse);
    free(e.coarse);
    return ok;
}
