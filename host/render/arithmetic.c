#include "render/arithmetic.h"

#include "base/text.h"
#include "tables/arithmetics.h"

#define AS_STRUCT(...) {__VA_ARGS__},
const arithmetic arithmetics[] = {ARITHMETICS(AS_STRUCT)};
const size_t arithmetic_count = COUNT_OF(arithmetics);

const arithmetic *find_arithmetic(const char *name) {
    for (size_t i = 0; i < arithmetic_count; i++)
        if (same_word(arithmetics[i].name, name))
            return &arithmetics[i];
    return NULL;
}

bool sketch_problem(const arithmetic *a, const scene *s, problem *p, failure *why) {
    *p = (problem){
        .formula = s->formula,
        .power = s->power,
        .max_iter = s->max_iter,
        .has_distance = same_word(option_text(&s->options, OPT_COLORING), "distance"),
        .has_shortcuts = !option_is_on(&s->options, OPT_NO_SHORTCUTS),
    };
    if (!a->takes_formulas && !scene_is_quadratic(s))
        return REFUSE(
            why, "--precision %s draws only z^2 + c; use f32 or f64 for --formula %s --power %u",
            a->name, option_text(&s->options, OPT_FORMULA), s->power);
    return a->prepare(s, p, why);
}

bool pose_problem(const arithmetic *a, const scene *s, orbit_store *store, reporter *watcher,
                  problem *p, failure *why) {
    orbit_store own = {0};
    const bool ok = sketch_problem(a, s, p, why) &&
                    (!a->deep.build || a->deep.build(s, store ? store : &own, watcher, p, why));
    orbit_store_free(&own);
    return ok;
}
