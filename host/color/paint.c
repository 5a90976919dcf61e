/* Each stage of cl/color/coloring.h runs over a chunk of samples at a time, in loops that a
 * compiler can vectorise. */
#include "color/paint.h"

#include "base/os/processor.h"
#include "base/os/thread.h"
#include "color/paint_definition.h"

enum { CHUNK = 256, TASK_SAMPLES = 8 * CHUNK, WIDEST_VECTOR = 16, SAMPLES_A_CACHE_LINE = 8 };
/* A vector that straddles two cache lines takes twice as long to store. */
#define ALIGNED _Alignas(WIDEST_VECTOR * sizeof(float))

static bool stays_in_pixel(const look *l, const sampling *s) {
    return s->n > 1 && (l->args.light_kind != LIGHT_HARD || s->is_jittered);
}

uint32_t paint_margin(const look *l, const sampling *s) {
    return look_has_slopes(l) && !stays_in_pixel(l, s);
}

paint_area paint_area_of(const look *l, const sampling *s, rectangle held, rectangle drawn) {
    const uint32_t n = s->n;
    const double height = s->slope_height ? s->slope_height : s->height * l->settings.slope_heights;
    const float unit = (float)height * (float)n;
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
        .is_only_sample = n == 1 && !s->is_averaged,
        .middle_col = half_width - 0.5F - (float)held.left,
        .middle_row = half_height - 0.5F - (float)held.top,
        .unit_a_col = s->is_radial ? unit / half_width : 0,
        .unit_a_row = s->is_radial ? unit / half_height : 0,
        .least_unit = s->is_radial ? 0 : unit,
    };
}

/* Part of a row of samples, with one more at each end. Those that are not there have no count. */
typedef struct {
    ALIGNED uint32_t unused[WIDEST_VECTOR - 1]; /* so that its own samples start a vector */
    uint32_t counts[CHUNK + WIDEST_VECTOR];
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

    const sample_line *own;
    const float *offsets; /* those that choose the colours: the line's own, or `lowered` */

    /* By column, for slopes: */
    ALIGNED uint32_t left_masks[CHUNK + WIDEST_VECTOR];
    ALIGNED float per_widths[CHUNK];

    sample_line lines[2];
    ALIGNED float rises_down[2][CHUNK]; /* into each sample of the rows that `lines` has */
    ALIGNED float rises_across[CHUNK + WIDEST_VECTOR];
    float lowered[CHUNK];
    uint32_t entries[CHUNK];
    linear_color colors[CHUNK], shadows[CHUNK];
    float gains[CHUNK], glosses[CHUNK], diffuses[CHUNK];
    int32_t sums[3][CHUNK];
} chunk;

PAINT_FUNCTION const sample_line *load_line(chunk *c, uint32_t row) {
    sample_line *line = &c->lines[row % 2];
    const sample *samples = c->from->samples + (size_t)row * c->area->width + c->col;
    const size_t size = c->size;
    uint32_t all_bits = 0;
    for (size_t i = 0; i < size; i += SAMPLES_A_CACHE_LINE)
        __builtin_prefetch(samples + size + i);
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
    const float *far = c->from->channels[CHANNEL_far_offset];
    if (far && c->look->args.takes_far_offsets) {
        const size_t first = c->col == 0, end = size + 1 + (c->col + size < c->area->width);
        memcpy(line->offsets + first, far + (samples - c->from->samples) + first - 1,
               (end - first) * sizeof *far);
    }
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
    const bool needs_rises = has_slopes(&c->look->args);
    const size_t size = c->size;
    c->row = row;
    c->first = (size_t)row * a->width + c->col;
    const sample_line *own = inner && needs_rises ? &c->lines[row % 2] : load_line(c, row);
    c->own = own;
    if (!needs_rises)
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
        const float offset = c->offsets[i];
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
    const float *offsets = c->offsets;
    const size_t size = c->size;
    ALIGNED float aboves[CHUNK];
    for (size_t i = 0; i < size; i++)
        aboves[i] = (float)(int32_t)(counts[i] - (uint32_t)l.low_whole) + offsets[i] - l.low_rest;
    if (c->from->channels[CHANNEL_upper_count] || (c->own->all_bits | l.low_whole) > INT32_MAX)
        for (size_t i = 0; i < size; i++)
            aboves[i] =
                value_above(count_at(c->from, c->first + i), offsets[i], l.low_whole, l.low_rest);
    /* A loop with a shorter chain of operations overlaps more of its turns. */
    ALIGNED float places[CHUNK];
    for (size_t i = 0; i < size; i++)
        places[i] = smooth_place(&l, aboves[i]);
    for (size_t i = 0; i < size; i++) {
        const uint32_t entry = entry_at(&l, places[i]);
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
        c->entries[i] = !c->own->counts[i + 1] && l->mapping != MAP_INDEX
                            ? l->inside_entry
                            : entry_of(l, &c->look->tables, count_at(c->from, at), c->offsets[i],
                                       values ? values[at] : 0, (float)c->area->n);
}

/* In a loop of its own, this takes a third of the instructions that gathering into vectors would.
 */
static __attribute__((noinline)) void look_up_colors(chunk *c) {
    const linear_color *restrict table = c->look->colors;
    const linear_color *restrict shadows = table + c->look->args.inside_entry + 1;
    const size_t size = c->size;
    if (c->look->args.light_kind != LIGHT_SOFT) {
#pragma GCC unroll 4
        for (size_t i = 0; i < size; i++)
            c->colors[i] = table[c->entries[i]];
        return;
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < size; i++) {
        const uint32_t entry = c->entries[i];
        c->colors[i] = table[entry];
        c->shadows[i] = shadows[entry];
    }
}

PAINT_FUNCTION neighbourhood neighbourhood_at(const chunk *c, size_t i, float per_height) {
    return (neighbourhood){c->rises_across[i],
                           c->rises_across[i + 1],
                           c->rises_down[c->row % 2][i],
                           c->rises_down[(c->row + 1) % 2][i],
                           c->per_widths[i],
                           per_height};
}

PAINT_FUNCTION void choose_offsets(chunk *c) {
    const float *own = c->own->offsets + 1;
    const size_t size = c->size;
    c->offsets = own;
    if (!is_calmed(&c->look->args, c->area))
        return;
    for (size_t i = 0; i < size; i++)
        c->lowered[i] = own[i] - spike_of(neighbourhood_at(c, i, 0));
    c->offsets = c->lowered;
}

PAINT_FUNCTION lighting lighting_at(const chunk *c, size_t i) {
    return (lighting){c->gains[i], c->glosses[i], c->diffuses[i]};
}

PAINT_FUNCTION void set_lighting(chunk *c, size_t i, lighting light) {
    c->gains[i] = light.gain;
    c->glosses[i] = light.gloss;
    c->diffuses[i] = light.diffuse;
}

PAINT_FUNCTION float channel_at(const chunk *c, uint32_t channel, size_t i) {
    return c->from->channels[channel][c->first + i];
}

/* With the last three arguments constants, the usual loop has nothing to choose. */
PAINT_FUNCTION void light_slopes(chunk *c, uint32_t inner, bool is_soft, bool calms,
                                 bool is_radial) {
    const paint_area a = *c->area;
    const look_args l = c->look->args;
    const float per_height = per_span(&a, inner);
    const int32_t col = (int32_t)c->col, row = (int32_t)c->row, size = (int32_t)c->size;
    for (int32_t i = 0; i < size; i++) {
        const neighbourhood near = neighbourhood_at(c, (size_t)i, per_height);
        const float unit = is_radial ? slope_unit(&a, col + i, row) : a.least_unit;
        const direction3 normal = normal_of_slopes(near, unit * l.slopes, calms);
        set_lighting(c, (size_t)i,
                     is_soft ? soft_lighting(&l, normal, clearance_of(normal))
                             : auto_lighting(near, unit));
    }
}

PAINT_FUNCTION void light_any_slopes(chunk *c, uint32_t inner, bool is_soft, bool calms) {
    if (c->area->unit_a_col > 0)
        light_slopes(c, inner, is_soft, calms, true);
    else
        light_slopes(c, inner, is_soft, calms, false);
}

PAINT_FUNCTION void light_softly_by_direction(chunk *c, uint32_t inner) {
    const paint_area a = *c->area;
    const look_args l = c->look->args;
    const float per_height = per_span(&a, inner);
    for (size_t i = 0; i < c->size; i++) {
        const neighbourhood near =
            l.slopes > 0 ? neighbourhood_at(c, i, per_height) : (neighbourhood){0};
        const float unit = slope_unit(&a, (int32_t)(c->col + i), (int32_t)c->row);
        const direction3 normal = normal_of_slopes(near, unit * l.slopes, is_calmed(&l, &a));
        const direction3 steeper = tilted(normal, channel_at(c, CHANNEL_direction, i), l.light);
        set_lighting(c, i, soft_lighting(&l, steeper, clearance_of(normal)));
    }
}

PAINT_FUNCTION void light_hard(chunk *c, uint32_t inner) {
    const paint_area a = *c->area;
    const float per_height = per_span(&a, inner);
    const float relief = c->look->args.relief, light = c->look->args.light;
    const int32_t col = (int32_t)c->col, row = (int32_t)c->row, size = (int32_t)c->size;
    for (int32_t i = 0; i < size; i++)
        set_lighting(c, (size_t)i, (lighting){1, 0, 1});
    for (int32_t i = 0; relief > 0 && i < size; i++) {
        const float facing =
            facing_of(neighbourhood_at(c, (size_t)i, per_height), slope_unit(&a, col + i, row));
        c->gains[i] = gain_of_facing(facing, relief);
    }
    for (int32_t i = 0; light > 0 && i < size; i++)
        c->gains[i] *= gain_of_direction(channel_at(c, CHANNEL_direction, (size_t)i), light);
}

/* Of the samples that have escaped. */
PAINT_FUNCTION void find_lighting(chunk *c, uint32_t inner) {
    const look_args l = c->look->args;
    if (l.light_kind == LIGHT_HARD)
        light_hard(c, inner);
    else if (l.light > 0)
        light_softly_by_direction(c, inner);
    else if (is_calmed(&l, c->area))
        light_any_slopes(c, inner, true, true);
    else if (l.light_kind == LIGHT_SOFT)
        light_any_slopes(c, inner, true, false);
    else
        light_any_slopes(c, inner, false, false);
    const float width = l.shade * (float)c->area->n;
    const size_t size = c->size;
    for (size_t i = 0; l.shade > 0 && i < size; i++) {
        const float gain = gain_of_distance(channel_at(c, CHANNEL_distance, i), width);
        set_lighting(c, i, dimmed(&l, lighting_at(c, i), gain));
    }
}

static void mix_in(chunk *c) {
    const look_args *l = &c->look->args;
    const linear_color *colors = c->look->colors, *shadows = colors + l->inside_entry + 1;
    for (size_t i = 0; i < c->size; i++) {
        if (!c->own->counts[i + 1])
            continue;
        const float share = mixed_share(l, channel_at(c, l->mix.channel, i), (float)c->area->n);
        if (!l->mix.blends) {
            set_lighting(c, i, dimmed(l, lighting_at(c, i), gain_of_share(l, share)));
            continue;
        }
        const uint32_t entry = entry_of_share(l, share);
        c->colors[i] = blended(c->colors[i], colors[entry], l->mix.amount);
        if (l->light_kind == LIGHT_SOFT)
            c->shadows[i] = blended(c->shadows[i], shadows[entry], l->mix.amount);
    }
}

typedef enum { ADD_HARD, ADD_ROUNDED, ADD_SOFT } adding;

PAINT_FUNCTION int32_t part_in_light(const chunk *c, uint32_t linear, uint32_t shadow,
                                     lighting light, adding how) {
    if (how == ADD_SOFT)
        return softly_lit_part(linear, shadow, light);
    const int32_t lit = lit_part(linear, light);
    return how == ADD_ROUNDED ? rounded_part(&c->look->tables, lit) : lit;
}

/* The first row of a pixel's samples has a `kept` of 0, which spares clearing the sums. */
PAINT_FUNCTION void add_light(const chunk *c, adding how, int32_t kept,
                              int32_t (*restrict sums)[CHUNK]) {
    const uint32_t *counts = c->own->counts + 1;
    const float inside_gain = c->look->args.has_periods ? PERIOD_GAIN : 1;
    const size_t size = c->size;
    for (size_t i = 0; i < size; i++) {
        const linear_color *color = &c->colors[i],
                           *shadow = how == ADD_SOFT ? &c->shadows[i] : color;
        const lighting own =
            how == ADD_SOFT ? glossed_for(*color, lighting_at(c, i)) : lighting_at(c, i);
        const lighting light = {counts[i] ? own.gain : inside_gain, counts[i] ? own.gloss : 0,
                                counts[i] ? own.diffuse : 1};
        sums[0][i] = (sums[0][i] & kept) + part_in_light(c, color->red_green & 0xffff,
                                                         shadow->red_green & 0xffff, light, how);
        sums[1][i] = (sums[1][i] & kept) +
                     part_in_light(c, color->red_green >> 16, shadow->red_green >> 16, light, how);
        sums[2][i] = (sums[2][i] & kept) + part_in_light(c, color->blue, shadow->blue, light, how);
    }
}

/* Where nothing has escaped, and the inside has one colour. */
PAINT_FUNCTION void add_inside(chunk *c, int32_t kept) {
    const linear_color color = c->look->colors[c->look->args.inside_entry];
    const size_t size = c->size;
    for (size_t i = 0; i < size; i++) {
        c->sums[0][i] = (c->sums[0][i] & kept) + (int32_t)(color.red_green & 0xffff);
        c->sums[1][i] = (c->sums[1][i] & kept) + (int32_t)(color.red_green >> 16);
        c->sums[2][i] = (c->sums[2][i] & kept) + (int32_t)color.blue;
    }
}

PAINT_FUNCTION void add_row(chunk *c, uint32_t inner) {
    const look_args *l = &c->look->args;
    find_lighting(c, inner);
    choose_offsets(c);
    if (l->mapping == MAP_SMOOTH)
        find_smooth_entries(c);
    else
        find_any_entries(c);
    for (size_t i = 0; l->has_periods && i < c->size; i++)
        if (!c->own->counts[i + 1])
            c->entries[i] = entry_of_period(l, c->from->channels[CHANNEL_period][c->first + i]);
    look_up_colors(c);
    if (l->mix.channel < CHANNEL_COUNT)
        mix_in(c);
    if (l->light_kind == LIGHT_SOFT)
        add_light(c, ADD_SOFT, inner ? -1 : 0, c->sums);
    else if (l->relief > 0 && !c->look->encoded_words)
        add_light(c, ADD_ROUNDED, inner ? -1 : 0, c->sums);
    else
        add_light(c, ADD_HARD, inner ? -1 : 0, c->sums);
}

/* For 16 bits a part, with the upper byte first. */
static void encode_means_as_words(const chunk *c, uint8_t *out) {
    const size_t n = c->area->n;
    for (size_t first = 0; first < c->size; first += n) {
        for (size_t part = 0; part < 3; part++) {
            size_t sum = n * n / 2;
            for (size_t i = 0; i < n; i++)
                sum += (size_t)c->sums[part][first + i];
            const uint16_t word = c->look->encoded_words[sum / (n * n)];
            *out++ = (uint8_t)(word >> 8);
            *out++ = (uint8_t)word;
        }
    }
}

/* With `n` a constant, the inner loop unrolls. */
PAINT_FUNCTION void encode_means(const chunk *c, size_t n, rgb8 *out) {
    const paint_area a = *c->area;
    const uint8_t *encoded = c->look->tables.gamma.encoded;
    const size_t pixels = c->size / n;
    assert(pixels > 0);
    ALIGNED uint32_t steps[3][CHUNK];
    for (size_t part = 0; part < 3; part++) {
        for (size_t col = 0; col < pixels; col++) {
            int32_t sum = 0;
            for (size_t i = 0; i < n; i++)
                sum += c->sums[part][col * n + i];
            steps[part][col] = mean_step(&a, sum);
        }
    }
    /* One store of four bytes is quicker than three of one, and the next pixel covers the fourth.
     */
    const size_t last = pixels - 1;
#pragma GCC unroll 4
    for (size_t col = 0; col < last; col++) {
        const uint32_t word = encoded[steps[0][col]] | (uint32_t)encoded[steps[1][col]] << 8 |
                              (uint32_t)encoded[steps[2][col]] << 16;
        memcpy(out + col, &word, sizeof word);
    }
    out[last] = (rgb8){encoded[steps[0][last]], encoded[steps[1][last]], encoded[steps[2][last]]};
}

PAINT_FUNCTION void paint_any_chunk(chunk *c, uint32_t row, void *out) {
    const uint32_t n = c->area->n;
    assert(n > 0);
    for (uint32_t inner = 0; inner < n; inner++) {
        move_to_row(c, c->area->top + row * n + inner, inner);
        if (c->own->all_bits || c->look->args.has_periods || c->look->args.mapping == MAP_INDEX)
            add_row(c, inner);
        else
            add_inside(c, inner ? -1 : 0);
    }
    if (c->look->encoded_words)
        encode_means_as_words(c, out);
    else if (n == 1)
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
FOR_TARGET("avx2") static void paint_avx2_chunk(chunk *c, uint32_t row, void *out) {
    paint_any_chunk(c, row, out);
}

FOR_TARGET("avx512f,avx512bw,avx512dq,avx512vl")
static void paint_avx512_chunk(chunk *c, uint32_t row, void *out) {
    paint_any_chunk(c, row, out);
}

static void paint_chunk(chunk *c, uint32_t row, void *out) {
    if (has_avx512())
        paint_avx512_chunk(c, row, out);
    else if (has_avx2())
        paint_avx2_chunk(c, row, out);
    else
        paint_any_chunk(c, row, out);
}

/* The pixels from `first` to `end` of a row. */
static void paint_run(const look *l, const planes *from, const paint_area *a, uint32_t row,
                      uint32_t first, uint32_t end, uint8_t *out) {
    /* A chunk that fills whole vectors leaves no samples to be painted one by one. */
    const uint32_t n = a->n, most = CHUNK / n / WIDEST_VECTOR * WIDEST_VECTOR;
    chunk c; /* too large to clear, and each stage writes what the next one reads */
    c.look = l;
    c.from = from;
    c.area = a;
    memset(c.sums, 0, sizeof c.sums);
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
        paint_chunk(&c, row, out + col * look_pixel_size(l));
    }
}

void paint_row(const look *l, const planes *from, const paint_area *a, uint32_t row, void *out) {
    paint_run(l, from, a, row, 0, a->columns, out);
}

typedef struct {
    const look *look;
    const planes *from;
    const paint_area *area;
    uint8_t *out;
    size_t stride;
    uint32_t run, runs_a_row;
} painting;

static void paint_numbered_run(void *user, size_t index) {
    const painting *p = user;
    const uint32_t row = (uint32_t)(index / p->runs_a_row);
    const uint32_t first = (uint32_t)(index % p->runs_a_row) * p->run;
    paint_run(p->look, p->from, p->area, row, first, MIN(first + p->run, p->area->columns),
              p->out + row * p->stride * look_pixel_size(p->look));
}

void paint_rows(const look *l, const planes *from, const paint_area *a, void *out, size_t stride) {
    const uint32_t run = TASK_SAMPLES / a->n, runs_a_row = (uint32_t)divide_up(a->columns, run);
    parallel_for((size_t)a->rows * runs_a_row, paint_numbered_run,
                 &(painting){l, from, a, out, stride, run, runs_a_row});
}
