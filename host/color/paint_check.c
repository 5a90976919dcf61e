#include "color/paint_check.h"

#include <math.h>

typedef struct {
    look_settings settings;
    uint32_t n;
    bool is_jittered, is_zoom;
    uint64_t least_count;
} paint_trial;

#define SOFT(steepness) .is_soft = true, .slopes = (steepness), .source = {70, 40, 0.2, 0.6}

static const paint_trial trials[] = {
    {{COLORING_LIT, .scale = 1, SOFT(1)}, .n = 1, .least_count = 1},
    {{COLORING_LIT, .scale = 2, .shade = 1, SOFT(3), .mix = COLORING_STRIPE, .mix_amount = 0.7},
     .n = 3,
     .is_jittered = true,
     .least_count = 900},
    {{COLORING_LIT, .scale = 1, SOFT(1), .mix = COLORING_ANGLE, .mix_amount = 0.4,
      .mix_blends = true},
     .n = 2,
     .is_zoom = true,
     .least_count = 40},
    {{COLORING_COUNT, .scale = 1, .light = 2, .has_periods = true, SOFT(0.5)},
     .n = 1,
     .least_count = 1},
    {{COLORING_AUTO, .scale = 1, .mix = COLORING_DISTANCE, .mix_amount = 1},
     .n = 1,
     .least_count = 1},
    {{COLORING_AUTO, .scale = 1, .shade = 1.5}, .n = 3, .is_jittered = true, .least_count = 70000},
    {{COLORING_AUTO, .scale = 3}, .n = 2, .is_zoom = true, .least_count = 500},
    {{COLORING_SMOOTH, .scale = -37.3, .offset = 0.4, .relief = 1}, .n = 2, .least_count = 9},
    {{COLORING_SMOOTH, .scale = 900}, .n = 1, .least_count = UINT64_C(50000000000)},
    {{COLORING_COUNT, .scale = 0.3, .offset = -0.2}, .n = 1, .least_count = 1},
    {{COLORING_LOG, .scale = 50, .light = 2}, .n = 1, .least_count = 3000},
    {{COLORING_HISTOGRAM, .scale = 20, .has_periods = true}, .n = 4, .least_count = 20},
    {{COLORING_DISTANCE, .scale = 900}, .n = 3, .least_count = 1},
    {{COLORING_LINEAR, .scale = -1.7}, .n = 1, .least_count = 4000000000},
    {{COLORING_STRIPE, .scale = 2, .relief = 40}, .n = 1, .least_count = 1},
    {{COLORING_INDEX, .scale = 1, .offset = 0.1}, .n = 2, .least_count = 1},
};

/* From 0 to 1. */
static float next_share(uint32_t *state) {
    *state = *state * 1664525 + 1013904223;
    return (float)(*state >> 8) * 0x1p-24F;
}

/* Smooth on the left, where slopes are gentle, and noisy on the right. */
static void make_up_planes(const paint_trial *t, uint32_t side, planes p) {
    uint32_t state = side;
    for (size_t i = 0; i < (size_t)side * side; i++) {
        const float across = (float)(i % side) / (float)side,
                    down = (float)i / (float)(side * side);
        const float noise = across > 0.5F ? powf(5000, next_share(&state)) : 0;
        const float value = 30 * across * across + 9 * down + noise;
        set_count(&p, i, next_share(&state) < 0.1F ? 0 : t->least_count + (uint64_t)value);
        p.samples[i].offset = value - floorf(value) - 2.5F;
        for (channel_id c = 0; c < NAMED_CHANNELS; c++) {
            const float share = next_share(&state);
            if (p.channels[c])
                p.channels[c][i] = c == CHANNEL_distance ? powf(1e4F, 2 * share - 1)
                                   : c == CHANNEL_period ? floorf(9 * share)
                                                         : 6.28F * (share - 0.5F);
        }
    }
}

static bool prepare_look(const paint_trial *t, const planes *p, uint32_t side, look *l,
                         failure *why) {
    static const uint32_t ranges[] = {2, 2, 5, 17, 40};
    l->settings = t->settings;
    l->settings.slope_heights = 1;
    l->inside = (rgb8){10, 20, 30};
    l->args.range_count = COUNT_OF(ranges);
    memcpy(l->tables.ranges, ranges, sizeof ranges);
    TRY(parse_color_list("black,#f80,white,navy,#0f3,red", &l->palette, why));
    TRY(look_prepare(l, why));
    normalisation measured;
    measure_image(p, side, side, &measured);
    for (uint32_t i = 0; t->is_zoom && i < 5; i++) {
        measured.knots[measured.knot_count++] = (value_place){measured.quantiles[0], 0.3 * i - 1.2};
        measured.quantiles[0] = measured.quantiles[(size_t)20 * (i + 1)];
    }
    look_normalise(l, &measured);
    return true;
}

static bool run_trial(paint_kernel *k, const paint_trial *t, uint32_t side, failure *why) {
    const uint32_t samples = side * t->n;
    const size_t size = (size_t)samples * samples;
    const channel_set channels =
        channels_for_limit(look_channels(&t->settings), t->least_count + 10000) |
        (t->n % 3 ? 0 : 1U << CHANNEL_far_offset);
    const sampling s = {side, side, t->n, t->is_jittered, .is_radial = t->is_zoom};
    planes host = {0};
    device_planes copy = {0};
    look *l = allocate(1, sizeof *l, why);
    rgb8 *got = l ? allocate((size_t)side * side, sizeof *got, why) : NULL;
    bool ok = got && planes_allocate(&host, size, channels, why);
    if (ok)
        make_up_planes(t, samples, host);
    ok = ok && prepare_look(t, &host, samples, l, why);
    ok = ok && device_planes_allocate(&copy, k->device, size, channels, why);
    ok = ok && device_planes_write(&copy, 0, k->device->queues, host, size, why);
    if (ok) {
        const paint_area a = paint_area_of(l, &s, (rectangle){0, 0, samples, samples},
                                           (rectangle){0, 0, side, side});
        ok = paint_on_device(k, l, &copy, &a, got, side, &(bool){false}, why);
        ok = ok && check_colors(l, &host, &a, got, side, why);
    }
    device_planes_free(&copy);
    planes_free(&host);
    look_destroy(l);
    free(got);
    return ok;
}

bool check_painting(device *d, uint32_t side, reporter *log, size_t *pixels, failure *why) {
    paint_kernel k;
    bool ok = paint_kernel_open(&k, d, (size_t)side * side, log, why);
    for (size_t i = 0; ok && i < COUNT_OF(trials); i++) {
        ok = run_trial(&k, &trials[i], side, why);
        *pixels += (size_t)side * side;
    }
    paint_kernel_close(&k);
    return ok;
}
