#include "zoom/resample.h"

#include "base/system.h"

#include <math.h>
#include <string.h>

/* Weights are out of 256. Rows are worked in stretches that fit the stack and the cache. */
enum { ONE = 256, STRETCH = 1024, ROWS_A_TASK = 64 };

void halve_frame(const rgb8 *key, uint32_t width, uint32_t height, rgb8 *out) {
    for (size_t row = 0; row < height; row++) {
        const rgb8 *a = key + 4 * row * width, *b = a + 2 * (size_t)width;
        for (size_t col = 0; col < width; col++, a += 2, b += 2)
            *out++ = (rgb8){(uint8_t)((a[0].r + a[1].r + b[0].r + b[1].r + 2) / 4),
                            (uint8_t)((a[0].g + a[1].g + b[0].g + b[1].g + 2) / 4),
                            (uint8_t)((a[0].b + a[1].b + b[0].b + b[1].b + 2) / 4)};
    }
}

/* A place between two of a key frame's pixels, along one axis. */
typedef struct {
    uint32_t before, weight; /* of the one after */
} tap;

static tap tap_at(double position, uint32_t pixels) {
    const uint32_t fixed = (uint32_t)(fmin(fmax(position, 0), pixels - 1) * ONE + 0.5);
    const uint32_t before = MIN(fixed / ONE, MAX(pixels, 2) - 2);
    return (tap){before, fixed - before * ONE};
}

static void blend_bytes(const uint8_t *a, const uint8_t *b, uint32_t weight, size_t size,
                        uint8_t *restrict out) {
    const uint16_t of_b = (uint16_t)weight, of_a = (uint16_t)(ONE - weight);
    for (size_t i = 0; i < size; i++)
        out[i] = (uint8_t)((uint16_t)(a[i] * of_a + b[i] * of_b + ONE / 2) >> 8);
}

static void blend_rows(const rgb8 *image, uint32_t width, tap y, size_t first, size_t count,
                       uint8_t *out) {
    const rgb8 *upper = image + (size_t)y.before * width + first;
    blend_bytes((const uint8_t *)upper, (const uint8_t *)(upper + (y.weight ? width : 0)), y.weight,
                count * sizeof(rgb8), out);
}

/* Three channels in the 16-bit lanes of one word, so that one multiplication serves them all. */
static uint64_t spread(const uint8_t *pixel) {
    uint32_t bytes = 0;
    memcpy(&bytes, pixel, sizeof bytes);
    return (bytes | (uint64_t)bytes << 24) & UINT64_C(0x000000ff00ff00ff);
}

typedef struct {
    const key_pair *keys;
    double pitch; /* key pixels to a frame's */
    uint32_t fade;
    rgb8 *out;
} frame_work;

static double key_position(const frame_work *w, size_t pixel, uint32_t pixels) {
    return pixels - 0.5 + ((double)pixel + 0.5 - pixels / 2.0) * w->pitch;
}

/* Columns `first` to `first + count` of the key frames, at the height of one row of the frame. */
static void take_key_row(const frame_work *w, size_t row, size_t first, size_t count,
                         uint8_t *out) {
    const key_pair *k = w->keys;
    const double y = key_position(w, row, k->height), inner_y = y - k->height / 2.0;
    const size_t inner_left = k->width / 2, from = MAX(first, inner_left),
                 to = MIN(first + count, inner_left + k->width);
    blend_rows(k->outer, 2 * k->width, tap_at(y, 2 * k->height), first, count, out);
    if (inner_y < -0.5 || inner_y > k->height - 0.5 || from >= to)
        return;
    uint8_t inner[(2 * STRETCH + 4) * sizeof(rgb8)], outer[sizeof inner];
    uint8_t *middle = out + (from - first) * sizeof(rgb8);
    blend_rows(k->inner, k->width, tap_at(inner_y, k->height), from - inner_left, to - from, inner);
    memcpy(outer, middle, (to - from) * sizeof(rgb8));
    blend_bytes(outer, inner, w->fade, (to - from) * sizeof(rgb8), middle);
}

static void resample_rows(void *user, size_t task) {
    const frame_work *w = user;
    const uint32_t width = w->keys->width;
    for (size_t left = 0; left < width; left += STRETCH) {
        const size_t columns = MIN(width - left, STRETCH);
        tap taps[STRETCH] = {0};
        for (size_t i = 0; i < columns; i++)
            taps[i] = tap_at(key_position(w, left + i, width), 2 * width);
        const size_t first = taps[0].before, count = taps[columns - 1].before + 2 - first;
        uint8_t line[(2 * STRETCH + 5) * sizeof(rgb8)] = {0};
        for (size_t row = task * ROWS_A_TASK; row < MIN((task + 1) * ROWS_A_TASK, w->keys->height);
             row++) {
            take_key_row(w, row, first, count, line);
            rgb8 *out = w->out + row * width + left;
            for (size_t i = 0; i < columns; i++) {
                const uint8_t *at = line + (taps[i].before - first) * sizeof(rgb8);
                const uint64_t sum = spread(at) * (ONE - taps[i].weight) +
                                     spread(at + sizeof(rgb8)) * taps[i].weight +
                                     UINT64_C(0x8000800080);
                out[i] = (rgb8){(uint8_t)(sum >> 8), (uint8_t)(sum >> 40), (uint8_t)(sum >> 24)};
            }
        }
    }
}

void resample_frame(const key_pair *keys, double depth, rgb8 *out) {
    frame_work w = {keys, exp2(1 - depth), (uint32_t)lround(depth * ONE), out};
    parallel_for(divide_up(keys->height, ROWS_A_TASK), resample_rows, &w);
}
