/* The rows of host/engine/reference/arithmetic_table.h. */
#pragma once

#include "engine/reference/arithmetics.h"

typedef struct arithmetic {
    const char *name;
    const char *file;
    bool (*prepare)(const request *s, kernel_params *p, failure *why);
    uint32_t word_bits;
    uint32_t orbit_words; /* of its `state` and `seed`, without a derivative */
    uint32_t step_cost;   /* roughly, with f32 as 1; only sizes the first launch */
    uint32_t cpu_vectors, cpu_batch;
    bool needs_fp64, has_pairs;
    bool takes_formulas; /* or else it has only z^2 + c */
    double default_bailout;
    struct {
        table_builder *build; /* NULL unless the arithmetic is deep */
        const char *finisher; /* the arithmetic that it hands its orbits to */
        int32_t significand_bits;
    } deep;
} arithmetic;

extern const arithmetic arithmetics[];
extern const size_t arithmetic_count;

/* NULL for any other name, "auto" among them. */
const arithmetic *find_arithmetic(const char *name);

/* Rounds the request into the arithmetic, or says why that cannot take it. This is quick, and
 * leaves nothing to free. Deep parameters are not yet ready to compute. */
bool validate_params(const arithmetic *a, const request *req, kernel_params *p, failure *why);
/* The same, with any orbit and table. Those come from `store` if it has them; it may be NULL. Call
 * params_free() whether or not this succeeds. */
bool prepare_params(const arithmetic *a, const request *req, orbit_store *store, reporter *watcher,
                    kernel_params *p, failure *why);
