#include "jobs/video/resample.h"

#include "base/os/thread.h"

#include <math.h>
#include <string.h>

/* Weights are out of 256. Rows are worked in stretches that fit the stack and the cache. */
enum { ONE = 256, STRETCH = 1024, ROWS_A_TASK = 64 };

bool bitmap_allocate(bitmap *b, uint32_t width, uint32_t height, failure *why) {
    *b = (bitmap){allocate((size_t)width * height + 1, sizeof(rgb8), why), width, height};
    return b->pixels;
}

static rgb8 *pixel_at(const bitmap *b, size_t col, size_t row) {
    return b->pixels + row * b->width + col;
}

/* Three channels in the 16-bit lanes of one word, so that one multiplication serves them all. */
static uint64_t spread(const void *pixel) {
    uint32_t bytes = 0;
    memcpy(&bytes, pixel, sizeof bytes);
    return (bytes | (uint64_t)bytes << 24) & UINT64_C(0x000000ff00ff00ff);
}

/* Both arguments and the result are in the form that spread() gives. */
static uint64_t blend(uint64_t a, uint64_t b, uint32_t weight) {
    return (a * (ONE - weight) + b * weight + UINT64_C(0x8000800080)) >> 8 &
           UINT64_C(0x000000ff00ff00ff);
}

static rgb8 gathered(uint64_t lanes) {
    return (rgb8){(uint8_t)lanes, (uint8_t)(lanes >> 32), (uint8_t)(lanes >> 16)};
}

/* The mean of the 2 x 2 pixels from (2 col, 2 row). */
static uint64_t halved_pixel(const bitmap *b, size_t col, size_t row) {
    const rgb8 *upper = pixel_at(b, 2 * col, 2 * row), *lower = upper + b->width;
    const uint64_t sum = spread(upper) + spread(upper + 1) + spread(lower) + spread(lower + 1);
    return (sum + UINT64_C(0x200020002)) >> 2 & UINT64_C(0x000000ff00ff00ff);
}

void shrink_into_middle(const bitmap *from, double changed, const bitmap *to) {
    const size_t width = from->width / 2, height = from->height / 2;
    const size_t left = (size_t)fmax((double)width * (1 - changed) / 2 - 2, 0),
                 top = (size_t)fmax((double)height * (1 - changed) / 2 - 2, 0);
    for (size_t row = top; row < height - top; row++)
        for (size_t col = left; col < width - left; col++)
            *pixel_at(to, width / 2 + col, height / 2 + row) =
                gathered(halved_pixel(from, col, row));
}

typedef struct {
    const bitmap *outer, *inner, *to;
    uint32_t weight;
} fading;

static void fade_row(void *user, size_t row) {
    const fading *f = user;
    const size_t width = f->to->width / 2, height = f->to->height / 2;
    const rgb8 *outer = pixel_at(f->outer, width / 2, height / 2 + row);
    rgb8 *out = pixel_at(f->to, width / 2, height / 2 + row);
    for (size_t col = 0; col < width; col++)
        out[col] =
            gathered(blend(spread(outer + col), halved_pixel(f->inner, col, row), f->weight));
}

void fade_middle(const bitmap *outer, const bitmap *inner, double share, const bitmap *to) {
    memcpy(to->pixels, outer->pixels, bitmap_size(to));
    parallel_for(to->height / 2, fade_row,
                 &(fading){outer, inner, to, (uint32_t)lround(share * ONE)});
}

/* A place between two pixels, along one axis. */
typedef struct {
    uint32_t before, weight; /* the earlier pixel, and the weight of the one after it */
} tap;

static tap tap_at(double position, uint32_t pixels) {
    const uint32_t fixed = (uint32_t)(MIN(MAX(position, 0), pixels - 1) * ONE + 0.5);
    const uint32_t before = MIN(fixed / ONE, MAX(pixels, 2) - 2);
    return (tap){before, fixed - before * ONE};
}

static void blend_bytes(const uint8_t *a, const uint8_t *b, uint32_t weight, size_t size,
                        uint8_t *restrict out) {
    const uint16_t of_b = (uint16_t)weight, of_a = (uint16_t)(ONE - weight);
    for (size_t i = 0; i < size; i++)
        out[i] = (uint8_t)((uint16_t)(a[i] * of_a + b[i] * of_b + ONE / 2) >> 8);
}

typedef struct {
    const bitmap *from, *to;
    double pitch;
    double cosine, sine; /* of the turn, times the pitch */
    bool averages;       /* The result is averaged with `from` itself. */
} resampling;

static double from_middle(size_t pixel, uint32_t pixels) {
    return (double)pixel - (pixels - 1) / 2.0;
}

static tap scaled_tap(double offset, uint32_t pixels) {
    return tap_at((pixels - 1) / 2.0 + offset, pixels);
}

/* With no turn, two rows are blended first, in wide vectors. */
static void resample_upright(void *user, size_t task) {
    const resampling *r = user;
    const bitmap *from = r->from, *to = r->to;
    for (size_t left = 0; left < to->width; left += STRETCH) {
        const size_t columns = MIN(to->width - left, STRETCH);
        tap taps[STRETCH] = {0};
        for (size_t i = 0; i < columns; i++)
            taps[i] = scaled_tap(from_middle(left + i, to->width) * r->pitch, from->width);
        const size_t first = taps[0].before,
                     count = MIN(taps[columns - 1].before + 2, from->width) - first;
        rgb8 line[2 * STRETCH + 5] = {0}, stretch[STRETCH];
        for (size_t row = task * ROWS_A_TASK; row < MIN((task + 1) * ROWS_A_TASK, to->height);
             row++) {
            const tap y = scaled_tap(from_middle(row, to->height) * r->pitch, from->height);
            blend_bytes((const uint8_t *)pixel_at(from, first, y.before),
                        (const uint8_t *)pixel_at(from, first, y.before + (y.weight > 0)), y.weight,
                        count * sizeof(rgb8), (uint8_t *)line);
            rgb8 *out = r->averages ? stretch : pixel_at(to, left, row);
            for (size_t i = 0; i < columns; i++) {
                const rgb8 *at = line + (taps[i].before - first);
                out[i] = gathered(blend(spread(at), spread(at + 1), taps[i].weight));
            }
            /* Exact halves would all round up, and brighten the picture. */
            if (r->averages)
                blend_bytes((const uint8_t *)stretch, (const uint8_t *)pixel_at(from, left, row),
                            ONE / 2 + 1, columns * sizeof(rgb8),
                            (uint8_t *)pixel_at(to, left, row));
        }
    }
}

static void resample_turned(void *user, size_t task) {
    const resampling *r = user;
    const bitmap *from = r->from, *to = r->to;
    for (size_t row = task * ROWS_A_TASK; row < MIN((task + 1) * ROWS_A_TASK, to->height); row++) {
        for (size_t col = 0; col < to->width; col++) {
            const double u = from_middle(col, to->width), v = from_middle(row, to->height);
            const tap x = scaled_tap(u * r->cosine - v * r->sine, from->width),
                      y = scaled_tap(u * r->sine + v * r->cosine, from->height);
            const rgb8 *upper = pixel_at(from, x.before, y.before), *lower = upper + from->width;
            *pixel_at(to, col, row) =
                gathered(blend(blend(spread(upper), spread(upper + 1), x.weight),
                               blend(spread(lower), spread(lower + 1), x.weight), y.weight));
        }
    }
}

void resample(const bitmap *from, double pitch, double degrees, const bitmap *to) {
    assert(pitch <= 2.001 && from->width > 1 && from->height > 1);
    const double angle = degrees * M_PI / 180;
    resampling r = {from, to, pitch, pitch * cos(angle), pitch * sin(angle), false};
    parallel_for(divide_up(to->height, ROWS_A_TASK),
                 degrees == 0 ? resample_upright : resample_turned, &r);
}

/* Each pass doubles the number of magnifications in the average, until they are two pixels apart.
 */
void blur_radially(bitmap *picture, bitmap *spare, double octaves) {
    const double pixels_an_octave = hypot(picture->width, picture->height) / 2 * M_LN2;
    for (int pass = 1; ldexp(octaves, -pass) * pixels_an_octave > 1; pass++) {
        resampling r = {picture, spare, exp2(-ldexp(octaves, -pass)), .averages = true};
        parallel_for(divide_up(picture->height, ROWS_A_TASK), resample_upright, &r);
        const bitmap blurred = *spare;
        *spare = *picture;
        *picture = blurred;
    }
}
