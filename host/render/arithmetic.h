/* The table of arithmetics: what one step is. A new one is a row here, a file in cl/ and a scalar
 * definition in host/reference/. */
#pragma once

#include "reference/problem.h"

typedef struct {
    const char *name;
    const char *file;
    bool (*prepare)(const scene *s, problem *p, failure *why);
    uint32_t word_bits;
    uint32_t orbit_words; /* of its `state` and `seed`, without a derivative */
    uint32_t step_cost;   /* roughly, with f32 as 1; only sizes the first launch */
    uint32_t cpu_vectors; /* to interleave with 32 vector registers */
    uint32_t cpu_batch;
    double default_bailout;
    bool needs_fp64;
} arithmetic;

extern const arithmetic arithmetics[];
extern const size_t arithmetic_count;

/* NULL for any other name, "auto" among them. */
const arithmetic *find_arithmetic(const char *name);
/* Rounds the scene into the arithmetic. */
bool pose_problem(const arithmetic *a, const scene *s, problem *p, failure *why);
