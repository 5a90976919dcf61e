/* Timing several plans on one workload. They take turns, so that a machine whose speed drifts
 * favours none, and no run counts until it has matched the reference. */
#pragma once

#include "engine/strategy/tutorial.h"
#include "statistics.h"
#include "workload.h"

enum { MAX_RUNS = 999, SWEPT_VALUE_SIZE = 32 };

/* The times are NaN unless the contender's results were right, or were declared to be guesses. */
typedef struct {
    bool is_timed;
    char fault[160];       /* what was wrong, unless `is_timed` */
    uint64_t wrong_pixels; /* of a strategy that guesses: the most in any run */
    uint32_t runs;
    estimate wall;            /* seconds from the first launch to the field in host memory */
    double least, most;       /* the shortest and longest wall times */
    estimate kernel;          /* by the device's clock */
    double seconds[MAX_RUNS]; /* each wall time, in the order of the runs */
    double last_start;        /* of the last run, by now() */
} timing;

typedef struct {
    device *device; /* NULL for the scalar reference */
    plan plan;
    bool is_baseline;    /* It cannot win, and gets only a small share of the time... */
    bool is_fast;        /* ...unless this is set. */
    bool is_default;     /* It has the value that would be used without --sweep. */
    bool is_ruled_out;   /* It must not be run, and its timing's `fault` says why. */
    const char *defines; /* that a user's kernel was given, or NULL */
    char swept_value[SWEPT_VALUE_SIZE]; /* if the contenders differ in one */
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

/* A wrong result does not make this fail, but clears `is_timed` in that contender's timing. */
bool run_trial(workload *w, contender *all, size_t count, effort wanted, failure *why);
