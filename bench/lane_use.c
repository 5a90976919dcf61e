#include "lane_use.h"

#include <math.h>
#include <stdlib.h>

/* With shortcuts or BLA steps, only a kernel knows which steps were needed. */
static bool needs_every_step(const workload *w) {
    return !w->params.has_shortcuts && !w->arithmetic->deep.build;
}

/* Every orbit starts at z_1, so a pixel needs one step fewer than its count. */
static double read_steps(const workload *w, const render_stats *stats, float *idle) {
    for (size_t i = 0; idle && i < w->whole.pixels; i++) {
        const lane_steps steps = w->scratch.steps[i];
        const double useful = needs_every_step(w) ? pixel_iterations(w, i) - 1 : steps.useful;
        idle[i] = (float)fmax(steps.issued - useful, 0);
    }
    const double useful =
        needs_every_step(w) ? w->iterations - (double)w->whole.pixels : (double)stats->useful;
    return stats->issued ? useful / (double)stats->issued : NAN;
}

bool measure_lane_use(workload *w, device *d, const plan *p, double *share, float *idle,
                      failure *why) {
    *share = NAN;
    if (!needs_every_step(w) && plan_is_unchecked(p, &w->params))
        return true;
    plan instrumented = *p;
    instrumented.counts_issued = true;
    if (idle)
        TRY(w->scratch.steps = allocate(w->whole.pixels, sizeof(lane_steps), why));
    renderer *r = renderer_create(d, &instrumented, &w->params, w->watcher, why);
    const bool ok = r && render_checked(w, r, why);
    if (ok)
        *share = read_steps(w, renderer_describe(r).stats, idle);
    renderer_destroy(r);
    free(w->scratch.steps);
    w->scratch.steps = NULL;
    return ok || why->status == ESC_ERROR_MISMATCH;
}
