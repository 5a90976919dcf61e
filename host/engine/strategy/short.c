/* The host's side of cl/strategy/short.cl. */
#include "engine/launch/stage.h"

static bool run_band(kernel_stage *s, failure *why) {
    for (; !band_is_finished(s); s->band.args.is_fresh = false) {
        const uint32_t steps =
            MAX(MIN(s->pacer.budget / 2, 1U << 20) / s->band.args.batch, 1) * s->band.args.batch;
        TRY(launch_once(s, &steps, why));
    }
    return true;
}

/* A column for each work-item: its strip, and then that strip's first pixel. */
static saved_table saves(const kernel_stage *s, uint32_t strips) {
    (void)strips;
    return (saved_table){s->plan.vectors * s->orbit_words + 1, s->band.items};
}

const strategy_host short_host = {run_band, saves, sizeof(uint32_t), false, false};
