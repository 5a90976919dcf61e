/* Two kernels to measure the strategies against: the one that everybody writes first, and the one
 * that nothing can beat. */
#pragma once

#include "engine/launch/plan.h"

/* One pixel a work-item, with a test after every iteration. */
plan textbook_plan(const device *d, const arithmetic *a);
/* Bare iterations of z^2 + c a second, with no test, no memory traffic and no scheduling. */
bool measure_limit(device *d, const arithmetic *a, reporter *watcher, double *rate, failure *why);
bool limit_program(device *d, const arithmetic *a, program_spec *program, failure *why);
