/* Kernels to measure the strategies against: the textbook kernel, static assignment, and a bare
 * loop that gives the device's peak rate, called its limit. */
#pragma once

#include "engine/launch/plan.h"

/* Strips that are dealt out in a fixed order. */
extern const strategy static_strategy;
/* One pixel a work-item, with a test after every iteration. */
plan textbook_plan(const device *d, const arithmetic *a);
/* Measures the device's limit: iterations of z^2 + c a second, with no test, no memory traffic and
 * no scheduling. */
bool measure_limit(device *d, const arithmetic *a, reporter *watcher, double *rate, failure *why);
bool limit_program(device *d, const arithmetic *a, program_spec *program, failure *why);
