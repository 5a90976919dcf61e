/* The host's side of cl/short.cl. */
#include "render/launcher.h"

static bool run_band(renderer *r, failure *why) {
    return launch_until_finished(r, NULL, why);
}

/* A column for each work-item: its strip, and then that strip's first pixel. */
static saved_table saves(const renderer *r, uint32_t strips) {
    (void)strips;
    return (saved_table){r->plan.vectors * r->orbit_words + 1, r->items};
}

const strategy_host short_host = {run_band, saves, 0, false};
