#include "image/look.h"

#include "base/system.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Of the palette, kept for counts near the median however long their tail is. */
#define NEAR_SHARE 0.3F

/* A second copy with wider vectors, chosen at run time. It rounds the same, so pixels do not
 * change. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_THREAD__)
#define WIDE_CLONES __attribute__((target_clones("avx2", "default")))
#else
#define WIDE_CLONES
#endif

enum { DEFAULT_STEPS = 32, CHUNK = 256, INSIDE_ENTRY = LOOK_TABLE_SIZE + 1 };

bool look_prepare(look *l, failure *why) {
    fill_gamma_tables(&l->gamma);
    l->step_count = l->palette.steps ? l->palette.steps : DEFAULT_STEPS;
    if (l->coloring != COLORING_COUNT) {
        for (size_t i = 0; i <= LOOK_TABLE_SIZE; i++) {
            const rgb8 color = to_rgb8(palette_color(&l->palette, (double)i / LOOK_TABLE_SIZE));
            memcpy(l->table[i], &color, sizeof color);
        }
        memcpy(l->table[INSIDE_ENTRY], &l->inside, sizeof l->inside);
        return true;
    }
    l->steps = allocate(l->step_count, sizeof *l->steps, why);
    const double gaps = MAX(l->step_count - !l->palette.is_cyclic, 1);
    for (size_t i = 0; l->steps && i < l->step_count; i++)
        l->steps[i] = to_rgb8(palette_color(&l->palette, (double)i / gaps));
    return l->steps;
}

void look_destroy(look *l) {
    if (l) {
        palette_free(&l->palette);
        free(l->steps);
    }
    free(l);
}

channel_set coloring_channels(coloring how) {
    return how == COLORING_DISTANCE ? 1U << CHANNEL_distance : 0;
}

bool look_needs_normalisation(const look *l) {
    return l->coloring == COLORING_SMOOTH || l->coloring == COLORING_LOG ||
           l->coloring == COLORING_HISTOGRAM;
}

void look_normalise(look *l, const normalisation *t) {
    const double *q = t->quantiles;
    l->normalisation = *t;
    if (l->coloring == COLORING_LOG) {
        l->low = fmax(q[0], 1);
        l->per_log = 1 / fmax(log2(fmax(q[QUANTILES - 1], 1) / l->low), 1e-12);
        return;
    }
    /* Counts crowd just above their least value and thin out towards the set, at any depth. So the
     * scale is linear up to about the median and logarithmic beyond it. */
    l->low = q[0];
    l->per_spread = 1 / fmax(q[QUANTILES / 2] - q[0], 1);
    const double reach = (q[QUANTILES - 6] - q[0]) * l->per_spread;
    l->per_log = ((l->palette.is_cyclic ? 0.9 : 1) - NEAR_SHARE) / fmax(log2(1 + reach), 1.5);
}

/* Within a thousandth, and unlike log2f(), something that a compiler can vectorise. */
static inline float quick_log2(float x) {
    int32_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    const int32_t exponent = (bits - 0x3f3504f3) >> 23; /* leaves a significand near 1 */
    bits -= exponent * (1 << 23);
    memcpy(&x, &bits, sizeof x);
    const float f = x - 1;
    return (float)exponent + f * ((1.44164F - 0.72543F * f) + f * f * (0.51786F - 0.32777F * f));
}

static float histogram_share(const normalisation *t, double value) {
    size_t below = 0;
    for (size_t step = (QUANTILES - 1) / 2; step; step /= 2)
        below += t->quantiles[below + step] <= value ? step : 0;
    const double gap = t->quantiles[below + 1] - t->quantiles[below];
    const double within = gap > 0 ? (value - t->quantiles[below]) / gap : 0;
    return (float)(((double)below + fmin(fmax(within, 0), 1)) / (QUANTILES - 1));
}

WIDE_CLONES static void smooth_positions(const look *l, const planes *f, size_t count,
                                         float *positions) {
    /* Whole numbers apart, so that floats are enough even where counts are in the billions. */
    const uint64_t base = (uint64_t)fmin(fmax(l->low, 0), 0x1p62);
    const float rest = (float)(l->low - (double)base), per_spread = (float)l->per_spread;
    const float per_log = (float)l->per_log;
    const sample *samples = f->samples;
    uint32_t all_bits = 0;
    for (size_t i = 0; i < count; i++) {
        positions[i] = (float)(int32_t)(samples[i].count - (uint32_t)base);
        all_bits |= samples[i].count;
    }
    const bool needs_64_bits = f->channels[CHANNEL_upper_count] || (all_bits | base) > INT32_MAX;
    for (size_t i = 0; needs_64_bits && i < count; i++)
        positions[i] = (float)(int64_t)(count_at(f, i) - base);
    for (size_t i = 0; i < count; i++) {
        const float x = (positions[i] + samples[i].offset - rest) * per_spread;
        const float beyond = 1 + fabsf(x);
        positions[i] = copysignf(quick_log2(beyond) * per_log + NEAR_SHARE * (1 - 1 / beyond), x);
    }
}

static void knot_positions(const normalisation *t, const planes *f, size_t count,
                           float *positions) {
    const double *values = t->knot_values, *places = t->knot_places;
    size_t knot = 0; /* Neighbours are mostly on the same one. */
    for (size_t i = 0; i < count; i++) {
        const double value = f->samples[i].count ? smooth_value_at(f, i) : values[knot];
        while (knot + 1 < t->knots && value >= values[knot + 1])
            knot++;
        while (knot && value < values[knot])
            knot--;
        const double above = fmax(value - values[knot], 0);
        const double rise =
            knot + 1 < t->knots
                ? above / (values[knot + 1] - values[knot]) * (places[knot + 1] - places[knot])
                : 0.15 *
                      quick_log2((float)(1 + above / (knot ? values[knot] - values[knot - 1] : 1)));
        positions[i] = (float)(places[knot] + rise);
    }
}

/* Where in the palette each pixel falls, before scale and offset. */
static void find_positions(const look *l, planes f, size_t count, uint32_t fineness,
                           float *positions) {
    if (l->normalisation.knots && look_needs_normalisation(l)) {
        knot_positions(&l->normalisation, &f, count, positions);
        return;
    }
    if (l->coloring == COLORING_SMOOTH) {
        smooth_positions(l, &f, count, positions);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const double value = smooth_value_at(&f, i);
        if (l->coloring == COLORING_HISTOGRAM)
            positions[i] = histogram_share(&l->normalisation, value);
        else if (l->coloring ==
                 COLORING_LINEAR) /* Whole trips go first, as a float has no room for them. */
            positions[i] = (float)fmod(value / l->step_count, 2 / fmax(fabs(l->scale), 1e-30));
        else if (l->coloring == COLORING_LOG)
            positions[i] = (float)fmin(log2(fmax(value / l->low, 1)) * l->per_log, 1);
        else if (f.channels[CHANNEL_distance]) /* from the start of the palette far away, to its end
                                                  on the set */
            positions[i] =
                1 / (1 + 0.5F * sqrtf(fmaxf(f.channels[CHANNEL_distance][i], 0) / (float)fineness));
    }
}

WIDE_CLONES static void paint_positions(const look *l, const sample *samples,
                                        const float *positions, size_t count, rgb8 *out) {
    const float scale = (float)l->scale * LOOK_TABLE_SIZE,
                offset = (float)fmod(l->offset, 2) * LOOK_TABLE_SIZE;
    /* A cycle wraps, and a ramp runs back the way it came. */
    const int32_t period = l->palette.is_cyclic ? LOOK_TABLE_SIZE : 2 * LOOK_TABLE_SIZE;
    int32_t entries[CHUNK];
    for (size_t i = 0; i < count; i++) {
        const float at = positions[i] * scale + offset;
        const int32_t entry = (int32_t)(fabsf(at) < 1e9F ? at : 0) & (period - 1);
        const int32_t folded = MIN(entry, 2 * LOOK_TABLE_SIZE - entry);
        entries[i] = samples[i].count ? folded : INSIDE_ENTRY;
    }
    /* One move a pixel: the next overwrites its spare byte. */
    for (size_t i = 0; i < count; i++)
        memcpy(&out[i], l->table[entries[i]], i + 1 < count ? sizeof l->table[0] : sizeof *out);
}

/* From 0. Beyond the last range, each count is a range of its own. */
static double range_of(const look *l, uint64_t count) {
    const uint32_t last = l->range_count ? l->ranges[l->range_count - 1] : 0;
    if (count > last)
        return l->range_count + (double)(count - last - 1);
    uint32_t low = 0;
    for (uint32_t high = l->range_count; low < high;) {
        const uint32_t middle = (low + high) / 2;
        if (l->ranges[middle] < count)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void paint_counts(const look *l, const planes *f, size_t count, rgb8 *out) {
    const int64_t steps = l->step_count;
    for (size_t i = 0; i < count; i++) {
        const double at =
            fmod(floor(range_of(l, count_at(f, i)) * l->scale + l->offset * (double)steps),
                 (double)steps);
        out[i] = f->samples[i].count ? l->steps[((int64_t)at + steps) % steps] : l->inside;
    }
}

/* The rise of the smooth value over one pixel, between two neighbours that may be inside. */
static double rise(const planes *f, size_t before, size_t here, size_t after) {
    return (smooth_value_at(f, f->samples[after].count ? after : here) -
            smooth_value_at(f, f->samples[before].count ? before : here)) /
           2;
}

static void shade_row(const look *l, const plane_rows *from, uint32_t row, rgb8 *out) {
    const uint32_t width = from->width;
    const size_t up = row ? width : 0, down = row + 1 < from->rows ? width : 0;
    /* Slopes are taken over the image's height, so that the look does not depend on its size. */
    const double flat = 24.0 / from->image_height;
    for (uint32_t col = 0; col < width; col++) {
        const size_t here = (size_t)row * width + col;
        if (!from->planes.samples[here].count)
            continue;
        const double dx = rise(&from->planes, here - (col > 0), here, here + (col + 1 < width));
        const double dy = rise(&from->planes, here - up, here, here + down);
        const double facing = (dx + dy) * M_SQRT1_2 / sqrt(dx * dx + dy * dy + flat * flat);
        const double light =
            isnan(facing) ? 1 : exp2(fmin(facing * l->relief * 1.2 - 0.2 * l->relief, 8));
        uint8_t *parts[] = {&out[col].r, &out[col].g, &out[col].b};
        for (size_t i = 0; i < COUNT_OF(parts); i++)
            *parts[i] = encode_light(&l->gamma, (uint32_t)(l->gamma.linear[*parts[i]] * light));
    }
}

void paint_row(const look *l, const plane_rows *from, uint32_t row, rgb8 *out) {
    for (uint32_t col = 0; col < from->width; col += CHUNK) {
        const planes chunk = planes_from(from->planes, (size_t)row * from->width + col);
        const size_t count = MIN(from->width - col, CHUNK);
        float positions[CHUNK] = {0};
        if (l->coloring == COLORING_COUNT) {
            paint_counts(l, &chunk, count, out + col);
        } else {
            find_positions(l, chunk, count, from->fineness, positions);
            paint_positions(l, chunk.samples, positions, count, out + col);
        }
    }
    if (l->relief > 0)
        shade_row(l, from, row, out);
}

typedef struct {
    const look *look;
    const plane_rows *from;
    rgb8 *out;
} painting;

static void paint_numbered_row(void *user, size_t row) {
    const painting *p = user;
    paint_row(p->look, p->from, (uint32_t)row, p->out + row * p->from->width);
}

void paint_rows(const look *l, const plane_rows *from, rgb8 *out) {
    parallel_for(from->rows, paint_numbered_row, &(painting){l, from, out});
}
