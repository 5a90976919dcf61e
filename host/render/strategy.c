#include "render/strategy.h"

#include "base/text.h"
#include "render/launcher.h"

/* The work-items find their own pixels, and carry on where the last launch stopped. */
static bool run_persistent(engine *e, failure *why) {
    while (!band_is_finished(e)) {
        if (!launch_once(e, why))
            return false;
        e->args.is_fresh = false;
    }
    return true;
}

/* Turns that the work-items need to visit `pixels`, a strip each at a time. */
static uint32_t turns_for(const engine *e, uint32_t pixels) {
    return (uint32_t)divide_up(pixels, (uint64_t)e->items * plan_lanes(&e->plan));
}

/* Batches, each on a strip, that fit into a launch. */
static uint32_t affordable_rounds(const engine *e) {
    const uint32_t start =
        e->args.is_fresh ? ROUND_COST + e->args.first_pass * TESTED_STEP_COST : 0;
    const uint32_t batch = e->args.batch * (e->is_blind ? 1 : TESTED_STEP_COST);
    return MAX(e->pacer.budget / (start + batch + ROUND_COST), 1);
}

static bool run_long(engine *e, failure *why) {
    launch_args *args = &e->args;
    args->turns = turns_for(e, args->pixels);
    while (!band_is_finished(e)) {
        args->rounds = affordable_rounds(e);
        if (!launch_once(e, why))
            return false;
        args->is_fresh &= args->first_turn + args->rounds < args->turns;
        args->first_turn = (args->first_turn + args->rounds) % args->turns;
    }
    return true;
}

static bool run_compact_pass(engine *e, failure *why) {
    launch_args *args = &e->args;
    const uint32_t turns = turns_for(e, args->survivors);
    /* A pass needs a launch of its own. Once survivors are so few that the launch would cost more
     * than their batch, they get several batches between packings. */
    args->rounds = MAX(affordable_rounds(e) / turns / MIN(turns, 32), 1);
    for (args->first_turn = 0; args->first_turn < turns; args->first_turn = args->turns) {
        args->turns = MIN(args->first_turn + MAX(affordable_rounds(e) / args->rounds, 1), turns);
        if (!launch_once(e, why))
            return false;
    }
    return true;
}

static bool run_compact(engine *e, failure *why) {
    launch_args *args = &e->args;
    args->survivors = args->pixels;
    args->target = e->orbit_words;
    while (!band_is_finished(e)) {
        if (!run_compact_pass(e, why))
            return false;
        args->survivors = e->counters.packed - args->packed_before;
        if (args->survivors != args->pixels - e->counters.finished)
            return FAIL(why, ESC_ERROR_DEVICE, "the device lost count of its pixels");
        args->packed_before = e->counters.packed;
        args->is_fresh = false;
        const uint32_t filled = args->target;
        args->target = args->source;
        args->source = filled;
    }
    return true;
}

const strategy strategies[] = {
    {"long", "long.cl", run_long, 1},
    {"short", "short.cl", run_persistent, 0},
    {"replenish", "replenish.cl", run_persistent, 0},
    {"compact", "compact.cl", run_compact, 2},
};
const size_t strategy_count = COUNT_OF(strategies);

const strategy *find_strategy(const char *name) {
    for (size_t i = 0; i < strategy_count; i++)
        if (same_word(strategies[i].name, name))
            return &strategies[i];
    return NULL;
}
