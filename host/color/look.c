#include "color/look.h"

#include <math.h>
#include <mpfr.h>
#include <stdlib.h>

enum { DEFAULT_STEPS = 32 };
/* For bytes, an entry is about one step of a part. A finer table looks no smoother, and compresses
 * worse. */
enum { ENTRIES_FOR_BYTES = 1024, ENTRIES_FOR_WORDS = 32768 };

typedef struct {
    uint32_t mapping;
    channel_id channel;
    float start, end; /* the places of a statistic's lowest and highest values */
} coloring_spec;

static const coloring_spec colorings[] = {
    [COLORING_LIT] = {MAP_SMOOTH, CHANNEL_COUNT, 0, 0},
    [COLORING_AUTO] = {MAP_SMOOTH, CHANNEL_COUNT, 0, 0},
    [COLORING_SMOOTH] = {MAP_SMOOTH, CHANNEL_COUNT, 0, 0},
    [COLORING_COUNT] = {MAP_COUNT, CHANNEL_COUNT, 0, 0},
    [COLORING_LOG] = {MAP_LOG, CHANNEL_COUNT, 0, 0},
    [COLORING_HISTOGRAM] = {MAP_SMOOTH, CHANNEL_COUNT, 0, 0}, /* and then all by knots */
    [COLORING_DISTANCE] = {MAP_DISTANCE, CHANNEL_distance, 0, 0},
    [COLORING_LINEAR] = {MAP_LINEAR, CHANNEL_COUNT, 0, 0},
    [COLORING_ANGLE] = {MAP_CHANNEL, CHANNEL_angle, 0, 0},
    [COLORING_STRIPE] = {MAP_CHANNEL, CHANNEL_stripe, 0.05F, 0.8F},
    [COLORING_TRIANGLE] = {MAP_CHANNEL, CHANNEL_triangle, 0.05F, 0.8F},
    [COLORING_POINT_TRAP] = {MAP_CHANNEL, CHANNEL_point_trap, 0.8F, 0.05F},
    [COLORING_CROSS_TRAP] = {MAP_CHANNEL, CHANNEL_cross_trap, 0.7F, 0.05F},
    [COLORING_CIRCLE_TRAP] = {MAP_CHANNEL, CHANNEL_circle_trap, 0.7F, 0.05F},
    [COLORING_ROOT] = {MAP_CHANNEL, CHANNEL_root, 0, 0},
    [COLORING_INDEX] = {MAP_INDEX, CHANNEL_index, 0, 0},
};

static channel_set set_of(channel_id channel) {
    return channel < CHANNEL_COUNT ? 1U << channel : 0;
}

static channel_id mixed_channel(const look_settings *s) {
    return s->mix_amount > 0 ? colorings[s->mix].channel : CHANNEL_COUNT;
}

static channel_set mapped_channels(const look_settings *s) {
    return set_of(colorings[s->coloring].channel) | set_of(mixed_channel(s));
}

channel_set look_channels(const look_settings *s) {
    return mapped_channels(s) | (s->light > 0 ? 1U << CHANNEL_direction : 0) |
           (s->shade > 0 ? 1U << CHANNEL_distance : 0) |
           (s->has_periods ? 1U << CHANNEL_period : 0);
}

bool look_takes_far_offsets(const look_settings *s) {
    return s->is_soft;
}

planes look_planes(const look *l, planes all) {
    if (!l->args.takes_far_offsets)
        all.channels[CHANNEL_far_offset] = NULL;
    return all;
}

/* Whether it takes the palette's own colours one by one. */
static bool is_stepped(const look_settings *s) {
    return s->coloring == COLORING_COUNT || s->coloring == COLORING_INDEX;
}

/* The fraction of amount / cycle, out of 2^64 and rounded up. */
static uint64_t phase_of(double amount, uint32_t cycle) {
    MPFR_DECL_INIT(share, 128);
    mpfr_set_d(share, fabs(amount), MPFR_RNDN);
    mpfr_div_ui(share, share, cycle, MPFR_RNDN);
    mpfr_frac(share, share, MPFR_RNDN);
    mpfr_mul_2ui(share, share, 64, MPFR_RNDN);
    return amount < 0 ? -mpfr_get_uj(share, MPFR_RNDD) : mpfr_get_uj(share, MPFR_RNDU);
}

static void set_phases(look *l, uint32_t steps) {
    /* A product that ought to be whole, such as 10 * 0.3, must not fall just short. */
    const uint64_t allowance = UINT64_C(1) << 33;
    const look_settings *s = &l->settings;
    if (is_stepped(s)) {
        l->args.phase_step = phase_of(s->scale, steps);
        l->args.phase_start = phase_of(s->offset, 1) + allowance;
    } else if (s->coloring == COLORING_LINEAR) {
        /* A cycle is two trips, as a ramp goes there and back. */
        l->args.phase_step = phase_of(fabs(s->scale), 2 * steps);
        l->args.per_phase = (float)(0x1p-23 / fmax(fabs(s->scale), 1e-20));
        l->args.gain = 1 / (float)steps;
    }
}

static linear_color packed(rgb linear) {
    const double parts[] = {linear.r, linear.g, linear.b};
    uint32_t whole[COUNT_OF(parts)];
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        whole[i] = (uint32_t)lround(LINEAR_ONE * fmin(fmax(parts[i], 0), 1));
    return (linear_color){whole[0] | whole[1] << 16, whole[2]};
}

static bool fill_colors(look *l, double gaps, failure *why) {
    const look_settings *s = &l->settings;
    const uint32_t count = l->args.inside_entry;
    const bool has_shadows = l->args.light_kind == LIGHT_SOFT;
    TRY(l->colors = allocate(look_color_count(l), sizeof *l->colors, why));
    for (uint32_t i = 0; i < count; i++) {
        const rgb exact = palette_color(&l->palette, i / gaps);
        const rgb color = in_linear_light(s->has_words ? exact : from_rgb8(to_rgb8(exact)));
        l->colors[i] = packed(has_shadows ? in_full_light(color) : color);
        if (has_shadows)
            l->colors[count + 1 + i] = packed(in_shadow(color, s->source.ambient));
    }
    l->colors[count] = packed(in_linear_light(from_rgb8(l->inside)));
    if (!s->has_words)
        return true;
    TRY(l->encoded_words = allocate(LINEAR_ONE + 1, sizeof *l->encoded_words, why));
    fill_encoded_words(l->encoded_words);
    return true;
}

static direction3 direction_at(double degrees, double height) {
    const double angle = degrees * M_PI / 180, up = height * M_PI / 180;
    return (direction3){(float)(cos(angle) * cos(up)), (float)(-sin(angle) * cos(up)),
                        (float)sin(up)};
}

static void set_light(look_args *args, const look_settings *s) {
    args->light = (float)s->light;
    args->shade = (float)s->shade;
    if (!s->is_soft) {
        const bool is_replaced = s->relief > 0 || s->light > 0;
        args->light_kind = s->coloring == COLORING_AUTO && !is_replaced ? LIGHT_AUTO : LIGHT_HARD;
        args->relief = (float)s->relief;
        return;
    }
    args->slopes = (float)((s->slopes + s->relief) / UNIT_SLOPE);
    args->light_kind = args->slopes > 0 || args->light > 0 ? LIGHT_SOFT : LIGHT_HARD;
    args->gloss = (float)s->source.gloss;
    args->to_light = direction_at(s->source.angle, s->source.height);
    args->halfway = direction_at(s->source.angle, (s->source.height + 90) / 2);
}

bool look_prepare(look *l, failure *why) {
    const look_settings *s = &l->settings;
    const coloring_spec *spec = &colorings[s->coloring];
    const uint32_t steps = l->palette.steps ? l->palette.steps : DEFAULT_STEPS;
    const uint32_t entries = s->has_words ? ENTRIES_FOR_WORDS : ENTRIES_FOR_BYTES;
    const bool is_table = is_stepped(s), is_root = s->coloring == COLORING_ROOT;
    l->args = (look_args){
        .gain = is_root ? 1 : (float)(0.5 / M_PI), /* or else for an angle */
        .shift = is_root ? 0 : 0.5F,
        .scale = (float)s->scale * (float)entries,
        .offset = (float)fmod(s->offset, 2) * (float)entries,
        .mix = {mixed_channel(s), s->mix_blends, .amount = (float)s->mix_amount},
        .mapping = spec->mapping,
        .entries = entries,
        .period = l->palette.is_cyclic ? entries : 2 * entries,
        .inside_entry = is_table ? steps : entries + 1,
        .range_count = l->args.range_count,
        .has_periods = s->has_periods,
        .takes_far_offsets = look_takes_far_offsets(s),
        .value_channel = spec->channel,
    };
    set_light(&l->args, s);
    set_phases(l, steps);
    fill_gamma_tables(&l->tables.gamma);
    look_normalise(l, &l->normalisation);
    return fill_colors(l, is_table ? MAX(steps - !l->palette.is_cyclic, 1) : entries, why);
}

bool look_take_words(look *l, failure *why) {
    assert(!l->settings.has_words);
    free(l->colors);
    l->settings.has_words = true;
    return look_prepare(l, why);
}

void look_destroy(look *l) {
    if (l) {
        palette_free(&l->palette);
        free(l->colors);
        free(l->encoded_words);
    }
    free(l);
}

bool look_adapts_to_counts(const look *l) {
    return l->args.mapping == MAP_SMOOTH || l->args.mapping == MAP_LOG;
}

static lock_parts fitted_parts(const look *l) {
    const bool is_histogram = l->settings.coloring == COLORING_HISTOGRAM;
    const uint32_t quantiles = is_histogram ? QUANTILES : KEY_QUANTILES;
    return (lock_parts){look_adapts_to_counts(l) ? quantiles : 0,
                        channels_from(mapped_channels(&l->settings), OF_ORBIT)};
}

bool look_needs_normalisation(const look *l) {
    const lock_parts needed = fitted_parts(l), held = l->lock.parts;
    return needed.quantiles > held.quantiles || (needed.channels & ~held.channels);
}

color_lock look_full_lock(const look *l) {
    const normalisation *t = &l->normalisation;
    /* A view in which nothing escapes has no fit for other views to keep. */
    const bool has_fit = t->quantiles[0] < t->quantiles[QUANTILES - 1];
    const lock_parts needed = has_fit ? fitted_parts(l) : (lock_parts){0}, held = l->lock.parts;
    return (color_lock){{MAX(needed.quantiles, held.quantiles), needed.channels | held.channels},
                        l->normalisation};
}

static uint64_t whole_part(double value) {
    return (uint64_t)fmin(fmax(value, 0), 0x1p62);
}

/* Each knot leads in a line to the next, and the last one stays level. */
static void set_knots(look *l, const value_place *points, uint32_t count) {
    assert(count <= MAX_KNOTS);
    for (uint32_t i = 0; i < count; i++) {
        const value_place *own = &points[i], *next = &points[MIN(i + 1, count - 1)];
        const uint64_t whole = whole_part(own->value);
        const double gap = next->value - own->value;
        l->tables.knots[i] = (knot){whole, (float)(own->value - (double)whole), (float)own->place,
                                    gap > 0 ? (float)((next->place - own->place) / gap) : 0, 0};
    }
    l->args.knot_count = count;
}

/* The line that takes a statistic's usual values from `start` to `end`. */
static void fit_statistic(const normalisation *t, uint32_t channel, float start, float end,
                          float *gain, float *shift) {
    if (channel >= NAMED_CHANNELS || channel_specs[channel].source != OF_ORBIT)
        return;
    *gain = (end - start) / fmaxf(t->highs[channel] - t->lows[channel], 0.02F);
    *shift = start - t->lows[channel] * *gain;
}

void look_normalise(look *l, const normalisation *measured) {
    l->normalisation = *measured;
    apply_color_lock(&l->lock, fitted_parts(l), &l->normalisation);
    const normalisation *t = &l->normalisation;
    const coloring_spec *spec = &colorings[l->settings.coloring];
    mix_args *mix = &l->args.mix;
    fit_statistic(t, spec->channel, spec->start, spec->end, &l->args.gain, &l->args.shift);
    fit_statistic(t, mix->channel, 0, 1, &mix->gain, &mix->shift);
    if (!look_adapts_to_counts(l))
        return;
    const double *q = t->quantiles;
    const bool is_log = l->settings.coloring == COLORING_LOG;
    const double low = is_log ? fmax(q[0], 1) : q[0];
    l->args.low_whole = whole_part(low);
    l->args.low_rest = (float)(low - (double)l->args.low_whole);
    if (is_log) {
        l->args.per_spread = (float)(1 / low);
        l->args.per_log = (float)(1 / fmax(log2(fmax(q[QUANTILES - 1], 1) / low), 1e-12));
    } else {
        const double per_spread = 1 / fmax(q[QUANTILES / 2] - low, 1);
        const double reach = (q[HIGH_QUANTILE] - low) * per_spread;
        l->args.per_spread = (float)per_spread;
        l->args.per_log =
            (float)(((l->palette.is_cyclic ? FITTED_SHARE_OF_CYCLE : 1) - NEAR_SHARE) /
                    fmax(log2(1 + reach), 1.5));
    }

    value_place points[MAX_ZOOM_KNOTS + QUANTILES];
    uint32_t count = t->knot_count;
    memcpy(points, t->knots, count * sizeof *points);
    const bool is_histogram = l->settings.coloring == COLORING_HISTOGRAM && !t->has_only_knots;
    for (uint32_t i = 0; is_histogram && i < QUANTILES; i++)
        points[count++] = (value_place){q[i], (double)i / (QUANTILES - 1)};
    set_knots(l, points, count);
    l->args.has_only_knots = is_histogram || t->has_only_knots;
}

double look_place(const look *l, double value) {
    const uint64_t whole = whole_part(value);
    return place_of(&l->args, &l->tables, whole, (float)(value - (double)whole), 0, 1);
}
