#include "render/arithmetic.h"

#include "base/text.h"

#define F32 (&arithmetics[0])
#define F64 (&arithmetics[1])

// clang-format off
const arithmetic arithmetics[] = {
    /* name     file        prepare          bits words cost vectors batch fp64 bailout deep */
    {"f32",     "float.cl", prepare_f32,     32,  4,    1,   5,      64,   false, 256, {0}},
    {"f64",     "float.cl", prepare_f64,     64,  4,    2,   5,      64,   true,  256, {0}},
    {"fixed32", "fixed.cl", prepare_fixed32, 32,  4,    2,   3,      16,   false, 2,   {0}},
    {"fixed64", "fixed.cl", prepare_fixed64, 64,  4,    8,   2,      8,    false, 2,   {0}},
    {"deep",    "deep.cl",  prepare_f64,     64,  6,    16,  2,      4,    true,  256, {build_deep64, F64, 53, false}},
    {"deep32",  "deep.cl",  prepare_f32,     32,  6,    16,  2,      4,    false, 256, {build_deep32, F32, 24, false}},
    {"deep48",  "deep.cl",  prepare_f32,     32,  10,   64,  1,      4,    false, 256, {build_deep48, F32, 44, true}},
};
// clang-format on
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
    if (a->deep.build && !scene_is_quadratic(s))
        return REFUSE(why, "--precision %s draws only z^2 + c, not --formula %s --power %u",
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
