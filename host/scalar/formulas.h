/* The definition of each formula in host/tables/formulas.h: one step of an orbit. */
#pragma once

#include "scalar/float_step.h"

ALWAYS_INLINE void mandelbrot(orbit *o, const map *m) {
    raise_and_add(o, m);
}

ALWAYS_INLINE void burning_ship(orbit *o, const map *m) {
    reflect(o, m, o->z);
    raise_and_add(o, m);
}

ALWAYS_INLINE void tricorn(orbit *o, const map *m) {
    reflect(o, m, (complex_real){1, -1});
    raise_and_add(o, m);
}

ALWAYS_INLINE void apply_formula(formula_id formula, orbit *o, const map *m) {
#define APPLY(name, function, ...)       \
    if (formula == FORMULA_ID(function)) \
        function(o, m);
    FORMULAS(APPLY)
#undef APPLY
}
