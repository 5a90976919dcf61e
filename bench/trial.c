#include "trial.h"

#include "base/numbers.h"
#include "base/system.h"
#include "base/text.h"
#include "scalar/compare.h"

#include <math.h>

bool workload_prepare(workload *w, scene *s, const arithmetic *a, reporter *watcher, failure *why) {
    *w = (workload){.scene = s, .arithmetic = a, .watcher = watcher};
    if (!s)
        return false;
    w->whole = band_of_rows(s->grid.width, 0, s->grid.height);
    if (w->whole.pixels > physical_memory() / 64)
        return REFUSE(why, "--size is too large to benchmark: two whole fields must fit in memory");
    if (!pose_problem(a, s, NULL, watcher, &w->problem, why) ||
        !field_allocate(&w->right, w->whole.pixels, w->problem.has_distance, why) ||
        !field_allocate(&w->scratch, w->whole.pixels, w->problem.has_distance, why))
        return false;
    const double start = now();
    if (!reference_compute(&w->problem, &w->whole, w->right, watcher, 0, why))
        return false;
    w->reference_seconds = now() - start;
    for (size_t i = 0; i < w->whole.pixels; i++)
        w->iterations += w->right.samples[i].count ? w->right.samples[i].count : s->max_iter;
    return true;
}

void workload_free(workload *w) {
    scene_destroy(w->scene);
    problem_free(&w->problem);
    field_free(&w->right);
    field_free(&w->scratch);
    *w = (workload){0};
}

static bool run_checked(workload *w, engine *e, timing *t, failure *why) {
    failure fault;
    mark_unwritten(w->scratch, w->whole.pixels);
    *engine_statistics(e) = (engine_stats){0};
    if (!engine_compute(e, &w->whole, w->scratch, 0, why))
        return false;
    t->is_right = compare_fields(&w->problem, &w->whole, w->scratch, w->right, &fault);
    format_text(t->fault, sizeof t->fault, "%.150s", t->is_right ? "" : fault.message);
    return true;
}

static double median_of(double *values, size_t count) {
    sort_numbers(values, count);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

static bool time_engine(workload *w, engine *e, bool is_reference, timing *t, failure *why) {
    const engine_stats *stats = engine_statistics(e);
    double wall[MAX_RUNS], kernel[MAX_RUNS];
    /* The reference has had its warm-up, in finding the right answer. */
    if (!is_reference && !run_checked(w, e, t, why))
        return false;
    const double estimate = is_reference ? w->reference_seconds : stats->ended - stats->started;
    if (!t->runs)
        t->runs = (uint32_t)fmin(fmax(0.25 / estimate, estimate > 5      ? 1
                                                       : estimate > 0.25 ? 2
                                                                         : 3),
                                 15);
    for (uint32_t run = 0; run < t->runs && t->is_right; run++) {
        if (!run_checked(w, e, t, why))
            return false;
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
    engine *e = engine_create(d, &timed, &w->problem, w->watcher, why);
    const bool ok = e && time_engine(w, e, !d, t, why);
    engine_destroy(e);
    return ok;
}

bool measure_utilisation(workload *w, device *d, plan p, double *utilisation, failure *why) {
    timing t = {0};
    p.counts_issued = true;
    engine *e = engine_create(d, &p, &w->problem, w->watcher, why);
    const bool ok = e && run_checked(w, e, &t, why);
    if (ok) {
        /* Every orbit starts at z_1. With shortcuts, only a kernel knows which steps were needed,
         * and only one that tests each step. */
        const engine_stats *stats = engine_statistics(e);
        const double useful = !w->problem.has_shortcuts && !w->arithmetic->deep.build
                                  ? w->iterations - (double)w->whole.pixels
                              : plan_is_unchecked(&p, &w->problem) ? NAN
                                                                   : (double)stats->useful;
        *utilisation = t.is_right && stats->issued ? useful / (double)stats->issued : NAN;
    }
    engine_destroy(e);
    return ok;
}
