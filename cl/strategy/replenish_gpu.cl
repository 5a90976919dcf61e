/* Replenishment in the GPU shape. The hardware makes the vectors, out of work-items, and an
 * instruction costs the same however few of a warp's lanes need it. So starting pixels, replaying
 * escapes and storing results are done only for a whole warp at once.
 *
 * For that, every lane has a spare orbit in local memory. A lane whose orbit has ended swaps it for
 * any spare of its warp that is still running. When no such spare is left, all of them have ended.
 * The warp then stores their results together, and starts a new strip of pixels:
 *
 *   cursor -> first pass -> lanes (rounds) <-> spares -> replay -> results
 *
 * Every work-item keeps its own copy of the warp's counts, so all take the same branches. Even so,
 * no barrier is within an `if`, as some compilers for CPUs get such barriers wrong. */

/* It is aligned so that it moves in a few wide accesses. */
typedef struct __attribute__((aligned(FIELDS * WORD_BITS % 128 ? 8 : 16))) {
    orbits orbit;
} spare;

/* Where a warp's new pixels come from. Each of its work-items has a copy. */
typedef struct {
    pixel_run run;
    uint quiet_strips; /* strips started since a first pass last ended a pixel */
    bool is_late;
} pixel_supply;

typedef struct {
    spare spares[MOST_GROUP * LANES];
#if DEEP
    pixel_supply supplies[MOST_GROUP];
#endif
    uint mailbox;
} group_memory;
#define GROUP_MEMORY group_memory

typedef struct {
    orbits lanes[VECTORS];
    bool has_ended[VECTORS];
    uint own; /* where this work-item's spares are, among the group's */
    /* The rest is the same throughout the warp. */
    uint warp_start, warp_lanes;
    uint waiting; /* spares that are running, which come before those that have ended */
    uint round;   /* the most steps in a round */
    pixel_supply supply;
} worker;

/* A deep step needs the registers more, so its supply is in local memory. */
#if DEEP
#define SUPPLY (shared->supplies[get_local_id(0)])
#else
#define SUPPLY (w->supply)
#endif

INLINE void swap_orbits(orbits *own, local spare *other) {
#if ENCLOSES
    /* Two whole enclosures do not fit Intel's registers. */
    EACH_INDEX (field, FIELDS) {
        const word taken = ((local word *)other)[field];
        ((local word *)other)[field] = ((word *)own)[field];
        ((word *)own)[field] = taken;
    }
#else
    const orbits taken = other->orbit;
    other->orbit = *own;
    *own = taken;
#endif
}

INLINE bool has_pixels(const worker *w, local const group_memory *shared, const job *j) {
    return SUPPLY.run.next < j->launch.pixels;
}

/* Swaps the lanes that have ended for spares that are running, as far as there are any. Returns how
 * many lanes had ended, and sets `vacant` to how many are left so. */
INLINE uint refill(worker *w, uint *vacant, local group_memory *shared) {
    uint places[VECTORS];
    const uint ended = sort_lanes(w->has_ended, places, &shared->mailbox);
    const uint taken = min(ended, w->waiting);
    w->waiting -= taken;
    *vacant = ended - taken;
    EACH_VECTOR (v) {
        if (places[v] < taken)
            swap_orbits(&w->lanes[v], &shared->spares[w->warp_start + w->waiting + places[v]]);
        w->has_ended[v] &= places[v] >= taken;
    }
    return ended;
}

/* Without a ballot, a lane that ends waits for half a round on average, and the best length makes
 * that waiting cost as much as refilling does. The same length suits a search for cycles, which is
 * renewed only between rounds. Otherwise the length just says whether the warp is quiet. */
#define ADAPTS_ROUNDS (!HAS_BALLOT || CYCLES)

INLINE uint next_round(const worker *w, uint ended, const job *j) {
    const uint batch = j->launch.batch;
    if (!ADAPTS_ROUNDS)
        return ended ? QUIET_BATCHES * batch : j->own.longest_round;
    if (ended * w->round > 2 * w->warp_lanes * j->own.refill_cost)
        return max(w->round - batch, batch);
    /* A new strip may be quiet for long, and then lose all its lanes within a few batches. */
    if (!HAS_BALLOT && w->round >= 64 * j->own.refill_cost)
        return w->round;
    return min(w->round + batch, j->own.longest_round);
}

/* Runs rounds and refills, until a lane is left without an orbit and there are new pixels for it,
 * or until all lanes are. */
INLINE void run_lanes(worker *w, local group_memory *shared, job *j) {
    const uint most_vacant = has_pixels(w, shared, j) ? 0 : w->warp_lanes - 1;
    uint vacant;
    SUPPLY.quiet_strips = refill(w, &vacant, shared) ? 0 : SUPPLY.quiet_strips + 1;
    if (!ADAPTS_ROUNDS)
        w->round = QUIET_BATCHES * j->launch.batch;
    while ((vacant <= most_vacant) & has_budget(j)) {
        const uint were_vacant = vacant;
        run_round(w->lanes, w->has_ended, vacant == 0, w->round, j);
        count_waiting(j);
        const uint ended = refill(w, &vacant, shared);
        w->round = next_round(w, ADAPTS_ROUNDS ? ended - were_vacant : ended, j);
    }
}

/* Stores the results of a strip of orbits that have ended. One that still seems to be running
 * escapes within its next few steps. */
INLINE void finish(orbits *strip, job *j) {
    if (any_running(strip, j))
        replay_escapes(strip, j);
    EACH_VECTOR (v) {
        results r = {{0}};
        if (STORES_INSIDE || !is_bounded(strip[v].now, &j->given))
            r = results_of(&strip[v], j);
        scatter(r, (uint)strip[v].pixel, j);
        j->finished += strip[v].pixel < j->launch.pixels;
    }
}

/* Ends for a run that gives no pixels and is never used up: for good, or until the next launch. */
#define CLOSED NO_PIXEL
#define CLOSED_FOR_NOW (NO_PIXEL - 1)

INLINE pixel_run closed_run(const worker *w, local const group_memory *shared, const job *j) {
    return (pixel_run){j->launch.pixels, SUPPLY.is_late ? CLOSED_FOR_NOW : CLOSED};
}

/* Returns the first pixel of this work-item's next strip, which may be past the band's end. */
INLINE uint take_strip(worker *w, local group_memory *shared, const job *j) {
    const bool is_used_up = SUPPLY.run.next == SUPPLY.run.end;
    const uint length = j->own.run * w->warp_lanes;
    uint start = j->launch.pixels;
    if (is_used_up || !HAS_BALLOT) {
        if (is_used_up & !SUPPLY.is_late & (warp_lane() == 0))
            start = atomic_add(&j->counters->cursor, length);
        start = from_first_lane(start, &shared->mailbox);
    }
    if (is_used_up)
        SUPPLY.run = start < j->launch.pixels ? (pixel_run){start, start + length}
                                              : closed_run(w, shared, j);
    const uint first = SUPPLY.run.next;
    SUPPLY.run.next = min(first + w->warp_lanes, j->launch.pixels);
    return first + warp_lane() * LANES;
}

/* Makes the lanes' orbits the spares, and finishes the old spares. The lanes then start new pixels,
 * until some outlast their first pass. Neighbouring pixels often end together, so it is the new
 * strip that stays whole, and the old orbits that fill its gaps. */
INLINE void renew(worker *w, local group_memory *shared, job *j) {
    bool runs_on[VECTORS];
    uint places[VECTORS];
    orbits old[VECTORS];
    sync_warp();
    EACH_VECTOR (v) {
        runs_on[v] = !w->has_ended[v];
        old[v] = shared->spares[w->own + v].orbit;
    }
    w->waiting = sort_lanes(runs_on, places, &shared->mailbox);
    sync_warp();
    EACH_VECTOR (v) {
        shared->spares[w->warp_start + places[v]].orbit = w->lanes[v];
        w->lanes[v] = old[v];
    }
    /* While first passes end no pixels, only every eighth strip gets one. */
    uint first_pass = SUPPLY.quiet_strips % 8 ? 0 : j->launch.first_pass;
    for (bool goes_on = true; goes_on; first_pass = j->launch.first_pass) {
        const uint spent = j->spent;
        finish(w->lanes, j);
        start_strip(w->lanes, take_strip(w, shared, j), first_pass, j);
        j->spent = spent + 2 * ROUND_COST + piece_length(j) + first_pass * TESTED_STEP_COST;
        count_waiting(j);
        EACH_VECTOR (v)
            w->has_ended[v] = !is_running(&w->lanes[v], j);
        const bool has_orbit = any_in_warp(!are_all(w->has_ended), &shared->mailbox);
        goes_on = !has_orbit & has_pixels(w, shared, j) & has_budget(j);
    }
    sync_warp();
}

/* Whether another warp has already spent its budget, which means that the device had no room for
 * this one until then. Such a warp takes no more pixels, so the work gathers in those that are
 * resident together, and no launch has to run a second, thinner wave of groups. */
INLINE bool is_late(local group_memory *shared, const job *j) {
    bool has_waited = false;
    if (warp_lane() == 0)
        has_waited = atomic_add(&j->counters->busy, 0) != j->own.busy_before;
    if (has_waited)
        atomic_add(&j->counters->late, warp_size());
    return from_first_lane(has_waited, &shared->mailbox);
}

INLINE void start_empty(worker *w, local group_memory *shared, const job *j) {
    EACH_VECTOR (v) {
        EACH_INDEX (field, FIELDS)
            ((word *)&w->lanes[v])[field] = 0;
        w->lanes[v].pixel = NO_PIXEL;
        w->has_ended[v] = true;
        shared->spares[w->own + v].orbit = w->lanes[v];
    }
    w->waiting = 0;
    w->round = j->launch.batch;
    SUPPLY.run = (pixel_run){0, 0};
}

/* Saved state has a column for each work-item: its lanes and its spares, whether the lanes have
 * ended, and then the warp's counts. */
enum { SAVED_ENDS = 2 * VECTORS * FIELDS, SAVED_COUNTS = SAVED_ENDS + VECTORS };
#define SAVED(row) j->saved[(row)*j->launch.stride + item]

INLINE void load_worker(worker *w, uint item, local group_memory *shared, const job *j) {
    load_strip(w->lanes, item, j);
    EACH_VECTOR (v) {
        shared->spares[w->own + v].orbit = load_orbits((VECTORS + v) * FIELDS, item, j);
        w->has_ended[v] = SAVED(SAVED_ENDS + v);
    }
    w->waiting = (uint)SAVED(SAVED_COUNTS);
    w->round = min((uint)SAVED(SAVED_COUNTS + 1), j->own.longest_round);
    SUPPLY.run = (pixel_run){(uint)SAVED(SAVED_COUNTS + 2), (uint)SAVED(SAVED_COUNTS + 3)};
}

INLINE void save_worker(const worker *w, uint item, local const group_memory *shared,
                        const job *j) {
    save_strip(w->lanes, item, j);
    EACH_VECTOR (v) {
        const orbits own = shared->spares[w->own + v].orbit;
        save_orbits(&own, (VECTORS + v) * FIELDS, item, j);
        SAVED(SAVED_ENDS + v) = w->has_ended[v];
    }
    SAVED(SAVED_COUNTS) = w->waiting;
    SAVED(SAVED_COUNTS + 1) = w->round;
    SAVED(SAVED_COUNTS + 2) = SUPPLY.run.next;
    SAVED(SAVED_COUNTS + 3) = SUPPLY.run.end;
}

INLINE void run_strategy(job *j, uint item, uint items, local group_memory *shared) {
    worker w[1];
    w->warp_start = warp_number() * warp_stride() * LANES;
    w->warp_lanes = warp_size() * LANES;
    w->own = w->warp_start + warp_lane() * LANES;
    SUPPLY.quiet_strips = 0;
    if (j->launch.is_fresh)
        start_empty(w, shared, j);
    else
        load_worker(w, item, shared, j);
    SUPPLY.is_late = is_late(shared, j);
    if (SUPPLY.is_late & (SUPPLY.run.next == SUPPLY.run.end))
        SUPPLY.run = closed_run(w, shared, j);
    sync_warp();

    /* After the last pixel, two more renewals finish the spares and then the lanes. */
    for (uint idle_renewals = 0;;) {
        run_lanes(w, shared, j);
        if ((idle_renewals == 2) | !has_budget(j))
            break;
        idle_renewals += !has_pixels(w, shared, j);
        renew(w, shared, j);
    }
    sync_warp();
    if (SUPPLY.run.end == CLOSED_FOR_NOW)
        SUPPLY.run = (pixel_run){0, 0};
    save_worker(w, item, shared, j);
}
