/* The host's side of cl/compact.cl. */
#include "render/launcher.h"

#include "compact.h"

static bool run_pass(renderer *r, compact_args own, failure *why) {
    const uint32_t turns = turns_for(r, own.survivors);
    /* A pass needs a launch of its own. Once survivors are so few that the launch would cost more
     * than their batch, they get several batches between packings. */
    own.rounds = MAX(affordable_rounds(r) / turns / MIN(turns, 32), 1);
    for (; own.first_turn < turns; own.first_turn = own.end_turn) {
        own.end_turn = MIN(own.first_turn + MAX(affordable_rounds(r) / own.rounds, 1), turns);
        TRY(launch_once(r, &own, why));
    }
    return true;
}

static bool run_band(renderer *r, failure *why) {
    compact_args own = {.survivors = r->args.pixels, .target = r->orbit_words};
    while (!band_is_finished(r)) {
        TRY(run_pass(r, own, why));
        own = (compact_args){.survivors = r->counters.cursor - own.packed_before,
                             .packed_before = r->counters.cursor,
                             .source = own.target,
                             .target = own.source};
        if (own.survivors != r->args.pixels - r->counters.finished)
            return FAIL(why, ESC_ERROR_DEVICE, "the device lost count of its pixels");
        r->args.is_fresh = false;
    }
    return true;
}

static saved_table saves(const renderer *r, uint32_t strips) {
    return (saved_table){2 * r->orbit_words, strips * r->plan.vectors};
}

const strategy_host compact_host = {run_band, saves, sizeof(compact_args), true, 0};
