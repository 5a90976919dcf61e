/* The host's side of cl/long.cl. */
#include "render/launcher.h"

#include "long.h"

static bool run_band(renderer *r, failure *why) {
    long_args own = {.turns = turns_for(r, r->args.pixels)};
    while (!band_is_finished(r)) {
        own.rounds = affordable_rounds(r);
        TRY(launch_once(r, &own, why));
        r->args.is_fresh &= own.first_turn + own.rounds < own.turns;
        own.first_turn = (own.first_turn + own.rounds) % own.turns;
    }
    return true;
}

static saved_table saves(const renderer *r, uint32_t strips) {
    return (saved_table){r->plan.vectors * r->orbit_words + 1, strips};
}

const strategy_host long_host = {run_band, saves, sizeof(long_args), true, 0};
