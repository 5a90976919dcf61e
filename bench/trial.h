/* Timing several plans on one workload. They take turns, so that a machine whose speed drifts
 * favours none, and no run counts until it has matched the reference. */
#pragma once

#include "engine/strategy/tutorial.h"
#include "statistics.h"
#include "workload.h"

/* The times are NaN unless the contender's results were right. */
typedef struct {
    bool is_right;
    char fault[160]; /* what was wrong, unless `is_right` */
    uint32_t runs;
    estimate wall;      /* seconds from the first launch to the field in host memory */
    double least, most; /* the shortest and longest wall times */
    estimate kernel;    /* by the device's clock */
} timing;

typedef struct {
    device *device; /* NULL for the scalar reference */
    plan plan;
    bool is_baseline; /* Such plans are slow, so they get only a small share of the time. */
    timing timing;
    /* If set, this runs instead of the plan, on these points: */
    const tutorial_step *step;
    tutorial_scene *points;
} contender;

/* Each contender runs exactly `runs` times. With 0, they run until every interval is tight or about
 * `seconds` have passed. */
typedef struct {
    uint32_t runs;
    double seconds;
} effort;

/* A wrong result does not make this fail, but clears `is_right` in that contender's timing. */
bool run_trial(workload *w, contender *all, size_t count, effort wanted, failure *why);
