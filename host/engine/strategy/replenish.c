/* The host's side of cl/strategy/replenish.cl. */
#include "engine/launch/stage.h"

#include "strategy/replenish.h"

static bool run_band(kernel_stage *s, failure *why) {
    const plan *p = &s->plan;
    /* Lanes that are replenished together: a CPU's work-item, or a GPU's group. */
    const uint32_t group = p->shape == SHAPE_CPU ? 1 : p->group, lanes = group * plan_lanes(p);
    /* Each set of lanes should get several runs of pixels, or one set may be left with all the
     * work. */
    uint32_t run =
        MAX(MIN(p->run, s->band.args.pixels / s->band.items / 8) * group / lanes, 1) * lanes;
    /* Where pixels can be slow, atomics are rare anyway, and a longer run would lengthen the tail.
     */
    if (p->shape == SHAPE_GPU && s->params->max_iter > 4096)
        run = lanes;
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
        TRY(launch_once(s, &own, why));
    }
    return true;
}

static saved_table saves(const kernel_stage *s, uint32_t strips) {
    (void)strips;
    return (saved_table){(2 * s->orbit_words + 1) * s->plan.vectors + WORKER_ROWS, s->band.items};
}

const strategy_host replenish_host = {run_band, saves, sizeof(replenish_args), false, 3};
