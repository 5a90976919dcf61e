/* One contender's result, as a line of a table and as a JSON record. */
#pragma once

#include "trial.h"

#include <jansson.h>

/* What does not apply is NaN. */
typedef struct {
    const device *device; /* the experiment's device, even in the scalar reference's result */
    const char *scene, *precision, *strategy, *shape;
    uint32_t width, height, lanes, vector_width, batch;
    uint64_t max_iter;
    double iterations;
    timing timing;
    double speedup;     /* over the scalar reference */
    double utilisation; /* of the lanes */
    double limit;       /* the device's peak rate, in iterations a second */
    bool is_baseline;
    bool is_default; /* It has the value that would be used without --sweep. */
    bool is_winner;
    bool goes_through_memory; /* The strategy saves and loads every orbit at each batch. */
} result;

result describe_result(const char *scene_name, const workload *w, const device *d,
                       const contender *c);

/* In iterations a second. */
static inline estimate result_rate(const result *r) {
    return estimate_ratio(exactly(r->iterations), r->timing.wall);
}

/* Appends the scene's name, arithmetic, size and limit. */
void describe_scene(const result *r, buffer *out);
void print_results(reporter *out, const result *rows, size_t count);

json_t *number_or_null(double value);
/* The device, its driver and our version. */
json_t *provenance(const device *d);
/* NULL when out of memory. */
json_t *result_record(const result *r);
