#include "frame.h"

#include <glib.h>

frame *frame_from_rgb(const uint8_t *rgb, uint32_t width, uint32_t height) {
    const size_t count = (size_t)width * height;
    uint32_t *restrict pixels = g_malloc_n(count, sizeof *pixels);
    for (size_t i = 0; i < count; i++, rgb += 3)
        pixels[i] = 0xff000000 | (uint32_t)rgb[0] << 16 | (uint32_t)rgb[1] << 8 | rgb[2];
    frame *f = g_atomic_rc_box_new0(frame);
    *f = (frame){.width = width, height, pixels};
    return f;
}

frame *frame_acquire(frame *f) {
    return g_atomic_rc_box_acquire(f);
}

static void free_pixels(void *f) {
    g_free(((frame *)f)->pixels);
    g_free(((frame *)f)->mapping);
}

void frame_release(void *f) {
    if (f)
        g_atomic_rc_box_release_full(f, free_pixels);
}

typedef struct {
    size_t first, end;
} frame_span;

static frame_span span_of(size_t index, size_t count, size_t whole) {
    const size_t first = index * whole / count;
    return (frame_span){first, MAX((index + 1) * whole / count, first + 1)};
}

static void write_mean(const frame *f, frame_span rows, frame_span cols, uint8_t *out) {
    uint64_t sums[3] = {0};
    for (size_t row = rows.first; row < rows.end; row++)
        for (size_t col = cols.first; col < cols.end; col++)
            for (size_t part = 0; part < 3; part++)
                sums[part] += f->pixels[row * f->width + col] >> (16 - 8 * part) & 255;
    const size_t count = MAX((rows.end - rows.first) * (cols.end - cols.first), 1);
    for (size_t part = 0; part < 3; part++)
        out[part] = (uint8_t)(count == 1 ? sums[part] : sums[part] / count);
}

uint8_t *frame_to_rgb(const frame *f, uint32_t width, uint32_t height) {
    uint8_t *rgb = g_malloc_n((size_t)width * height, 3);
    for (size_t row = 0; row < height; row++)
        for (size_t col = 0; col < width; col++)
            write_mean(f, span_of(row, height, f->height), span_of(col, width, f->width),
                       rgb + 3 * (row * width + col));
    return rgb;
}
