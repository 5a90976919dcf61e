/* --sweep and --values. */
#pragma once

#include "chart.h"
#include "options/options.h"
#include "trial.h"

typedef struct {
    option_id option; /* OPTION_COUNT for "none" */
    const char *values, *axis;
    const char *scene; /* the scene to run if none is given */
} sweep;

const sweep *chosen_sweep(const esc_options *options);

/* Whether each value makes another contender, rather than another scene. */
static inline bool varies_contenders(option_id swept) {
    return swept != OPTION_COUNT && swept != OPT_SIZE && swept != OPT_MAX_ITER;
}

typedef struct {
    char texts[MAX_CATEGORIES][SWEPT_VALUE_SIZE]; /* rising, each once */
    size_t count;
    size_t usual; /* the index of the value that would be used without a sweep */
} swept_values;

bool read_swept_values(const esc_options *options, const char *usual, swept_values *values,
                       failure *why);
/* What values are ordered by: a number itself, or a size's pixels. */
double swept_magnitude(const char *value);
