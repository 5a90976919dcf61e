/* An engine computes bands of a problem's field, on one device or with the reference. It serves one
 * thread at a time. */
#pragma once

#include "render/plan.h"

typedef struct {
    uint64_t launches;
    uint64_t issued, useful; /* see band_counters */
    double kernel_seconds;   /* by the device's clock */
    double longest_launch;   /* by the host's */
    double started, ended;   /* of the first band and the last; 0 before any */
} engine_stats;

/* Counts the launches of `more` in `total`. */
static inline void add_launches(engine_stats *total, const engine_stats *more) {
    total->launches += more->launches;
    total->kernel_seconds += more->kernel_seconds;
    total->longest_launch = MAX(total->longest_launch, more->longest_launch);
}

/* Builds the kernels that `p` and `task` call for. `task` must outlive the engine. With no device,
 * `p` needs only its arithmetic. */
engine *engine_create(device *d, const plan *p, const problem *task, reporter *watcher,
                      failure *why);
void engine_destroy(engine *e);

/* A band may be of any size, as it is cut to fit the device. Each pixel adds `weight` to the
 * progress. */
bool engine_compute(engine *e, const band *b, field out, double weight, failure *why);

const problem *engine_problem(const engine *e);
reporter *engine_watcher(const engine *e);
const plan *engine_plan(const engine *e);
const char *engine_device_name(const engine *e);
engine_stats *engine_statistics(engine *e);
