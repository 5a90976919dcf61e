/* One step of a report or a benchmark: a run of the command, with what it printed. */
#pragma once

#include "base/buffer.h"
#include "base/reporter.h"

typedef enum { STEP_OK, STEP_FAILED, STEP_CRASHED, STEP_TIMED_OUT } step_outcome;

typedef struct {
    step_outcome outcome;
    int status;
    double seconds;
    buffer log; /* with no path or name of the user's */
} step_result;

/* Runs `program` with the space-separated `words`, and then `files`, which ends with NULL. A step
 * that goes wrong is no failure: only one that cannot start is, or a cancellation. */
bool run_step(const char *program, const char *words, const char *const *files, double most_seconds,
              reporter *watcher, step_result *result, failure *why);
const char *outcome_name(step_outcome outcome);
