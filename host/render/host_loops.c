#include "render/host_loops.h"

#include "render/launcher.h"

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
    const uint32_t batch = e->args.batch * (e->is_unchecked ? 1 : TESTED_STEP_COST);
    return MAX(e->pacer.budget / (start + batch + ROUND_COST), 1);
}

static bool run_sweeps(engine *e, failure *why) {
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

static bool run_packing_pass(engine *e, failure *why) {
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

static bool run_packing(engine *e, failure *why) {
    launch_args *args = &e->args;
    args->survivors = args->pixels;
    args->target = e->orbit_words;
    while (!band_is_finished(e)) {
        if (!run_packing_pass(e, why))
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

saved_table saved_work_items(const engine *e, uint32_t strips) {
    (void)strips;
    return (saved_table){2 * e->plan.vectors * e->orbit_words + WORKER_ROWS, e->items};
}

/* A column a strip, with one more row to mark those that are stored. */
static saved_table saved_strips(const engine *e, uint32_t strips) {
    return (saved_table){e->plan.vectors * e->orbit_words + 1, strips};
}

/* Two tables, with a column a vector. */
static saved_table saved_vectors(const engine *e, uint32_t strips) {
    return (saved_table){2 * e->orbit_words, strips * e->plan.vectors};
}

const host_loop persistent_loop = {run_persistent, saved_work_items, false};
const host_loop sweeping_loop = {run_sweeps, saved_strips, true};
const host_loop packing_loop = {run_packing, saved_vectors, true};
