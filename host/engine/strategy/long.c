/* The host's side of cl/strategy/long.cl. */
#include "engine/launch/stage.h"

#include "strategy/long.h"

static bool run_band(kernel_stage *s, failure *why) {
    long_args own = {.turns = turns_for(s, s->band.args.pixels)};
    while (!band_is_finished(s)) {
        own.turns_now = affordable_batches(s);
        TRY(launch_once(s, &own, why));
        s->band.args.is_fresh &= own.first_turn + own.turns_now < own.turns;
        own.first_turn = (own.first_turn + own.turns_now) % own.turns;
    }
    return true;
}

static saved_table saves(const kernel_stage *s, uint32_t strips) {
    return (saved_table){s->plan.vectors * s->orbit_words + 1, strips};
}

const strategy_host long_host = {run_band, saves, sizeof(long_args), true, false};
