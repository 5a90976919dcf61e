/* An arithmetic, as a row of host/engine/reference/arithmetic_table.h describes it. */
#pragma once

#include "engine/reference/arithmetics.h"

typedef enum { ONLY_QUADRATIC, FOLDED_POWERS, GENERAL_FORMULAS, ALL_FORMULAS } formula_range;

typedef struct arithmetic {
    const char *name;
    const char *file;
    bool (*prepare)(const request *s, kernel_params *p, failure *why);
    uint32_t word_bits;
    uint32_t orbit_words; /* words in its `state` and `seed`, without a derivative */
    uint32_t step_cost;   /* roughly, with f32 as 1; only sizes the first launch */
    uint32_t cpu_vectors, cpu_batch;
    bool needs_fp64, has_pairs;
    formula_range formulas; /* that it can draw */
    double default_bailout;
    struct {
        table_builder *build; /* NULL unless the arithmetic is deep */
        const char *finisher; /* the arithmetic that it hands its orbits to */
        int32_t significand_bits;
    } deep;
} arithmetic;

extern const arithmetic arithmetics[];
extern const size_t arithmetic_count;

static inline bool is_fixed_point(const arithmetic *a) {
    return a->formulas == ONLY_QUADRATIC;
}

/* Returns NULL if no arithmetic has this name, which includes "auto". */
const arithmetic *find_arithmetic(const char *name);

/* Rounds the request into the arithmetic, or says why the arithmetic cannot take it. This is quick,
 * and leaves nothing to free. A deep arithmetic's parameters still lack their orbit and table. */
bool validate_params(const arithmetic *a, const request *req, kernel_params *p, failure *why);
/* As validate_params(), and also builds a deep arithmetic's orbit and table, or takes them from
 * `store`, which may be NULL. Call params_free() whether or not this succeeds. */
bool prepare_params(const arithmetic *a, const request *req, orbit_store *store, reporter *watcher,
                    kernel_params *p, failure *why);
