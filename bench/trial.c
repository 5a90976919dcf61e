#include "trial.h"

#include "base/os/system.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>

/* Stopping at the first tight interval would reward a lucky start, so there is a least number. */
enum { MAX_RUNS = 999, FEWEST_WHEN_TIGHT = 10 };
#define BASELINE_SHARE 0.08

typedef struct {
    contender *contender;
    renderer *renderer;
    double wall[MAX_RUNS], kernel[MAX_RUNS];
    double spent;
} run_log;

static void record_run(run_log *s, double wall, double kernel) {
    timing *t = &s->contender->timing;
    s->wall[t->runs] = wall;
    s->kernel[t->runs] = kernel;
    s->spent += wall;
    t->runs++;
    t->wall = estimate_median(s->wall, t->runs);
    t->kernel = estimate_median(s->kernel, t->runs);
    t->least = s->wall[0];
    t->most = s->wall[t->runs - 1];
}

static bool run_once(workload *w, run_log *s, bool is_timed, failure *why) {
    const contender *c = s->contender;
    render_stats own;
    if (c->step ? tutorial_run(c->points, c->step, &own, why)
                : render_checked(w, s->renderer, why)) {
        const render_stats *stats = c->step ? &own : renderer_describe(s->renderer).stats;
        const double wall = stats->ended - stats->started;
        if (is_timed)
            record_run(s, wall, s->contender->device ? stats->kernel_seconds : wall);
        return true;
    }
    timing *t = &s->contender->timing;
    *t = (timing){.wall = exactly(NAN), .least = NAN, .most = NAN, .kernel = exactly(NAN)};
    format_text(t->fault, sizeof t->fault, "%.150s", why->message);
    return why->status == ESC_ERROR_MISMATCH;
}

static bool warm_up(workload *w, run_log *s, effort wanted, failure *why) {
    contender *c = s->contender;
    plan timed = c->plan;
    timed.polls = false; /* or its naps would count */
    c->timing = (timing){.is_right = true};
    if (!c->step)
        TRY(s->renderer = renderer_create(c->device, &timed, &w->params, w->watcher, why));
    if (c->device)
        return run_once(w, s, false, why);
    /* The reference needs no warming, so the run that found the right answer counts. */
    if (!wanted.runs)
        record_run(s, w->reference_seconds, w->reference_seconds);
    return true;
}

static bool takes_turn(const run_log *s, effort wanted, double elapsed) {
    const contender *c = s->contender;
    if (!c->timing.is_right || c->timing.runs == MAX_RUNS)
        return false;
    return wanted.runs || !c->is_baseline || s->spent <= BASELINE_SHARE * elapsed;
}

static bool is_done(const contender *all, size_t count, effort wanted, uint32_t passes,
                    double elapsed) {
    if (wanted.runs)
        return passes == wanted.runs;
    bool are_tight = passes >= FEWEST_WHEN_TIGHT;
    for (size_t i = 0; i < count; i++)
        are_tight &= all[i].is_baseline || !all[i].timing.is_right || is_tight(all[i].timing.wall);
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
