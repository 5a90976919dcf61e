#include "color/look.h"

#include "color/paint_definition.h"

#include <math.h>
#include <mpfr.h>
#include <stdlib.h>

enum { DEFAULT_STEPS = 32 };

typedef struct {
    uint32_t mapping;
    channel_id channel;
    float start, end; /* the places of a statistic's lowest and highest values */
} coloring_spec;

static const coloring_spec colorings[] = {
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

channel_set look_channels(const look_settings *s) {
    const channel_id own = colorings[s->coloring].channel;
    return (own < CHANNEL_COUNT ? 1U << own : 0) | (s->light > 0 ? 1U << CHANNEL_direction : 0) |
           (s->shade > 0 ? 1U << CHANNEL_distance : 0) |
           (s->has_periods ? 1U << CHANNEL_period : 0);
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

static linear_color in_linear_light(const gamma_tables *gamma, rgb8 color) {
    return (linear_color){gamma->linear[color.r] | (uint32_t)gamma->linear[color.g] << 16,
                          gamma->linear[color.b]};
}

bool look_prepare(look *l, failure *why) {
    const look_settings *s = &l->settings;
    const coloring_spec *spec = &colorings[s->coloring];
    const uint32_t steps = l->palette.steps ? l->palette.steps : DEFAULT_STEPS;
    const bool is_table = is_stepped(s), is_root = s->coloring == COLORING_ROOT;
    l->args = (look_args){
        .gain = is_root ? 1 : (float)(0.5 / M_PI), /* or else for an angle */
        .shift = is_root ? 0 : 0.5F,
        .scale = (float)s->scale * PALETTE_ENTRIES,
        .offset = (float)fmod(s->offset, 2) * PALETTE_ENTRIES,
        .relief = (float)s->relief,
        .light = (float)s->light,
        .shade = (float)s->shade,
        .mapping = spec->mapping,
        .period = l->palette.is_cyclic ? PALETTE_ENTRIES : 2 * PALETTE_ENTRIES,
        .inside_entry = is_table ? steps : PALETTE_ENTRIES + 1,
        .range_count = l->args.range_count,
        .has_own_lighting =
            (s->coloring == COLORING_AUTO || is_root) && s->relief == 0 && s->light == 0,
        .has_periods = s->has_periods,
        .value_channel = spec->channel,
    };
    set_phases(l, steps);
    fill_gamma_tables(&l->tables.gamma);

    const uint32_t count = l->args.inside_entry;
    const double gaps = is_table ? MAX(steps - !l->palette.is_cyclic, 1) : PALETTE_ENTRIES;
    TRY(l->colors = allocate(count + 1, sizeof *l->colors, why));
    for (uint32_t i = 0; i < count; i++)
        l->colors[i] =
            in_linear_light(&l->tables.gamma, to_rgb8(palette_color(&l->palette, i / gaps)));
    l->colors[count] = in_linear_light(&l->tables.gamma, l->inside);
    return true;
}

void look_destroy(look *l) {
    if (l) {
        palette_free(&l->palette);
        free(l->colors);
    }
    free(l);
}

static bool follows_statistic(const look *l) {
    return l->args.mapping == MAP_CHANNEL &&
           channel_specs[l->args.value_channel].source == OF_ORBIT;
}

bool look_adapts_to_counts(const look *l) {
    return l->args.mapping == MAP_SMOOTH || l->args.mapping == MAP_LOG;
}

bool look_needs_normalisation(const look *l) {
    return look_adapts_to_counts(l) || follows_statistic(l);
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

void look_normalise(look *l, const normalisation *t) {
    l->normalisation = *t;
    if (follows_statistic(l)) {
        const coloring_spec *spec = &colorings[l->settings.coloring];
        const float low = t->lows[spec->channel], high = t->highs[spec->channel];
        l->args.gain = (spec->end - spec->start) / fmaxf(high - low, 0.02F);
        l->args.shift = spec->start - low * l->args.gain;
    }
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
        const double reach = (q[QUANTILES - 6] - low) * per_spread;
        l->args.per_spread = (float)per_spread;
        l->args.per_log =
            (float)(((l->palette.is_cyclic ? 0.9 : 1) - NEAR_SHARE) / fmax(log2(1 + reach), 1.5));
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
