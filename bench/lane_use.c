#include "lane_use.h"

#include <math.h>
#include <stdlib.h>

const lane_use unknown_lane_use = {NAN, NAN, NAN, NULL};

/* With shortcuts, BLA steps or guesses, only a kernel knows which steps were needed. */
static bool needs_every_step(const plan *p, const kernel_params *params) {
    return !params->has_shortcuts && !p->arithmetic->deep.build && !p->strategy->guesses;
}

/* It knows that only of the steps that it tests. */
bool can_measure_lane_use(const plan *p, const kernel_params *params) {
    return needs_every_step(p, params) || !plan_is_unchecked(p, params);
}

static const char *caveat_of(const device *d, const plan *p) {
    if (p->arithmetic->deep.build)
        return "only the perturbation kernel's steps are counted, and its other kernels pass for "
               "overhead";
    if (p->shape == SHAPE_CPU)
        return NULL;
    if (!d->is_gpu)
        return "its work-items are counted as if they ran in warps, but a CPU's driver may run "
               "them one by one, which passes for overhead";
    return p->strategy->text ? "waiting within a warp is counted only where the kernel calls "
                               "count_waiting(), and at the end of a launch"
                             : NULL;
}

/* Every orbit starts at z_1, so a pixel needs one step fewer than its count. */
static lane_use read_steps(const workload *w, const renderer_info *r, float *idle) {
    const bool needs_all = needs_every_step(r->plan, &w->params);
    for (size_t i = 0; idle && i < w->whole.pixels; i++) {
        const lane_steps steps = w->scratch.steps[i];
        const double useful = needs_all ? pixel_iterations(w, i) - 1 : steps.useful;
        idle[i] = (float)fmax(steps.issued - useful, 0);
    }
    const double useful =
        needs_all ? w->iterations - (double)w->whole.pixels : (double)r->stats->useful;
    /* A user's kernel may take its steps by calls that do not count them. */
    if (!r->stats->issued || useful > (double)r->stats->issued)
        return unknown_lane_use;
    return (lane_use){useful, (double)r->stats->issued, r->stats->capacity,
                      caveat_of(r->device, r->plan)};
}

bool measure_lane_use(workload *w, device *d, const plan *p, lane_use *use, float *idle,
                      failure *why) {
    *use = unknown_lane_use;
    if (!can_measure_lane_use(p, &w->params))
        return true;
    plan instrumented = *p;
    instrumented.counts_issued = true;
    if (idle)
        TRY(w->scratch.steps = allocate(w->whole.pixels, sizeof(lane_steps), why));
    renderer *r = renderer_create(d, &instrumented, &w->params, w->watcher, why);
    const bool ok = r && render_checked(w, r, &(uint64_t){0}, why);
    if (ok) {
        const renderer_info info = renderer_describe(r);
        *use = read_steps(w, &info, idle);
    }
    renderer_destroy(r);
    free(w->scratch.steps);
    w->scratch.steps = NULL;
    return ok || why->status == ESC_ERROR_MISMATCH;
}
