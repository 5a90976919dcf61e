#include "core/formula.h"

#define AS_STRUCT(name, function, ...) {name, __VA_ARGS__},
const formula_spec formulas[FORMULA_COUNT] = {FORMULAS(AS_STRUCT)};
