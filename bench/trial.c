#include "trial.h"

#include "base/os/system.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>

/* Stopping at the first tight interval would reward a lucky start, so there is a least number. */
enum { FEWEST_WHEN_TIGHT = 10 };
#define BASELINE_SHARE 0.08

typedef struct {
    contender *contender;
    renderer *renderer;
    double wall[MAX_RUNS], kernel[MAX_RUNS];
    double spent;
} run_log;

static void record_run(run_log *s, double wall, double kernel) {
    timing *t = &s->contender->timing;
    s->wall[t->runs] = t->seconds[t->runs] = wall;
    s->kernel[t->runs] = kernel;
    s->spent += wall;
    t->runs++;
    t->wall = estimate_median(s->wall, t->runs);
    t->kernel = estimate_median(s->kernel, t->runs);
    t->least = s->wall[0];
    t->most = s->wall[t->runs - 1];
}

static void clear_times(timing *t) {
    t->is_timed = false;
    t->runs = 0;
    t->wall = t->kernel = exactly(NAN);
    t->least = t->most = NAN;
}

static bool run_once(workload *w, run_log *s, bool is_timed, failure *why) {
    const contender *c = s->contender;
    timing *t = &s->contender->timing;
    render_stats own;
    uint64_t wrong_pixels = 0;
    const double start = now();
    if (c->step ? tutorial_run(c->points, c->step, &own, why)
                : render_checked(w, s->renderer, &wrong_pixels, why)) {
        const render_stats *stats = c->step ? &own : renderer_describe(s->renderer).stats;
        const double wall = stats->ended - stats->started;
        t->wrong_pixels = MAX(t->wrong_pixels, wrong_pixels);
        t->last_start = stats->started;
        if (is_timed)
            record_run(s, wall, c->device ? stats->kernel_seconds : wall);
        trace_span(trace_of(w->watcher), SPAN_RUN, NULL, start, "%s, and its check",
                   c->step ? c->step->name : plan_strategy_name(&c->plan));
        return true;
    }
    clear_times(t);
    format_text(t->fault, sizeof t->fault, "%.150s", why->message);
    return why->status == ESC_ERROR_MISMATCH;
}

static bool warm_up(workload *w, run_log *s, effort wanted, failure *why) {
    contender *c = s->contender;
    plan timed = c->plan;
    timed.polls = false; /* or its naps would count */
    if (c->is_ruled_out) {
        clear_times(&c->timing);
        return true;
    }
    c->timing = (timing){.is_timed = true};
    if (!c->step)
        TRY(s->renderer = renderer_create(c->device, &timed, &w->params, w->watcher, why));
    /* The kernel may have limited the size of a group. */
    if (s->renderer && c->plan.is_group_chosen)
        c->plan.group = renderer_describe(s->renderer).plan->group;
    if (c->device)
        return run_once(w, s, false, why);
    /* The reference needs no warming, so the run that found the right answer counts. */
    if (!wanted.runs)
        record_run(s, w->reference_seconds, w->reference_seconds);
    return true;
}

static bool is_slow(const contender *c) {
    return c->is_baseline && !c->is_fast;
}

static bool takes_turn(const run_log *s, effort wanted, double elapsed) {
    const contender *c = s->contender;
    if (!c->timing.is_timed || c->timing.runs == MAX_RUNS)
        return false;
    return wanted.runs || !is_slow(c) || s->spent <= BASELINE_SHARE * elapsed;
}

static bool is_done(const contender *all, size_t count, effort wanted, uint32_t passes,
                    double elapsed) {
    if (wanted.runs)
        return passes == wanted.runs;
    bool are_tight = passes >= FEWEST_WHEN_TIGHT;
    for (size_t i = 0; i < count; i++)
        are_tight &= is_slow(&all[i]) || !all[i].timing.is_timed || is_tight(all[i].timing.wall);
    /* An interval is worth some more time. */
    const double allowed = wanted.seconds * (passes < FEWEST_FOR_INTERVAL ? 4 : 1);
    return are_tight || passes == MAX_RUNS || (passes > 0 && elapsed > allowed);
}

bool run_trial(workload *w, contender *all, size_t count, effort wanted, failure *why) {
    assert(wanted.runs <= MAX_RUNS);
    run_log *each = allocate(count, sizeof *each, why);
    TRY(each);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        each[i].contender = &all[i];
        ok = warm_up(w, &each[i], wanted, why);
    }
    const double start = now();
    for (uint32_t pass = 0; ok && !is_done(all, count, wanted, pass, now() - start); pass++) {
        /* Each pass starts one further on, so that none keeps step with a periodic load. */
        for (size_t turn = 0; ok && turn < count; turn++) {
            run_log *s = &each[(pass + turn) % count];
            if (takes_turn(s, wanted, now() - start))
                ok = run_once(w, s, true, why);
        }
    }
    for (size_t i = 0; i < count; i++)
        renderer_destroy(each[i].renderer);
    free(each);
    return ok;
}
