#include "baselines.h"

#include "engine/launch/renderer.h"
#include "engine/launch/stage.h"
#include "engine/launch/tuning.h"
#include "engine/strategy/user_strategy.h"
#include "options/scene.h"

#include <math.h>

const strategy static_strategy = {"static", "strategy/static.cl", .host = &user_host};

static saved_table saves_nothing(const kernel_stage *s, uint32_t strips) {
    (void)s;
    (void)strips;
    return (saved_table){1, 1};
}

/* This kernel cannot stop within a pixel, so its launches are bounded only by their pixels. */
static bool run_textbook(kernel_stage *s, failure *why) {
    const double iterations =
        s->queue->device->compute_units * (s->queue->device->is_cpu ? 2e7 : 2e8);
    const uint32_t window = (uint32_t)fmin(
        fmax(iterations / (double)s->params->max_iter, plan_items(&s->plan)), 1 << 21);
    for (uint32_t first = 0; first < s->band.args.pixels; first += s->band.items) {
        const uint32_t pixels = MIN(window, s->band.args.pixels - first);
        s->band.items = (uint32_t)divide_up(pixels, s->plan.group) * s->plan.group;
        TRY(launch_once(s, &first, why));
    }
    return true;
}

plan textbook_plan(const device *d, const arithmetic *a) {
    static const strategy_host host = {run_textbook, saves_nothing, sizeof(uint32_t), false, false};
    static const strategy textbook = {"textbook", "strategy/textbook.cl", .host = &host};
    plan p = default_plan(d, a, &textbook, SHAPE_GPU);
    p.batch = 1;
    p.interleaves_rows = false;
    return p;
}

/* Every lane takes the budget's worth of steps, in blocks of eight. */
static bool run_bare(kernel_stage *s, failure *why) {
    TRY(launch_once(s, NULL, why));
    s->stats->useful += (uint64_t)s->band.args.pixels * (s->band.args.budget & ~7U);
    return true;
}

static bool best_rate(renderer *r, double *rate, failure *why) {
    const renderer_info info = renderer_describe(r);
    const region row = region_of_rows(plan_items(info.plan) * plan_lanes(info.plan), 0, 1);
    device_planes unread;
    bool ok = device_planes_allocate(&unread, info.device, row.pixels, 0, why);
    *rate = 0;
    /* The first few launches are short, while the pacer finds their length. */
    for (int run = 0; ok && run < 16; run++) {
        *info.stats = (render_stats){0};
        ok = render_region(r, &row, (planes){.on_device = &unread}, 0, why);
        if (ok && info.stats->kernel_seconds > 0)
            *rate = fmax(*rate, (double)info.stats->useful / info.stats->kernel_seconds);
    }
    device_planes_free(&unread);
    return ok;
}

static bool prepare_limit(device *d, const arithmetic *a, plan *p, kernel_params *params,
                          failure *why) {
    static const strategy_host host = {run_bare, saves_nothing, 0, false, false};
    static const strategy bare = {"bare", "strategy/bare.cl", .host = &host};
    *p = default_plan(d, a, &bare, SHAPE_AUTO);
    apply_tuning(p, d, NULL);
    p->vectors = MAX(p->vectors, 2); /* so that no instruction waits for the one before */
    p->band_pixels = UINT32_MAX;
    scene *s = scene_from_words("re=-0.1 im=0.1 radius=1e-8 size=1x1 max-iter=1 no-shortcuts=true",
                                a->default_bailout, why);
    const bool ok = s && validate_params(a, &s->request, params, why);
    scene_destroy(s);
    return ok;
}

bool limit_program(device *d, const arithmetic *a, program_spec *program, failure *why) {
    plan p;
    kernel_params params;
    TRY(prepare_limit(d, a, &p, &params, why));
    *program = stage_program(list_stages(d, &p, &params).specs);
    return true;
}

bool measure_limit(device *d, const arithmetic *a, reporter *watcher, double *rate, failure *why) {
    plan p;
    kernel_params params;
    TRY(prepare_limit(d, a, &p, &params, why));
    renderer *r = renderer_create(d, &p, &params, watcher, why);
    const bool ok = r && best_rate(r, rate, why);
    renderer_destroy(r);
    return ok;
}
