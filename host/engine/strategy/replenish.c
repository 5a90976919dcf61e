/* The host's side of cl/strategy/replenish.cl. */
#include "engine/launch/stage.h"

#include "strategy/replenish.h"

enum { MOST_STEPS_A_RUN = 1 << 14 };

static bool run_band(kernel_stage *s, failure *why) {
    const plan *p = &s->plan;
    /* Each work-item should get several runs of pixels, or one may be left with all the work. */
    const uint32_t run_pixels = MIN(p->run, s->band.args.pixels / s->band.items / 8);
    uint32_t run = MAX(run_pixels / plan_lanes(p), 1);
    /* Where pixels can be slow, atomics are rare anyway, and a long run would lengthen the tail. */
    if (p->shape == SHAPE_GPU)
        run = (uint32_t)MAX(MIN(run, MOST_STEPS_A_RUN / s->params->max_iter), 1);
    replenish_args own = {
        .run = run, .least_batch = p->batch, .most_batch = p->batch, .refill_cost = p->refill_cost};
    if (!p->keeps_batch) {
        own.has_head_start = !s->band.args.resumes;
        own.least_batch = MIN(p->batch, 32);
        /* A pixel that never escapes overshoots the limit by up to a batch. */
        own.most_batch =
            MAX(p->batch, (uint32_t)MIN((uint64_t)3 * p->batch, s->params->max_iter / 96 * 8));
    }
    for (; !band_is_finished(s); s->band.args.is_fresh = false) {
        own.longest_round = longest_round(s);
        own.busy_before = s->band.counters.busy;
        TRY(launch_once(s, &own, why));
    }
    return true;
}

static saved_table saves(const kernel_stage *s, uint32_t strips) {
    (void)strips;
    return (saved_table){(2 * s->orbit_words + 1) * s->plan.vectors + WORKER_ROWS, s->band.items};
}

const strategy_host replenish_host = {run_band, saves, sizeof(replenish_args), false, true};
