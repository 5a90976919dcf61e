/* The host's side of cl/strategy/compact.cl. */
#include "engine/launch/stage.h"

#include "strategy/compact.h"

static bool run_pass(kernel_stage *s, compact_args own, failure *why) {
    const uint32_t turns = turns_for(s, own.survivors);
    /* A pass needs a launch of its own. Once survivors are so few that the launch would cost more
     * than their batch, they get several batches between packings. */
    own.batches = MAX(affordable_batches(s) / turns / MIN(turns, 32), 1);
    for (; own.first_turn < turns; own.first_turn = own.end_turn) {
        own.end_turn = MIN(own.first_turn + MAX(affordable_batches(s) / own.batches, 1), turns);
        TRY(launch_once(s, &own, why));
    }
    return true;
}

static bool run_band(kernel_stage *s, failure *why) {
    compact_args own = {.survivors = s->band.args.pixels, .target = s->orbit_words};
    while (!band_is_finished(s)) {
        TRY(run_pass(s, own, why));
        own = (compact_args){.survivors = s->band.counters.cursor - own.packed_before,
                             .packed_before = s->band.counters.cursor,
                             .source = own.target,
                             .target = own.source};
        if (own.survivors != s->band.args.pixels - s->band.counters.finished)
            return FAIL(why, ESC_ERROR_DEVICE, "the device lost count of its pixels");
        s->band.args.is_fresh = false;
    }
    return true;
}

static saved_table saves(const kernel_stage *s, uint32_t strips) {
    return (saved_table){2 * s->orbit_words, strips * s->plan.vectors};
}

const strategy_host compact_host = {run_band, saves, sizeof(compact_args), true, false};
