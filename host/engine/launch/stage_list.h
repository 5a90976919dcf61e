/* The programs that a request needs on a device. Whatever builds, prints or counts them asks here.
 */
#pragma once

#include "engine/launch/plan.h"

enum { MAX_STAGES = 3 };

typedef struct {
    const char *purpose; /* in a few words */
    plan plan;
    const kernel_params *params;
} stage_spec;

typedef struct {
    stage_spec specs[MAX_STAGES]; /* in the order that they run */
    size_t count;
    size_t main; /* the one that is in the request's own arithmetic */
} stage_list;

/* A plain arithmetic has one stage. A deep one hands its orbits to a plain one, and near a minibrot
 * another runs before it. The list borrows `params`. */
stage_list list_stages(device *d, const plan *p, const kernel_params *params);
program_spec stage_program(const stage_spec *spec);
