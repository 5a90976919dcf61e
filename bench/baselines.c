#include "baselines.h"

#include "options/scene.h"
#include "render/launcher.h"
#include "render/tuning.h"

#include <math.h>

static saved_table saves_nothing(const renderer *r, uint32_t strips) {
    (void)r;
    (void)strips;
    return (saved_table){1, 1};
}

/* This kernel cannot stop within a pixel, so its launches are bounded only by their pixels. */
static bool run_textbook(renderer *r, failure *why) {
    const double iterations = r->device->compute_units * (r->device->is_cpu ? 2e7 : 2e8);
    const uint32_t window = (uint32_t)fmin(
        fmax(iterations / (double)r->params->max_iter, plan_items(&r->plan)), 1 << 21);
    for (uint32_t first = 0; first < r->args.pixels; first += r->items) {
        const uint32_t pixels = MIN(window, r->args.pixels - first);
        r->items = (uint32_t)divide_up(pixels, r->plan.group) * r->plan.group;
        TRY(launch_once(r, &first, why));
    }
    return true;
}

plan textbook_plan(const device *d, const arithmetic *a) {
    static const strategy_host host = {run_textbook, saves_nothing, sizeof(uint32_t), false, 0};
    static const strategy textbook = {"textbook", "textbook.cl", &host, NULL};
    plan p = default_plan(d, a, &textbook, SHAPE_GPU);
    p.batch = 1;
    return p;
}

static bool run_bare(renderer *r, failure *why) {
    return launch_once(r, NULL, why);
}

static bool best_rate(renderer *r, double *rate, failure *why) {
    const region row = region_of_rows(plan_items(&r->plan) * plan_lanes(&r->plan), 0, 1);
    device_planes unread;
    bool ok = device_planes_allocate(&unread, r->device, row.pixels, 0, why);
    *rate = 0;
    /* The first few launches are short, while the pacer finds their length. */
    for (int round = 0; ok && round < 16; round++) {
        r->stats = (render_stats){0};
        ok = render_region(r, &row, (planes){.on_device = &unread}, 0, why);
        if (ok && r->stats.kernel_seconds > 0)
            *rate =
                fmax(*rate, (double)row.pixels * (r->args.budget & ~7U) / r->stats.kernel_seconds);
    }
    device_planes_free(&unread);
    return ok;
}

static bool prepare_limit(device *d, const arithmetic *a, plan *p, kernel_params *params,
                          failure *why) {
    static const strategy_host host = {run_bare, saves_nothing, 0, false, 0};
    static const strategy bare = {"bare", "bare.cl", &host, NULL};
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
    *program = plan_program(&p, &params);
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
