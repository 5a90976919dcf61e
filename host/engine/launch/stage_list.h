/* The programs that a request needs on a device. All code that builds, prints or counts those
 * programs takes the list from here. */
#pragma once

#include "engine/launch/plan.h"

enum { MAX_STAGES = 4 };

typedef struct {
    const char *purpose; /* in a few words */
    plan plan;
    const kernel_params *params;
} stage_spec;

typedef struct {
    stage_spec specs[MAX_STAGES]; /* in the order that they run */
    size_t count;
    size_t main;    /* the index of the stage that uses the request's own arithmetic */
    bool has_proof; /* The first stage tries squares, and hands no orbits on. */
} stage_list;

/* A plain arithmetic has one stage. A deep arithmetic has a perturbation stage, which hands its
 * orbits to a plain stage to finish. Near a minibrot, another plain stage runs first, for whole
 * periods. Before any of these, a stage may prove squares of pixels inside. The list borrows
 * `params`. */
stage_list list_stages(device *d, const plan *p, const kernel_params *params);
program_spec stage_program(const stage_spec *spec);
/* The general formula's routine that a stage's kernel runs, or NULL. */
const routine *stage_routine(const plan *p, const kernel_params *params);
