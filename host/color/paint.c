/* Each stage of cl/color/coloring.h runs over a chunk of samples at a time, in loops that a
 * compiler can vectorise. */
#include "color/paint.h"

#include "base/os/processor.h"
#include "base/os/thread.h"
#include "color/paint_definition.h"

enum { CHUNK = 256, TASK_SAMPLES = 8 * CHUNK, WIDEST_VECTOR = 16 };

static bool stays_in_pixel(const look *l, const sampling *s) {
    return s->n > 1 && (l->args.has_own_lighting || s->is_jittered);
}

uint32_t paint_margin(const look *l, const sampling *s) {
    return look_has_slopes(l) && !stays_in_pixel(l, s);
}

paint_area paint_area_of(const look *l, const sampling *s, rectangle held, rectangle drawn) {
    const uint32_t n = s->n;
    const float unit = (float)(s->slope_height ? s->slope_height : s->height) * (float)n;
    const float half_width = (float)(s->width * n) / 2, half_height = (float)(s->height * n) / 2;
    return (paint_area){
        .width = held.width,
        .height = held.height,
        .left = drawn.left * n - held.left,
        .top = drawn.top * n - held.top,
        .columns = drawn.width,
        .rows = drawn.height,
        .n = n,
        .per_sample = (uint32_t)divide_up(UINT64_C(1) << 31, (uint64_t)n * n),
        .stays_in_pixel = stays_in_pixel(l, s),
        .is_jittered = s->is_jittered,
        .middle_col = half_width - 0.5F - (float)held.left,
        .middle_row = half_height - 0.5F - (float)held.top,
        .unit_a_col = s->is_radial ? unit / half_width : 0,
        .unit_a_row = s->is_radial ? unit / half_height : 0,
        .least_unit = s->is_radial ? 0 : unit,
    };
}

/* Part of a row of samples, with one more at each end. Those that are not there have no count. */
typedef struct {
    uint32_t counts[CHUNK + 2];
    float offsets[CHUNK + 2];
    uint32_t all_bits; /* of its own counts */
} sample_line;

/* A run of whole pixels, and the row of their samples that is being painted. */
typedef struct {
    const look *look;
    const planes *from;
    const paint_area *area;
    uint32_t col, size; /* in samples */
    uint32_t row;
    size_t first; /* in the planes */

    /* By column, for slopes: */
    uint32_t left_masks[CHUNK + 1];
    float per_widths[CHUNK];

    sample_line lines[2];
    const sample_line *own;
    float rises_across[CHUNK + 1]; /* into each sample */
    float rises_down[2][CHUNK];    /* likewise, for the rows that `lines` has */
    uint32_t entries[CHUNK];
    linear_color colors[CHUNK];
    int32_t sums[3][CHUNK];
} chunk;

PAINT_FUNCTION const sample_line *load_line(chunk *c, uint32_t row) {
    sample_line *line = &c->lines[row % 2];
    const sample *samples = c->from->samples + (size_t)row * c->area->width + c->col;
    const size_t size = c->size;
    uint32_t all_bits = 0;
    for (size_t i = 0; i < size; i++) {
        line->counts[i + 1] = samples[i].count;
        line->offsets[i + 1] = samples[i].offset;
        all_bits |= samples[i].count;
    }
    line->all_bits = all_bits;
    const sample before = c->col ? samples[-1] : (sample){0};
    const sample after = c->col + size < c->area->width ? samples[size] : (sample){0};
    line->counts[0] = before.count;
    line->offsets[0] = before.offset;
    line->counts[size + 1] = after.count;
    line->offsets[size + 1] = after.offset;
    return line;
}

/* From one line to the next, if both are there. */
PAINT_FUNCTION void find_rises_down(const sample_line *upper, const sample_line *lower, size_t size,
                                    float *restrict rises) {
    if (!upper || !lower) {
        memset(rises, 0, size * sizeof *rises);
        return;
    }
    for (size_t i = 1; i <= size; i++)
        rises[i - 1] =
            rise_to(upper->counts[i], upper->offsets[i], lower->counts[i], lower->offsets[i]);
}

/* To the `inner`th row of the pixels. Each line is loaded once, and each rise found once. */
PAINT_FUNCTION void move_to_row(chunk *c, uint32_t row, uint32_t inner) {
    const paint_area *a = c->area;
    const bool has_slopes = look_has_slopes(c->look);
    const size_t size = c->size;
    c->row = row;
    c->first = (size_t)row * a->width + c->col;
    const sample_line *own = inner && has_slopes ? &c->lines[row % 2] : load_line(c, row);
    c->own = own;
    if (!has_slopes)
        return;
    if (!inner)
        find_rises_down(row && looks_back(a, 0) ? load_line(c, row - 1) : NULL, own, size,
                        c->rises_down[row % 2]);
    const bool has_below = row + 1 < a->height && looks_on(a, inner);
    find_rises_down(own, has_below ? load_line(c, row + 1) : NULL, size,
                    c->rises_down[(row + 1) % 2]);
    float *restrict across = c->rises_across;
    for (size_t i = 0; i <= size; i++)
        across[i] = rise_to(own->counts[i] & c->left_masks[i], own->offsets[i], own->counts[i + 1],
                            own->offsets[i + 1]);
}

/* Neighbours are mostly on the same knot, so that one is tried first. */
static void find_knot_entries(chunk *c, const float *aboves) {
    const look_args *l = &c->look->args;
    const knot *knots = c->look->tables.knots;
    uint32_t at = 0;
    for (size_t i = 0; i < c->size; i++) {
        if (!c->own->counts[i + 1] || !is_on_knots(l, aboves[i]))
            continue;
        const uint64_t count = count_at(c->from, c->first + i);
        const float offset = c->own->offsets[i + 1];
        if (!(above_knot(&knots[at], count, offset) >= 0) ||
            (at + 1 < l->knot_count && above_knot(&knots[at + 1], count, offset) >= 0))
            at = find_knot(l, &c->look->tables, count, offset);
        c->entries[i] = entry_at(l, knot_place(&knots[at], count, offset));
    }
}

/* As entry_of(), for the usual mapping. */
PAINT_FUNCTION void find_smooth_entries(chunk *c) {
    const look_args l = c->look->args;
    const uint32_t *counts = c->own->counts + 1;
    const float *offsets = c->own->offsets + 1;
    const size_t size = c->size;
    float aboves[CHUNK];
    for (size_t i = 0; i < size; i++)
        aboves[i] = (float)(int32_t)(counts[i] - (uint32_t)l.low_whole) + offsets[i] - l.low_rest;
    if (c->from->channels[CHANNEL_upper_count] || (c->own->all_bits | l.low_whole) > INT32_MAX)
        for (size_t i = 0; i < size; i++)
            aboves[i] =
                value_above(count_at(c->from, c->first + i), offsets[i], l.low_whole, l.low_rest);
    for (size_t i = 0; i < size; i++) {
        const uint32_t entry = entry_at(&l, smooth_place(&l, aboves[i]));
        c->entries[i] = counts[i] ? entry : l.inside_entry;
    }
    if (l.knot_count)
        find_knot_entries(c, aboves);
}

static void find_any_entries(chunk *c) {
    const look_args *l = &c->look->args;
    const float *values =
        l->value_channel < CHANNEL_COUNT ? c->from->channels[l->value_channel] : NULL;
    for (size_t i = 0, at = c->first; i < c->size; i++, at++)
        c->entries[i] =
            !c->own->counts[i + 1] && l->mapping != MAP_INDEX
                ? l->inside_entry
                : entry_of(l, &c->look->tables, count_at(c->from, at), c->own->offsets[i + 1],
                           values ? values[at] : 0, (float)c->area->n);
}

/* In a loop of its own, this takes a third of the instructions that gathering into vectors would.
 */
static __attribute__((noinline)) void look_up_colors(chunk *c) {
    const linear_color *restrict table = c->look->colors;
    const size_t size = c->size;
#pragma GCC unroll 4
    for (size_t i = 0; i < size; i++)
        c->colors[i] = table[c->entries[i]];
}

PAINT_FUNCTION neighbourhood neighbourhood_at(const chunk *c, size_t i, float per_height) {
    return (neighbourhood){c->rises_across[i],
                           c->rises_across[i + 1],
                           c->rises_down[c->row % 2][i],
                           c->rises_down[(c->row + 1) % 2][i],
                           c->per_widths[i],
                           per_height};
}

/* With `is_radial` a constant, the usual loop has no unit to find. */
PAINT_FUNCTION void find_own_lighting(const chunk *c, uint32_t inner, bool is_radial,
                                      float *restrict gains, float *restrict glosses) {
    const paint_area a = *c->area;
    const float per_height = per_span(&a, inner);
    const int32_t col = (int32_t)c->col, row = (int32_t)c->row, size = (int32_t)c->size;
    for (int32_t i = 0; i < size; i++) {
        const lighting light =
            own_lighting(neighbourhood_at(c, (size_t)i, per_height),
                         is_radial ? slope_unit(&a, col + i, row) : a.least_unit);
        gains[i] = light.gain;
        glosses[i] = light.gloss;
    }
}

PAINT_FUNCTION void find_other_lighting(const chunk *c, uint32_t inner, float *restrict gains,
                                        float *restrict glosses) {
    const paint_area a = *c->area;
    const float per_height = per_span(&a, inner), relief = c->look->args.relief;
    const int32_t col = (int32_t)c->col, row = (int32_t)c->row, size = (int32_t)c->size;
    for (int32_t i = 0; i < size; i++) {
        gains[i] = 1;
        glosses[i] = 0;
    }
    for (int32_t i = 0; relief > 0 && i < size; i++) {
        const float facing =
            facing_of(neighbourhood_at(c, (size_t)i, per_height), slope_unit(&a, col + i, row));
        gains[i] = gain_of_facing(facing, relief);
    }
}

/* Of the samples that have escaped. */
PAINT_FUNCTION void find_lighting(const chunk *c, uint32_t inner, float *restrict gains,
                                  float *restrict glosses) {
    const look_args l = c->look->args;
    const size_t size = c->size;
    if (!l.has_own_lighting)
        find_other_lighting(c, inner, gains, glosses);
    else if (c->area->unit_a_col > 0)
        find_own_lighting(c, inner, true, gains, glosses);
    else
        find_own_lighting(c, inner, false, gains, glosses);
    for (size_t i = 0; l.light > 0 && i < size; i++)
        gains[i] *= gain_of_direction(c->from->channels[CHANNEL_direction][c->first + i], l.light);
    const float width = l.shade * (float)c->area->n;
    for (size_t i = 0; l.shade > 0 && i < size; i++) {
        const float gain =
            gain_of_distance(c->from->channels[CHANNEL_distance][c->first + i], width);
        gains[i] *= gain;
        glosses[i] *= gain;
    }
}

PAINT_FUNCTION void add_light(const chunk *c, const float *gains, const float *glosses, bool rounds,
                              int32_t (*restrict sums)[CHUNK]) {
    const look *l = c->look;
    const uint32_t *counts = c->own->counts + 1;
    const float inside_gain = l->args.has_periods ? PERIOD_GAIN : 1;
    const size_t size = c->size;
    for (size_t i = 0; i < size; i++) {
        const linear_color *color = &c->colors[i];
        const float gain = gains[i], gloss = glosses[i];
        const lighting light = {counts[i] ? gain : inside_gain, counts[i] ? gloss : 0};
        const int32_t red = lit_part(color->red_green & 0xffff, light),
                      green = lit_part(color->red_green >> 16, light),
                      blue = lit_part(color->blue, light);
        sums[0][i] += rounds ? rounded_part(&l->tables, red) : red;
        sums[1][i] += rounds ? rounded_part(&l->tables, green) : green;
        sums[2][i] += rounds ? rounded_part(&l->tables, blue) : blue;
    }
}

/* Where nothing has escaped, and the inside has one colour. */
PAINT_FUNCTION void add_inside(chunk *c) {
    const linear_color color = c->look->colors[c->look->args.inside_entry];
    const size_t size = c->size;
    for (size_t i = 0; i < size; i++) {
        c->sums[0][i] += (int32_t)(color.red_green & 0xffff);
        c->sums[1][i] += (int32_t)(color.red_green >> 16);
        c->sums[2][i] += (int32_t)color.blue;
    }
}

PAINT_FUNCTION void add_row(chunk *c, uint32_t inner) {
    const look_args *l = &c->look->args;
    float gains[CHUNK], glosses[CHUNK];
    if (l->mapping == MAP_SMOOTH)
        find_smooth_entries(c);
    else
        find_any_entries(c);
    for (size_t i = 0; l->has_periods && i < c->size; i++)
        if (!c->own->counts[i + 1])
            c->entries[i] = entry_of_period(l, c->from->channels[CHANNEL_period][c->first + i]);
    look_up_colors(c);
    find_lighting(c, inner, gains, glosses);
    if (l->relief > 0)
        add_light(c, gains, glosses, true, c->sums);
    else
        add_light(c, gains, glosses, false, c->sums);
}

/* With `n` a constant, the inner loop unrolls. */
PAINT_FUNCTION void encode_means(const chunk *c, size_t n, rgb8 *out) {
    const paint_area a = *c->area;
    const uint8_t *encoded = c->look->tables.gamma.encoded;
    const size_t pixels = c->size / n;
    uint32_t steps[3][CHUNK];
    for (size_t part = 0; part < 3; part++) {
        for (size_t col = 0; col < pixels; col++) {
            int32_t sum = 0;
            for (size_t i = 0; i < n; i++)
                sum += c->sums[part][col * n + i];
            steps[part][col] = mean_step(&a, sum);
        }
    }
    for (size_t col = 0; col < pixels; col++)
        out[col] = (rgb8){encoded[steps[0][col]], encoded[steps[1][col]], encoded[steps[2][col]]};
}

PAINT_FUNCTION void paint_any_chunk(chunk *c, uint32_t row, rgb8 *out) {
    const uint32_t n = c->area->n;
    assert(n > 0);
    memset(c->sums, 0, sizeof c->sums);
    for (uint32_t inner = 0; inner < n; inner++) {
        move_to_row(c, c->area->top + row * n + inner, inner);
        if (c->own->all_bits || c->look->args.has_periods || c->look->args.mapping == MAP_INDEX)
            add_row(c, inner);
        else
            add_inside(c);
    }
    if (n == 1)
        encode_means(c, 1, out);
    else if (n == 2)
        encode_means(c, 2, out);
    else if (n == 3)
        encode_means(c, 3, out);
    else if (n == 4)
        encode_means(c, 4, out);
    else
        encode_means(c, n, out);
}

/* Copies with wider vectors. They round the same, so pixels do not change. */
#ifdef __x86_64__
#define FOR_TARGET(features) __attribute__((target(features)))
#else
#define FOR_TARGET(features)
#endif

FOR_TARGET("avx2") static void paint_avx2_chunk(chunk *c, uint32_t row, rgb8 *out) {
    paint_any_chunk(c, row, out);
}

FOR_TARGET("avx512f,avx512bw,avx512dq,avx512vl")
static void paint_avx512_chunk(chunk *c, uint32_t row, rgb8 *out) {
    paint_any_chunk(c, row, out);
}

static void paint_chunk(chunk *c, uint32_t row, rgb8 *out) {
    if (has_avx512())
        paint_avx512_chunk(c, row, out);
    else if (has_avx2())
        paint_avx2_chunk(c, row, out);
    else
        paint_any_chunk(c, row, out);
}

/* The pixels from `first` to `end` of a row. */
static void paint_run(const look *l, const planes *from, const paint_area *a, uint32_t row,
                      uint32_t first, uint32_t end, rgb8 *out) {
    /* A chunk that fills whole vectors leaves no samples to be painted one by one. */
    const uint32_t n = a->n, most = CHUNK / n / WIDEST_VECTOR * WIDEST_VECTOR;
    chunk c; /* too large to clear, and each stage writes what the next one reads */
    c.look = l;
    c.from = from;
    c.area = a;
    for (uint32_t inner = 0; inner < n; inner++) {
        const uint32_t mask = looks_back(a, inner) ? UINT32_MAX : 0;
        const float per_width = per_span(a, inner);
        for (uint32_t i = inner; i < CHUNK; i += n) {
            c.left_masks[i] = mask;
            c.per_widths[i] = per_width;
        }
    }
    c.left_masks[CHUNK] = c.left_masks[CHUNK - n];
    for (uint32_t col = first; col < end; col += most) {
        c.col = a->left + col * n;
        c.size = MIN(end - col, most) * n;
        paint_chunk(&c, row, out + col);
    }
}

void paint_row(const look *l, const planes *from, const paint_area *a, uint32_t row, rgb8 *out) {
    paint_run(l, from, a, row, 0, a->columns, out);
}

typedef struct {
    const look *look;
    const planes *from;
    const paint_area *area;
    rgb8 *out;
    size_t stride;
    uint32_t run, runs_a_row;
} painting;

static void paint_numbered_run(void *user, size_t index) {
    const painting *p = user;
    const uint32_t row = (uint32_t)(index / p->runs_a_row);
    const uint32_t first = (uint32_t)(index % p->runs_a_row) * p->run;
    paint_run(p->look, p->from, p->area, row, first, MIN(first + p->run, p->area->columns),
              p->out + row * p->stride);
}

void paint_rows(const look *l, const planes *from, const paint_area *a, rgb8 *out, size_t stride) {
    const uint32_t run = TASK_SAMPLES / a->n, runs_a_row = (uint32_t)divide_up(a->columns, run);
    parallel_for((size_t)a->rows * runs_a_row, paint_numbered_run,
                 &(painting){l, from, a, out, stride, run, runs_a_row});
}
