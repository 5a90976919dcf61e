#include "thumbnail.h"

#include "codecs/picture_file.h"
#include "color/paint.h"

#include <math.h>
#include <stdlib.h>

enum { LONGEST_SIDE = 240 };

bool shrink_to_thumbnail(const float *values, uint32_t width, uint32_t height, thumbnail *out,
                         failure *why) {
    const uint32_t factor = (uint32_t)divide_up(MAX(width, height), LONGEST_SIDE);
    *out =
        (thumbnail){(uint32_t)divide_up(width, factor), (uint32_t)divide_up(height, factor), NULL};
    TRY(out->values = allocate((size_t)out->width * out->height, sizeof *out->values, why));
    for (uint32_t row = 0; row < height; row++) {
        for (uint32_t col = 0; col < width; col++) {
            const uint32_t x = col / factor, y = row / factor;
            const uint32_t covered =
                MIN(factor, width - x * factor) * MIN(factor, height - y * factor);
            out->values[y * out->width + x] += values[(size_t)row * width + col] / (float)covered;
        }
    }
    return true;
}

double thumbnail_peak(const thumbnail *t) {
    const size_t count = t->values ? (size_t)t->width * t->height : 0;
    for (double peak = 1;; peak *= 2) {
        size_t above = 0;
        for (size_t i = 0; i < count; i++)
            above += t->values[i] > peak;
        if (above <= count / 100)
            return peak;
    }
}

static void append_base64(buffer *out, const uint8_t *bytes, size_t size) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < size; at += 3) {
        uint32_t bits = 0;
        for (size_t i = 0; i < 3; i++)
            bits = bits << 8 | (at + i < size ? bytes[at + i] : 0U);
        for (size_t i = 0; i < 4; i++)
            buffer_append(out, at + i <= size ? &digits[bits >> (18 - 6 * i) & 63] : "=", 1);
    }
}

static bool append_png(uint32_t width, uint32_t height, row_painter paint, const void *user,
                       reporter *watcher, buffer *out, failure *why) {
    buffer png = {0};
    output_file file = {.memory = &png};
    reporter quiet = {.parent = watcher};
    const bool ok = write_png(&file, width, height, paint, user, NULL, &quiet, why);
    buffer_printf(out, "data:image/png;base64,");
    append_base64(out, (const uint8_t *)png.data, png.size);
    buffer_free(&png);
    return ok;
}

static void paint_colors(const void *user, uint32_t row, void *pixels) {
    rgb8 *out = pixels;
    const thumbnail *parts = user;
    for (size_t col = 0, at = (size_t)row * parts->width; col < parts->width; col++, at++)
        out[col] = to_rgb8((rgb){parts[0].values[at], parts[1].values[at], parts[2].values[at]});
}

/* In the default look. */
static bool paint_scene(const workload *w, rgb8 *pixels, failure *why) {
    const uint32_t width = w->params.width, height = w->params.height;
    esc_options defaults = {0};
    look *colors = open_look(&defaults, w->watcher, why);
    options_free(&defaults);
    TRY(colors);
    normalisation measured;
    measure_image(&w->right, width, height, &measured);
    look_normalise(colors, &measured);
    const rectangle whole = {0, 0, width, height};
    const sampling plain = plain_sampling(width, height);
    const paint_area area = paint_area_of(colors, &plain, whole, whole);
    paint_rows(colors, &w->right, &area, pixels, width);
    look_destroy(colors);
    return true;
}

bool append_scene_picture(const workload *w, buffer *out, failure *why) {
    thumbnail parts[3] = {0};
    rgb8 *pixels = allocate(w->whole.pixels, sizeof *pixels, why);
    float *values = pixels ? allocate(w->whole.pixels, sizeof *values, why) : NULL;
    bool ok = values && paint_scene(w, pixels, why);
    for (size_t part = 0; ok && part < COUNT_OF(parts); part++) {
        for (size_t i = 0; i < w->whole.pixels; i++)
            values[i] = (float)((const uint8_t *)&pixels[i])[part] / 255;
        ok = shrink_to_thumbnail(values, w->params.width, w->params.height, &parts[part], why);
    }
    ok = ok && append_png(parts->width, parts->height, paint_colors, parts, w->watcher, out, why);
    for (size_t part = 0; part < COUNT_OF(parts); part++)
        free(parts[part].values);
    free(values);
    free(pixels);
    return ok;
}

typedef struct {
    const thumbnail *picture;
    double peak;
} heat_map;

static void paint_heat(const void *user, uint32_t row, void *pixels) {
    rgb8 *out = pixels;
    enum { LEVELS = 24 }; /* few, so that the picture compresses well */
    static const rgb white = {1, 1, 1}, orange = {0.98, 0.6, 0.2}, red = {0.4, 0, 0.05};
    const heat_map *map = user;
    const thumbnail *t = map->picture;
    for (uint32_t col = 0; col < t->width; col++) {
        const double share = fmin(t->values[row * t->width + col] / map->peak, 1);
        const double heat = round(LEVELS * sqrt(share)) / LEVELS;
        out[col] = to_rgb8(heat < 0.5 ? mix_srgb(white, orange, 2 * heat)
                                      : mix_srgb(orange, red, 2 * heat - 1));
    }
}

bool append_heat_map(const thumbnail *t, double peak, reporter *watcher, buffer *out,
                     failure *why) {
    return append_png(t->width, t->height, paint_heat, &(heat_map){t, peak}, watcher, out, why);
}
