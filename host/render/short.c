/* The host's side of cl/short.cl. */
#include "render/launcher.h"

static bool run_band(renderer *r, failure *why) {
    for (; !band_is_finished(r); r->args.is_fresh = false) {
        const uint32_t steps =
            MAX(MIN(r->pacer.budget / 2, 1U << 20) / r->args.batch, 1) * r->args.batch;
        TRY(launch_once(r, &steps, why));
    }
    return true;
}

/* A column for each work-item: its strip, and then that strip's first pixel. */
static saved_table saves(const renderer *r, uint32_t strips) {
    (void)strips;
    return (saved_table){r->plan.vectors * r->orbit_words + 1, r->items};
}

const strategy_host short_host = {run_band, saves, sizeof(uint32_t), false, 0};
