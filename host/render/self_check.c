#include "render/self_check.h"

#include "reference/compare.h"
#include "render/launcher.h"

/* Each has pixels that end at once, late and never. The sides are prime, to straddle vectors. */
#define SHALLOW_SCENE "re=-0.5 im=0.1 radius=1.1 size=29x23 max-iter=150"
#define DEEP_SCENE "re=0 im=1 radius=1e-30 size=29x23 max-iter=88"

bool check_plan(device *d, const plan *p, const problem *task, const scene *s, reporter *watcher,
                failure *why) {
    const band whole = band_of_rows(s->grid.width, 0, s->grid.height);
    field got = {0};
    engine *e = engine_create(d, p, task, watcher, why);
    bool ok = e && field_allocate(&got, whole.pixels, task->has_distance, why);
    if (ok) {
        mark_unwritten(got, whole.pixels);
        ok = engine_compute(e, &whole, got, 0, why) && check_field(task, &whole, got, watcher, why);
    }
    field_free(&got);
    engine_destroy(e);
    return ok;
}

/* Of the same kind as the engine's problem, so that it calls for the same kernel. */
static bool pose_tiny(const engine *e, scene *s, reporter *watcher, problem *tiny, failure *why) {
    const problem *task = e->task;
    s->formula = task->formula;
    s->power = task->power;
    const bool ok = option_set(&s->options, OPT_COLORING,
                               task->has_distance ? "distance" : "smooth", FROM_USER, why) &&
                    option_set(&s->options, OPT_NO_SHORTCUTS,
                               task->has_shortcuts ? "false" : "true", FROM_USER, why) &&
                    pose_problem(e->plan.arithmetic, s, NULL, watcher, tiny, why);
    tiny->allows_blind &= task->allows_blind;
    tiny->allows_halving &= task->allows_halving;
    return ok;
}

static bool check_stage(const engine *e, failure *why) {
    const arithmetic *a = e->plan.arithmetic;
    reporter watcher = {.parent = e->watcher};
    problem tiny = {0};
    plan p = e->plan;
    p.most_work = 100; /* so that orbits are saved and resumed */
    p.most_launches = 20000;
    scene *s = scene_from_words(a->deep.build ? DEEP_SCENE : SHALLOW_SCENE,
                                MIN(a->default_bailout, 4), why);
    const bool ok = s && pose_tiny(e, s, &watcher, &tiny, why) &&
                    check_plan(e->device, &p, &tiny, s, &watcher, why);
    problem_free(&tiny);
    scene_destroy(s);
    if (ok) {
        record_pass(e->kernel);
    } else if (why->status == ESC_ERROR_MISMATCH) {
        e->device->is_wrong = true;
        prefix_failure(why, "its %s kernel failed a self-check", a->name);
    }
    return ok;
}

bool self_check(engine *e, failure *why) {
    /* A deep kernel's results pass through its finisher, so that comes first. */
    const engine *const stages[] = {e->finisher, e};
    for (size_t i = 0; e->device && i < COUNT_OF(stages); i++)
        if (stages[i] && !stages[i]->kernel->has_passed && !check_stage(stages[i], why))
            return false;
    return true;
}
