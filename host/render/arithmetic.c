#include "render/arithmetic.h"

#include "base/text.h"
#include "reference/arithmetics.h"

// clang-format off
const arithmetic arithmetics[] = {
    /* name     file        prepare          bits words cost vectors batch bailout fp64 */
    {"f32",     "float.cl", prepare_f32,     32,  4,    1,   5,      64,   256,    false},
    {"f64",     "float.cl", prepare_f64,     64,  4,    2,   5,      64,   256,    true},
    {"fixed32", "fixed.cl", prepare_fixed32, 32,  4,    2,   3,      16,   2,      false},
    {"fixed64", "fixed.cl", prepare_fixed64, 64,  4,    8,   2,      8,    2,      false},
};
// clang-format on
const size_t arithmetic_count = COUNT_OF(arithmetics);

const arithmetic *find_arithmetic(const char *name) {
    for (size_t i = 0; i < arithmetic_count; i++)
        if (same_word(arithmetics[i].name, name))
            return &arithmetics[i];
    return NULL;
}

bool pose_problem(const arithmetic *a, const scene *s, problem *p, failure *why) {
    *p = (problem){
        .formula = s->formula,
        .power = s->power,
        .max_iter = s->max_iter,
        .has_distance = same_word(option_text(&s->options, OPT_COLORING), "distance"),
        .has_shortcuts = !option_is_on(&s->options, OPT_NO_SHORTCUTS),
    };
    return a->prepare(s, p, why);
}
