#include "render/self_check.h"

#include "base/text.h"
#include "render/launcher.h"
#include "scalar/compare.h"

#include <math.h>

/* Each has pixels that end at once, late and never. The sides are prime, to straddle vectors. */
#define SHALLOW_SCENE "re=-0.5 im=0.1 radius=1.1 size=29x23 max-iter=150"
#define DEEP_SCENE "re=0 im=1 radius=1e-30 size=29x23 max-iter=88"

/* The rest have counts that turn on the last bit of many steps. On the unit circle, every formula
 * multiplies an error at each step. Near the Mandelbrot set's edge, orbits are long and chaotic. */
#define UNIT_CIRCLE "re=0.6 im=0.8 size=17x13 max-iter=300"
#define SEAHORSE                                                                                 \
    "re=-0.743643887037158704752191506114774 im=0.131825904205311970493132056385139 size=13x11 " \
    "max-iter=4000"
/* Along the circle's tangent, and so thin that a difference's last bits say which side it is on. */
#define TANGENT "julia=0,0 radius=1e-30 transform=-0.8,0.6e-15,0.6,0.8e-15"

enum { MOST_SCENES = 3, SCENE_SIZE = 256 };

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
    tiny->allows_unchecked &= task->allows_unchecked;
    tiny->allows_halving &= task->allows_halving;
    return ok;
}

static size_t list_scenes(const engine *e, char scenes[MOST_SCENES][SCENE_SIZE]) {
    const arithmetic *a = e->plan.arithmetic;
    if (a->deep.build) {
        format_text(scenes[0], SCENE_SIZE, DEEP_SCENE);
        format_text(scenes[1], SCENE_SIZE, UNIT_CIRCLE " " TANGENT);
        format_text(scenes[2], SCENE_SIZE, SEAHORSE " radius=1e-15");
        return 3;
    }
    /* A fixed-point word has about four bits before the point, and a float's significand none. */
    const int float_bits = a->word_bits == 32 ? 24 : 53;
    const double last_place = ldexp(1, a->takes_formulas ? -float_bits : 4 - (int)a->word_bits);
    format_text(scenes[0], SCENE_SIZE, SHALLOW_SCENE);
    format_text(scenes[1], SCENE_SIZE, UNIT_CIRCLE " rotate=50 radius=%.3g julia=%.3g,%.3g",
                8 * last_place, 3 * last_place, 2 * last_place);
    format_text(scenes[2], SCENE_SIZE, SEAHORSE " radius=%.3g", 64 * last_place);
    return e->task->formula == FORMULA_mandelbrot && e->task->power == 2 ? 3 : 2;
}

static bool check_scene(const engine *e, const char *words, uint32_t most_work, failure *why) {
    reporter watcher = {.parent = e->watcher};
    problem tiny = {0};
    plan p = e->plan;
    p.most_work = MIN(p.most_work, most_work);
    p.most_launches = 20000;
    scene *s = scene_from_words(words, MIN(p.arithmetic->default_bailout, 4), why);
    const bool ok = s && pose_tiny(e, s, &watcher, &tiny, why) &&
                    check_plan(e->device, &p, &tiny, s, &watcher, why);
    problem_free(&tiny);
    scene_destroy(s);
    return ok;
}

static bool check_stage(const engine *e, failure *why) {
    const arithmetic *a = e->plan.arithmetic;
    char scenes[MOST_SCENES][SCENE_SIZE];
    const size_t count = list_scenes(e, scenes);
    /* The first has tiny launches, so that orbits are saved and resumed. */
    bool ok = check_scene(e, scenes[0], 100, why);
    for (size_t i = 1; ok && i < count; i++)
        ok = check_scene(e, scenes[i], UINT32_MAX, why);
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
