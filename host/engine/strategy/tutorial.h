/* The host's side of cl/tutorial. */
#pragma once

#include "engine/launch/render_stats.h"
#include "engine/opencl/program.h"
#include "engine/reference/params.h"

/* How many work-items a kernel wants, and what it takes beyond the five common arguments. */
typedef enum {
    ITEM_A_PIXEL,
    ITEM_A_PIXEL_IN_PASSES, /* also takes `orbits`, `done` and `until` */
    RESIDENT_ITEMS,
    RESIDENT_ITEMS_WITH_COUNTER,
} tutorial_launch;

typedef struct {
    const char *name, *file;
    tutorial_launch launch;
} tutorial_step;

enum { TUTORIAL_STEPS = 7 };
extern const tutorial_step tutorial_steps[TUTORIAL_STEPS];

program_spec tutorial_program(const tutorial_step *step);

/* A picture's points, on a device. */
typedef struct {
    device *device;
    reporter *watcher;
    uint32_t pixels, width, max_iter;
    uint32_t *right; /* the counts of cl/tutorial/reference.c */
    uint32_t *got;
    cl_mem points, counts, orbits, counter;
} tutorial_scene;

/* Refuses `params` unless they describe a picture that the tutorial's kernels can draw. Call
 * tutorial_close() whether or not this succeeds. */
bool tutorial_open(tutorial_scene *t, device *d, const kernel_params *params, reporter *watcher,
                   failure *why);
void tutorial_close(tutorial_scene *t);
/* Computes every count, and compares it with the tutorial's reference. A wrong count fails with
 * ESC_ERROR_MISMATCH. */
bool tutorial_run(tutorial_scene *t, const tutorial_step *step, render_stats *stats, failure *why);
