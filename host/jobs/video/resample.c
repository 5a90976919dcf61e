#include "jobs/video/resample.h"

#include "base/os/processor.h"
#include "base/os/thread.h"

#include <math.h>
#include <string.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Rows are worked in stretches that fit the stack and the cache. */
enum { STRETCH = 256, ROWS_A_TASK = 48, WIDEST_FILTER = 4, MOST_TAPS = 4 * WIDEST_FILTER + 1 };

/* Red, green, blue, and a spare. */
typedef float parts __attribute__((vector_size(4 * sizeof(float))));

bool bitmap_allocate(bitmap *b, uint32_t width, uint32_t height, bool has_words, failure *why) {
    *b = (bitmap){NULL, width, height, has_words};
    b->bytes = allocate(bitmap_size(b), 1, why);
    return b->bytes;
}

ALWAYS_INLINE float part_at(const uint8_t *bytes, size_t index, bool has_words) {
    return (float)(has_words ? bytes[2 * index] << 8 | bytes[2 * index + 1] : bytes[index]);
}

ALWAYS_INLINE void set_part(uint8_t *bytes, size_t index, float value, bool has_words) {
    const int32_t rounded = (int32_t)(value + 0.5F);
    const int32_t whole = MIN(MAX(rounded, 0), has_words ? UINT16_MAX : UINT8_MAX);
    if (has_words) {
        bytes[2 * index] = (uint8_t)(whole >> 8);
        bytes[2 * index + 1] = (uint8_t)whole;
    } else {
        bytes[index] = (uint8_t)whole;
    }
}

ALWAYS_INLINE parts pixel_at(const uint8_t *bytes, size_t index, bool has_words) {
    return (parts){part_at(bytes, 3 * index, has_words), part_at(bytes, 3 * index + 1, has_words),
                   part_at(bytes, 3 * index + 2, has_words), 0};
}

/* The cubics of Mitchell and Netravali, at a distance of 0 or more. */
ALWAYS_INLINE float cubic(float x, float b, float c) {
    const float near = ((12 - 9 * b - 6 * c) * x + (12 * b + 6 * c - 18)) * x * x + (6 - 2 * b);
    const float far =
        (((-b - 6 * c) * x + (6 * b + 30 * c)) * x - (12 * b + 48 * c)) * x + (8 * b + 24 * c);
    return (x < 1 ? near : x < 2 ? far : 0) * (1.0F / 6);
}

static double filter_radius(filter_kind filter) {
    static const double radii[] = {[FILTER_BOX] = 0.5, [FILTER_TENT] = 1, [FILTER_MITCHELL] = 2};
    return radii[filter];
}

ALWAYS_INLINE float filter_weight(filter_kind filter, float distance) {
    switch (filter) {
    case FILTER_BOX:
        return 1;
    case FILTER_TENT:
        return 1 - distance;
    case FILTER_MITCHELL:
        return cubic(distance, 1.0F / 3, 1.0F / 3);
    }
    return 0;
}

/* What one column or row takes from a layer. */
typedef struct {
    uint32_t first, count;
    float opacity;
    float weights[MOST_TAPS];
} taps;

static double from_middle(size_t pixel, uint32_t pixels) {
    return (double)pixel - (pixels - 1) / 2.0;
}

/* `offset` is from the middle of the picture underneath, and `pixels` is the layer's side. */
ALWAYS_INLINE void find_taps(const layer *l, double offset, uint32_t pixels, taps *t) {
    const double reach = filter_radius(l->filter) * l->filter_width;
    const double at = MIN(MAX((pixels - 1) / 2.0 + offset * l->pitch, 0), pixels - 1);
    const uint32_t first = (uint32_t)MAX(at - reach + 1, 0), last = (uint32_t)(at + reach);
    const double from_edge = 1 - fabs(offset) * l->pitch / (pixels / 2.0);
    const double faded = l->feather > 0 ? MIN(MAX(from_edge / l->feather, 0), 1) : 1;
    t->first = first;
    t->count = MIN(last, pixels - 1) + 1 - first;
    t->opacity = (float)(faded * faded * (3 - 2 * faded));
    const float start = (float)(first - at), per_width = (float)(1 / l->filter_width);
    float sum = 0;
    for (uint32_t i = 0; i < t->count; i++) {
        t->weights[i] = filter_weight(l->filter, fabsf(start + (float)i) * per_width);
        sum += t->weights[i];
    }
    for (uint32_t i = 0; i < t->count; i++)
        t->weights[i] *= 1 / sum;
}

/* `size` parts from the column `left`. Two rows are taken at once, which halves the stores. */
ALWAYS_INLINE void sum_rows(const bitmap *from, const taps *down, size_t left, size_t size,
                            bool has_words, float *restrict line) {
    const size_t pixel_size = has_words ? 6 : 3, stride = from->width * pixel_size;
    memset(line, 0, (size + 1) * sizeof *line);
    for (uint32_t tap = 0; tap < down->count; tap += 2) {
        const bool has_pair = tap + 1 < down->count;
        const uint8_t *upper = from->bytes + (down->first + tap) * stride + left * pixel_size;
        const uint8_t *lower = has_pair ? upper + stride : upper;
        const float of_upper = down->weights[tap], of_lower = has_pair ? down->weights[tap + 1] : 0;
        for (size_t i = 0; i < size; i++)
            line[i] +=
                of_upper * part_at(upper, i, has_words) + of_lower * part_at(lower, i, has_words);
    }
}

ALWAYS_INLINE parts sum_columns(const float *line, const taps *across) {
    parts sum = {0};
    for (size_t tap = 0; tap < across->count; tap++) {
        parts pixel;
        memcpy(&pixel, line + 3 * tap, sizeof pixel);
        sum += pixel * across->weights[tap];
    }
    return sum;
}

/* A stretch of columns, and what each takes from a layer. */
typedef struct {
    size_t left, columns;
    size_t first, end; /* of the layer's columns */
    taps across[STRETCH];
    float opacities[3 * STRETCH]; /* of each part */
} stretch;

ALWAYS_INLINE void find_stretch(const layer *l, const bitmap *to, size_t left, size_t right,
                                stretch *s) {
    s->left = left;
    s->columns = MIN(right - left, STRETCH);
    s->first = SIZE_MAX;
    s->end = 0;
    for (size_t i = 0; i < s->columns; i++) {
        taps *own = &s->across[i];
        find_taps(l, from_middle(left + i, to->width), l->picture->width, own);
        s->first = MIN(s->first, own->first);
        s->end = own->first + own->count;
        for (size_t part = 0; part < 3; part++)
            s->opacities[3 * i + part] = own->opacity;
    }
}

/* Blending and rounding have a loop of their own, which takes whole vectors of parts. */
ALWAYS_INLINE void lay_stretch(const layer *l, const stretch *s, const taps *down, bool has_words,
                               uint8_t *restrict row) {
    float line[3 * (STRETCH * WIDEST_FILTER + MOST_TAPS) + 1], laid[3 * STRETCH + 1];
    const size_t columns = s->columns;
    sum_rows(l->picture, down, s->first, 3 * (s->end - s->first), has_words, line);
    for (size_t i = 0; i < columns; i++) {
        const parts sum = sum_columns(line + 3 * (s->across[i].first - s->first), &s->across[i]);
        memcpy(laid + 3 * i, &sum, sizeof sum);
    }
    const float row_opacity = down->opacity * (float)l->opacity;
    for (size_t i = 0; i < 3 * columns; i++) {
        const float clearness = 1 - row_opacity * s->opacities[i];
        set_part(row, i, laid[i] + (part_at(row, i, has_words) - laid[i]) * clearness, has_words);
    }
}

typedef struct {
    const layer *over;
    const bitmap *under;
    size_t left, right, top, bottom; /* of the pixels to lay it on */
} laying;

ALWAYS_INLINE void lay_rows(const laying *job, size_t task, bool has_words) {
    const layer *l = job->over;
    const bitmap *to = job->under;
    const size_t top = job->top + task * ROWS_A_TASK, bottom = MIN(top + ROWS_A_TASK, job->bottom);
    for (size_t left = job->left; left < job->right; left += STRETCH) {
        stretch s;
        find_stretch(l, to, left, job->right, &s);
        for (size_t row = top; row < bottom; row++) {
            taps down;
            find_taps(l, from_middle(row, to->height), l->picture->height, &down);
            lay_stretch(l, &s, &down, has_words,
                        to->bytes + (row * to->width + left) * (has_words ? 6 : 3));
        }
    }
}

ALWAYS_INLINE void lay_any_rows(const laying *job, size_t task) {
    if (job->under->has_words)
        lay_rows(job, task, true);
    else
        lay_rows(job, task, false);
}

/* These round alike, so pixels do not depend on the processor. */
static void lay_baseline_rows(void *job, size_t task) {
    lay_any_rows(job, task);
}

FOR_TARGET("avx2") static void lay_avx2_rows(void *job, size_t task) {
    lay_any_rows(job, task);
}

static uint32_t margin_of(const layer *l, uint32_t own_side, uint32_t side) {
    const double beyond = l->share < 1 ? 2 : 0;
    const double taken = fmin(own_side * l->share + 2 * beyond * l->pitch, own_side);
    return (uint32_t)fmax((side - taken / l->pitch) / 2 + 0.5, 0);
}

/* The pixels between an edge and the part that is hidden. */
static size_t side_of_hole(const layer *l, uint32_t own_side, uint32_t side) {
    return (size_t)fmin(fmax(ceil((side - own_side * l->hidden_share / l->pitch) / 2), 0),
                        (side + 1) >> 1);
}

static void lay_part(laying *part) {
    const size_t rows = part->bottom - MIN(part->top, part->bottom);
    parallel_for(divide_up(rows, ROWS_A_TASK), has_avx2() ? lay_avx2_rows : lay_baseline_rows,
                 part);
}

void lay_over(const layer *over, const bitmap *under) {
    assert(over->pitch <= WIDEST_FILTER && over->filter_width >= 1 &&
           over->filter_width <= WIDEST_FILTER);
    assert(over->picture->has_words == under->has_words);
    const size_t width = under->width, height = under->height;
    const size_t left = margin_of(over, over->picture->width, under->width);
    const size_t top = margin_of(over, over->picture->height, under->height);
    if (over->hidden_share == 0) {
        lay_part(&(laying){over, under, left, width - left, top, height - top});
        return;
    }
    const size_t side = side_of_hole(over, over->picture->width, under->width);
    const size_t above = side_of_hole(over, over->picture->height, under->height);
    lay_part(&(laying){over, under, left, width - left, top, above});
    lay_part(&(laying){over, under, left, side, above, height - above});
    lay_part(&(laying){over, under, width - side, width - left, above, height - above});
    lay_part(&(laying){over, under, left, width - left, height - above, height - top});
}

typedef struct {
    const bitmap *from, *to;
    double cosine, sine; /* twice those of the turn */
} turning;

/* By Catmull and Rom's cubic, which blurs no more between pixels than on them. */
ALWAYS_INLINE void find_neighbours(double offset, uint32_t pixels, size_t at[4], float weights[4]) {
    const double place = MIN(MAX((pixels - 1) / 2.0 + offset, 0), pixels - 1);
    const int32_t before = (int32_t)place;
    for (int32_t i = 0; i < 4; i++) {
        at[i] = (size_t)MIN(MAX(before + i - 1, 0), (int32_t)pixels - 1);
        weights[i] = cubic(fabsf((float)(place - before) + 1 - (float)i), 0, 0.5F);
    }
}

static void turn_row(void *user, size_t row) {
    const turning *t = user;
    const bitmap *from = t->from, *to = t->to;
    for (size_t col = 0; col < to->width; col++) {
        const double u = from_middle(col, to->width), v = from_middle(row, to->height);
        size_t cols[4], rows[4];
        float across[4], down[4];
        parts sum = {0};
        find_neighbours(u * t->cosine - v * t->sine, from->width, cols, across);
        find_neighbours(u * t->sine + v * t->cosine, from->height, rows, down);
        for (size_t y = 0; y < 4; y++)
            for (size_t x = 0; x < 4; x++)
                sum += pixel_at(from->bytes, rows[y] * from->width + cols[x], to->has_words) *
                       (across[x] * down[y]);
        for (size_t part = 0; part < 3; part++)
            set_part(to->bytes, 3 * (row * to->width + col) + part, sum[part], to->has_words);
    }
}

void turn_and_halve(const bitmap *from, double degrees, const bitmap *to) {
    const double angle = degrees * M_PI / 180;
    parallel_for(to->height, turn_row, &(turning){from, to, 2 * cos(angle), 2 * sin(angle)});
}

/* Each pass doubles the number of magnifications in the average, until they are two pixels apart.
 */
void blur_radially(const bitmap *picture, const bitmap *spare, double octaves) {
    const double pixels_an_octave = hypot(picture->width, picture->height) / 2 * M_LN2;
    for (int pass = 1; ldexp(octaves, -pass) * pixels_an_octave > 1; pass++) {
        memcpy(spare->bytes, picture->bytes, bitmap_size(picture));
        const layer magnified = {
            spare, exp2(-ldexp(octaves, -pass)), FILTER_TENT, 1, .opacity = 0.5, .share = 1};
        lay_over(&magnified, picture);
    }
}
