#include "trial.h"

#include "base/numbers.h"
#include "base/system.h"
#include "base/text.h"
#include "scalar/compare.h"

#include <math.h>

bool workload_prepare(workload *w, scene *s, const arithmetic *a, reporter *watcher, failure *why) {
    *w = (workload){.scene = s, .arithmetic = a, .watcher = watcher};
    TRY(s);
    w->whole = region_of_rows(s->request.grid.width, 0, s->request.grid.height);
    if (w->whole.pixels > physical_memory() / 64)
        return REFUSE(why, "--size is too large to benchmark: two whole fields must fit in memory");
    TRY(prepare_params(a, &s->request, NULL, watcher, &w->params, why));
    TRY(planes_allocate(&w->right, w->whole.pixels, w->params.channels, why));
    TRY(planes_allocate(&w->scratch, w->whole.pixels, w->params.channels, why));
    const double start = now();
    TRY(scalar_compute(&w->params, &w->whole, w->right, watcher, 0, why));
    w->reference_seconds = now() - start;
    for (size_t i = 0; i < w->whole.pixels; i++)
        w->iterations += w->right.samples[i].count ? w->right.samples[i].count : w->params.max_iter;
    return true;
}

void workload_free(workload *w) {
    scene_destroy(w->scene);
    params_free(&w->params);
    planes_free(&w->right);
    planes_free(&w->scratch);
    *w = (workload){0};
}

static bool run_checked(workload *w, renderer *r, timing *t, failure *why) {
    failure fault;
    planes_fill(w->scratch, w->whole.pixels, UNWRITTEN);
    *renderer_describe(r).stats = (render_stats){0};
    TRY(render_region(r, &w->whole, w->scratch, 0, why));
    t->is_right = compare_planes(&w->params, &w->whole, w->scratch, w->right, &fault);
    format_text(t->fault, sizeof t->fault, "%.150s", t->is_right ? "" : fault.message);
    return true;
}

static double median_of(double *values, size_t count) {
    sort_numbers(values, count);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

static bool time_renderer(workload *w, renderer *r, bool is_reference, timing *t, failure *why) {
    const render_stats *stats = renderer_describe(r).stats;
    double wall[MAX_RUNS], kernel[MAX_RUNS];
    /* The reference has had its warm-up, in finding the right answer. */
    if (!is_reference)
        TRY(run_checked(w, r, t, why));
    const double estimate = is_reference ? w->reference_seconds : stats->ended - stats->started;
    if (!t->runs)
        t->runs = (uint32_t)fmin(fmax(0.25 / estimate, estimate > 5      ? 1
                                                       : estimate > 0.25 ? 2
                                                                         : 3),
                                 15);
    for (uint32_t run = 0; run < t->runs && t->is_right; run++) {
        TRY(run_checked(w, r, t, why));
        wall[run] = stats->ended - stats->started;
        kernel[run] = is_reference ? wall[run] : stats->kernel_seconds;
    }
    if (!t->is_right) {
        t->median = t->least = t->most = t->kernel_median = NAN;
        return true;
    }
    t->kernel_median = median_of(kernel, t->runs);
    t->median = median_of(wall, t->runs);
    t->least = wall[0];
    t->most = wall[t->runs - 1];
    return true;
}

bool time_plan(workload *w, device *d, const plan *p, uint32_t runs, timing *t, failure *why) {
    *t = (timing){.is_right = true, .runs = MIN(runs, MAX_RUNS)};
    plan timed = *p;
    timed.polls = false; /* or its naps would count */
    renderer *r = renderer_create(d, &timed, &w->params, w->watcher, why);
    const bool ok = r && time_renderer(w, r, !d, t, why);
    renderer_destroy(r);
    return ok;
}

bool measure_utilisation(workload *w, device *d, plan p, double *utilisation, failure *why) {
    timing t = {0};
    p.counts_issued = true;
    renderer *r = renderer_create(d, &p, &w->params, w->watcher, why);
    const bool ok = r && run_checked(w, r, &t, why);
    if (ok) {
        /* Every orbit starts at z_1. With shortcuts, only a kernel knows which steps were needed,
         * and only one that tests each step. */
        const render_stats *stats = renderer_describe(r).stats;
        const double useful = !w->params.has_shortcuts && !w->arithmetic->deep.build
                                  ? w->iterations - (double)w->whole.pixels
                              : plan_is_unchecked(&p, &w->params) ? NAN
                                                                  : (double)stats->useful;
        *utilisation = t.is_right && stats->issued ? useful / (double)stats->issued : NAN;
    }
    renderer_destroy(r);
    return ok;
}
