/* Replenishment in the GPU shape. The hardware makes the vectors, out of work-items, and an
 * instruction costs the same however few of a warp's lanes need it. So a work-group starts pixels
 * and replays escapes only when it has enough for every lane, and meanwhile keeps the orbits in two
 * stacks in local memory:
 *
 *   cursor -> first pass -> `fresh` -> lanes (rounds) -> `escaped` -> replay -> results
 *
 * Every work-item keeps its own copy of the group's counts, so all take the same branches. Even so,
 * no barrier is within a branch, as some compilers for CPUs get such barriers wrong. */

#define GROUP_LANES (MOST_GROUP * LANES)
#define IN_USE UINT_MAX

/* An orbit on a stack. It is aligned so that it moves in a few wide accesses. */
typedef struct __attribute__((aligned(FIELDS * WORD_BITS % 128 ? 8 : 16))) {
    orbits orbit;
} stacked;

typedef struct {
    stacked fresh[GROUP_LANES], escaped[2 * GROUP_LANES];
    uint tally; /* two counts of 16 bits, so that one atomic serves for both */
    uint first; /* the first of the new pixels that work-item 0 has taken for the group */
} group_memory;
#define GROUP_MEMORY group_memory

typedef struct {
    uint vacant;  /* lanes with no orbit */
    uint waiting; /* orbits in `fresh` */
    uint queued;  /* orbits in `escaped` */
    uint round;   /* the length of a round, in steps */
    uint tally;   /* the shared tally, as last read */
} group_counts;

/* Adds `first` and `second` to the tally's two counts. Returns what other lanes have added to each
 * since the tally was last read, which gives this lane a place of its own on a stack. */
INLINE uint2 add_to_tally(bool first, bool second, const group_counts *g,
                          local group_memory *shared) {
    const uint added = atomic_add(&shared->tally, first + (second << 16)) - g->tally;
    return (uint2)(added & 0xffff, added >> 16);
}

/* Vacant lanes are ranked from 0, and take fresh orbits in that order. */
INLINE void refill(orbits lanes[VECTORS], uint ranks[VECTORS], group_counts *g,
                   local group_memory *shared) {
    const uint taken = min(g->vacant, g->waiting);
    g->vacant -= taken;
    g->waiting -= taken;
    EACH_VECTOR (v) {
        const uint rank = ranks[v];
        ranks[v] = rank < taken || rank == IN_USE ? IN_USE : rank - taken;
        if (rank < taken)
            lanes[v] = shared->fresh[g->waiting + rank].orbit;
    }
}

/* Starts a new strip in each work-item, and stores its results at once. A pixel that is still
 * running is stored as zeros, which is already right if it never escapes, and its orbit is pushed
 * on to `fresh`. The tally counts the running pixels and the escaped ones. */
INLINE void start_fresh(uint first, uint first_pass, const group_counts *g,
                        local group_memory *shared, job *j) {
    const uint spent = j->spent;
    orbits strip[VECTORS];
    start_strip(strip, first, first_pass, j);
    j->spent = spent + ROUND_COST + first_pass * TESTED_STEP_COST;
    EACH_VECTOR (v) {
        const bool runs_on = is_running(&strip[v], j),
                   has_escaped = !is_bounded(strip[v].now, &j->given);
        const uint at = add_to_tally(runs_on, has_escaped, g, shared).x;
        results r = {{0}};
        if (has_escaped)
            r = results_of(&strip[v], j);
        else if (runs_on)
            shared->fresh[at].orbit = strip[v];
        scatter(r, (uint)strip[v].pixel, j);
    }
}

/* Runs a round. A lane whose orbit ends becomes vacant, and if the orbit escaped, it is first
 * pushed on to `escaped`. The tally counts the ended orbits and the escaped ones. */
INLINE void run_lanes(orbits lanes[VECTORS], uint ranks[VECTORS], const group_counts *g,
                      local group_memory *shared, job *j) {
    bool escapes[VECTORS];
    run_round(lanes, escapes, g->round, j);
    EACH_VECTOR (v) {
        if ((ranks[v] == IN_USE) & (escapes[v] | !lanes[v].remaining)) {
            const uint2 place = add_to_tally(true, escapes[v], g, shared);
            if (escapes[v])
                shared->escaped[g->queued + place.y].orbit = lanes[v];
            ranks[v] = g->vacant + place.x;
            lanes[v].remaining = 0;
        }
    }
}

/* Adapts the length of a round. A lane that ends waits for half a round on average, and the best
 * length makes that waiting cost as much as refilling does. */
INLINE uint next_round(uint round, uint ended, uint group_lanes, const job *j) {
    const uint batch = j->launch.batch;
    if (ended * round > 2 * group_lanes * j->own.refill_cost)
        return max(round - batch, batch);
    return min(round + batch, j->own.longest_round);
}

/* Replays and stores the top `count` orbits of `escaped`, one in each lane. */
INLINE void replay_and_store(uint lane, uint count, group_counts *g, local group_memory *shared,
                             job *j) {
    orbits strip[VECTORS];
    g->queued -= count;
    EACH_VECTOR (v)
        strip[v] = shared->escaped[g->queued + min(lane + v, count - 1)].orbit;
    replay_escapes(strip, j);
    EACH_VECTOR (v)
        scatter_results(&strip[v], lane + v < count, j);
}

/* Not every GPU has the registers for two orbits with derivatives or statistics in wide numbers. So
 * the running orbits are parked in the saved state while other orbits are started or replayed, and
 * the compiler spills nothing. */
#define PARKS_LANES (DERIVATIVES + STATISTICS >= (WORD_BITS == 64 ? 1 : PAIRS ? 2 : 3))

/* Always returns `item`, as no budget comes near 2^31. If the compiler could see that, it would
 * hoist the address of every field out of the loop, and keep them all in registers. */
INLINE uint parking_column(uint item, const job *j) {
    return item + (j->spent >> 31);
}

INLINE void park(const orbits lanes[VECTORS], uint item, const job *j) {
    if (PARKS_LANES)
        save_strip(lanes, parking_column(item, j), j);
}

INLINE void unpark(orbits lanes[VECTORS], uint item, const job *j) {
    if (PARKS_LANES)
        load_strip(lanes, parking_column(item, j), j);
}

/* Saved state has a column for each work-item: its lanes, its share of `fresh`, its lanes' ranks,
 * and then the group's counts. */
enum { SAVED_RANKS = 2 * VECTORS * FIELDS, SAVED_COUNTS = SAVED_RANKS + VECTORS };

INLINE void run_strategy(job *j, uint item, uint items, local group_memory *shared) {
    const uint lane = (uint)get_local_id(0) * LANES, group_lanes = (uint)get_local_size(0) * LANES;
    const uint stride = j->launch.stride;
    global word *saved = j->saved + item;
    orbits lanes[VECTORS];
    uint ranks[VECTORS];
    group_counts g = {.vacant = group_lanes, .round = j->launch.batch};
    pixel_run run = {0, 0}; /* Only the group's first work-item uses this. */
    EACH_VECTOR (v) {
        lanes[v] = (orbits){0};
        ranks[v] = lane + v;
    }
    if (!j->launch.is_fresh) {
        load_strip(lanes, item, j);
        EACH_VECTOR (v) {
            shared->fresh[lane + v].orbit = load_orbits((VECTORS + v) * FIELDS, item, j);
            ranks[v] = (uint)saved[(SAVED_RANKS + v) * stride];
        }
        g.vacant = (uint)saved[SAVED_COUNTS * stride];
        g.waiting = (uint)saved[(SAVED_COUNTS + 1) * stride];
        g.round = min((uint)saved[(SAVED_COUNTS + 2) * stride], j->own.longest_round);
        run.next = (uint)saved[(SAVED_COUNTS + 3) * stride];
        run.end = (uint)saved[(SAVED_COUNTS + 4) * stride];
    }
    if (lane == 0)
        shared->tally = 0;
    barrier(CLK_LOCAL_MEM_FENCE);

    /* Pixels that the group has started, with those carried over from earlier launches. */
    uint taken = group_lanes - g.vacant + g.waiting;
    uint quiet_strips = 0; /* strips started since a first pass last had an escape */
    for (bool has_pixels = true, goes_on = true; goes_on;) {
        refill(lanes, ranks, &g, shared);
        const bool starts = has_pixels & (g.vacant != 0);
        if (starts & (lane == 0))
            shared->first = take_pixels(&run, group_lanes, j);
        barrier(CLK_LOCAL_MEM_FENCE);

        if (starts) {
            const uint first = shared->first;
            has_pixels = first != NO_PIXEL;
            if (has_pixels) {
                /* While first passes end no pixels, only every eighth strip gets one. */
                const uint first_pass = quiet_strips % 8 ? 0 : j->launch.first_pass;
                park(lanes, item, j);
                start_fresh(first + lane, first_pass, &g, shared, j);
                unpark(lanes, item, j);
                taken += min(j->launch.pixels - first, group_lanes);
            }
        } else {
            run_lanes(lanes, ranks, &g, shared, j);
        }
        /* The global fence orders the zeros just stored for a new pixel before its final result,
         * which another work-item may store. */
        barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);

        const uint added = shared->tally - g.tally, first_count = added & 0xffff,
                   escapes = added >> 16;
        g.tally += added;
        if (starts) {
            g.waiting = first_count;
            quiet_strips = escapes ? 0 : quiet_strips + 1;
        } else {
            g.vacant += first_count;
            g.queued += escapes;
            g.round = next_round(g.round, first_count, group_lanes, j);
        }
        goes_on = has_budget(j) & (has_pixels | (g.waiting != 0) | (g.vacant < group_lanes));
        KEEP_LOOP
        while (g.queued >= (goes_on ? group_lanes : 1)) {
            park(lanes, item, j);
            replay_and_store(lane, min(g.queued, group_lanes), &g, shared, j);
            unpark(lanes, item, j);
        }
        count_waiting(j);
    }

    j->finished = lane ? 0 : taken - (group_lanes - g.vacant + g.waiting);
    save_strip(lanes, item, j);
    EACH_VECTOR (v) {
        const orbits waiting = lane + v < g.waiting ? shared->fresh[lane + v].orbit : lanes[v];
        save_orbits(&waiting, (VECTORS + v) * FIELDS, item, j);
        saved[(SAVED_RANKS + v) * stride] = ranks[v];
    }
    const uint counts[] = {g.vacant, g.waiting, g.round, run.next, run.end};
    EACH_INDEX (i, 5)
        saved[(SAVED_COUNTS + i) * stride] = counts[i];
}
