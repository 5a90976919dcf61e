/* The rows of host/tables/formulas.h. */
#pragma once

#include "tables/formulas.h"

#include <stdbool.h>

#define FORMULA_ID(function) FORMULA_##function
#define AS_ID(name, function, ...) FORMULA_ID(function),
typedef enum { FORMULAS(AS_ID) FORMULA_COUNT } formula_id;
#undef AS_ID

typedef struct {
    const char *name, *file;
    bool is_analytic, is_mirrored;
} formula_spec;

extern const formula_spec formulas[FORMULA_COUNT];
