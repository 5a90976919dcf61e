/* XaoS's formulas beside the plain powers, written in Fractint's language, which lets each keep its
 * own start and its own test. */
#pragma once

#include "interchange/reading.h"

typedef struct {
    const char *name;
    /* On entry, z and c are as for z^2 + c. `limit` is the value of (bailout). */
    const char *start, *step, *test;
    bool starts_at_zero, is_julia;
    const char *seed[2];
    const char *view[4];
} xaos_formula;

/* `name` has its leading quote. NULL for one that we lack. */
const xaos_formula *find_xaos_formula(span name);

enum { XAOS_PLANES = 7 };

typedef struct {
    uint32_t plane;
    bool is_julia;
    double seed[2], perturbation[2], limit;
    span user_step, user_start; /* with their quotes */
} xaos_choices;

bool write_xaos_formula(reading *r, const xaos_formula *f, const xaos_choices *choices,
                        buffer *out);
