#include "baselines.h"

#include "render/host_loops.h"
#include "render/launcher.h"
#include "render/tuning.h"

#include <math.h>

/* This kernel cannot stop within a pixel, so its launches are bounded only by their pixels. */
static bool run_textbook(engine *e, failure *why) {
    const double iterations = e->device->compute_units * (e->device->is_cpu ? 2e7 : 2e8);
    const uint32_t window =
        (uint32_t)fmin(fmax(iterations / e->args.max_iter, plan_items(&e->plan)), 1 << 21);
    for (e->args.first_turn = 0; e->args.first_turn < e->args.pixels;
         e->args.first_turn += e->items) {
        const uint32_t pixels = MIN(window, e->args.pixels - e->args.first_turn);
        e->items = (uint32_t)divide_up(pixels, e->plan.group) * e->plan.group;
        if (!launch_once(e, why))
            return false;
    }
    return true;
}

plan textbook_plan(const device *d, const arithmetic *a) {
    static const host_loop loop = {run_textbook, saved_work_items, false};
    static const strategy textbook = {"textbook", "textbook.cl", &loop};
    plan p = default_plan(d, a, &textbook, SHAPE_GPU);
    p.batch = 1;
    return p;
}

static bool best_rate(engine *e, double *rate, failure *why) {
    const plan *p = engine_plan(e);
    const band b = band_of_rows(plan_items(p) * plan_lanes(p), 0, 1);
    engine_stats *stats = engine_statistics(e);
    field unused;
    bool ok = field_allocate(&unused, b.pixels, false, why);
    *rate = 0;
    /* The first few launches are short, while the pacer finds their length. */
    for (int round = 0; ok && round < 16; round++) {
        *stats = (engine_stats){0};
        ok = engine_compute(e, &b, unused, 0, why);
        if (ok && stats->kernel_seconds > 0)
            *rate = fmax(*rate, (double)b.pixels * (e->args.budget & ~7U) / stats->kernel_seconds);
    }
    field_free(&unused);
    return ok;
}

bool measure_limit(device *d, const arithmetic *a, reporter *watcher, double *rate, failure *why) {
    static const host_loop once = {launch_once, saved_work_items, false};
    static const strategy bare = {"bare", "bare.cl", &once};
    scene *s = scene_from_words("re=-0.1 im=0.1 radius=1e-8 size=1x1 max-iter=1 no-shortcuts=true",
                                a->default_bailout, why);
    plan p = default_plan(d, a, &bare, SHAPE_AUTO);
    problem task;
    apply_tuning(&p, d, NULL);
    p.vectors = MAX(p.vectors, 2); /* so that no instruction waits for the one before */
    p.band_pixels = UINT32_MAX;
    engine *e =
        s && sketch_problem(a, s, &task, why) ? engine_create(d, &p, &task, watcher, why) : NULL;
    const bool ok = e && best_rate(e, rate, why);
    engine_destroy(e);
    scene_destroy(s);
    return ok;
}
