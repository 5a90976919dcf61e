/* A benchmark's results, and the forms that they are reported in. */
#pragma once

#include "trial.h"

#include <jansson.h>

/* What does not apply is NaN. */
typedef struct {
    char scene[64];
    const char *precision, *strategy, *shape;
    uint32_t width, height, max_iter, lanes, vector_width, batch;
    double iterations;
    timing timing;
    double speedup;     /* over the scalar reference */
    double utilisation; /* of the lanes */
    double limit;       /* the device's, in iterations a second */
} result;

/* With no device, the result is the reference's. */
result describe_result(const char *scene_name, const workload *w, const device *d, const plan *p);

static inline double result_rate(const result *r) {
    return r->iterations / r->timing.median;
}

typedef struct {
    const device *device;
    buffer rows;   /* of result */
    json_t *extra; /* more keys for the JSON, or NULL */
} results;

static inline size_t results_count(const results *all) {
    return all->rows.size / sizeof(result);
}

static inline const result *result_at(const results *all, size_t index) {
    return (const result *)(const void *)all->rows.data + index;
}

void print_result_heading(reporter *out, const result *first);
void print_result(reporter *out, const result *r);
bool results_as_json(const results *all, buffer *out, failure *why);
bool results_as_csv(const results *all, buffer *out, failure *why);
