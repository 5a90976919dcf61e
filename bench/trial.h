/* Timing one plan on one scene. No result gets a time until it has matched the reference. */
#pragma once

#include "commands/context.h"

enum { MAX_RUNS = 99 };

/* A scene with fewer would measure mostly how the device fills and drains. */
static inline double pixels_to_fill(const plan *p) {
    return MIN(48.0 * plan_items(p) * plan_lanes(p), 4e6);
}

/* A scene in one arithmetic, with its right answer. */
typedef struct {
    scene *scene;
    const arithmetic *arithmetic;
    kernel_params params;
    region whole;
    planes right, scratch;
    double iterations;        /* that the definition needs */
    double reference_seconds; /* of the run that found `right` */
    reporter *watcher;
} workload;

/* Takes over `s`. Call workload_free() whether or not this succeeds. */
bool workload_prepare(workload *w, scene *s, const arithmetic *a, reporter *watcher, failure *why);
void workload_free(workload *w);

typedef struct {
    bool is_right;
    char fault[160]; /* if it is not */
    uint32_t runs;
    double median, least, most; /* wall seconds from the first launch to the field in host memory */
    double kernel_median;       /* by the device's clock */
} timing;

/* Runs once to warm up, then `runs` times; with 0, as many as fit a short while. With no device it
 * times the reference. A wrong result is not a failure, but a timing that is not right. */
bool time_plan(workload *w, device *d, const plan *p, uint32_t runs, timing *t, failure *why);
/* Useful iterations over issued ones, from an instrumented build; NaN if that is wrong. */
bool measure_utilisation(workload *w, device *d, plan p, double *utilisation, failure *why);
