/* What a renderer has done so far. */
#pragma once

#include "base/failure.h"

typedef struct {
    uint64_t launches;
    uint64_t issued, useful; /* see band_counters */
    /* The steps that the whole device could have issued while those launches lasted. */
    double capacity;
    double kernel_seconds; /* by the device's clock */
    double longest_launch; /* by the host's clock */
    double started, ended; /* when the first region began and the last ended; 0 before any */
} render_stats;

/* Counts the launches of `more` in `total`. */
static inline void add_launches(render_stats *total, const render_stats *more) {
    total->launches += more->launches;
    total->kernel_seconds += more->kernel_seconds;
    total->longest_launch = MAX(total->longest_launch, more->longest_launch);
}
