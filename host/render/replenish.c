/* The host's side of cl/replenish.cl. */
#include "render/launcher.h"

#include "replenish.h"

static bool run_band(renderer *r, failure *why) {
    const plan *p = &r->plan;
    /* Every work-item should get several runs, or one of them may be left with all the work. */
    const uint32_t unit = p->shape == SHAPE_CPU ? plan_lanes(p) : 1;
    const uint32_t run = MAX(MIN(p->run, r->args.pixels / r->items / 8) / unit, 1) * unit;
    replenish_args own = {p->batch, p->batch, run};
    if (!p->keeps_batch) {
        own.least_batch = MIN(p->batch, 32);
        /* A pixel that never escapes overshoots the limit by up to a batch. */
        own.most_batch = MAX(p->batch, MIN(3 * p->batch, r->args.max_iter / 96 * 8));
    }
    return launch_until_finished(r, &own, why);
}

static saved_table saves(const renderer *r, uint32_t strips) {
    (void)strips;
    return (saved_table){2 * r->plan.vectors * r->orbit_words + WORKER_ROWS, r->items};
}

const strategy_host replenish_host = {run_band, saves, sizeof(replenish_args), false};
