/* Replenishment in the CPU shape. Starting a pixel or replaying its last batch would cost as much
 * for one lane as for a whole strip. So both are done in full strips, and only copies happen lane
 * by lane:
 *
 *   counter -> `fresh` (first pass, head start) -> `lanes` (batches) -> `escaped` (replay) */
typedef struct {
    orbits lanes[VECTORS];
    orbits fresh[VECTORS];
    lane_set vacant;  /* the places in `lanes` that need a new pixel */
    lane_set waiting; /* the orbits in `fresh` that are still running and need a lane */
    pixel_run run;
} cpu_worker;
STATIC_CHECK(worker_fits,
             sizeof(cpu_worker) <= (2 * VECTORS * ORBIT_WORDS + WORKER_ROWS) * sizeof(vword));

typedef struct {
    orbits slots[2 * VECTORS];
    uint count;
    uint batch; /* at least as long as any batch in which a queued orbit escaped */
} queue;

typedef struct {
    uint batch;
    uint replays;     /* a running mean of the steps that a batch leaves to be replayed */
    uint since_check; /* steps since the last test for cycles */
    uint quiet_checks;
    uint head_start;   /* the steps that the last new strip took before it lost a lane */
    uint quiet_starts; /* head starts since a pixel last escaped */
} batch_control;

/* Long batches save tests, and short ones save replays. The best length makes the two costs equal,
 * which happens when a batch leaves three to five steps of the whole strip to be replayed. */
INLINE void adapt_batch(batch_control *r, uint escapes, const job *j) {
    r->since_check += r->batch;
    r->quiet_starts = escapes ? 0 : r->quiet_starts;
    r->replays = (15 * r->replays + escapes * r->batch) / 16;
    const uint wanted = r->replays < 3 * LANES   ? r->batch + 8
                        : r->replays > 5 * LANES ? sub_sat(r->batch, 8u)
                                                 : r->batch;
    r->batch = clamp(wanted, j->own.least_batch, j->own.most_batch);
}

INLINE void copy_lane(orbits *to, uint to_lane, const orbits *from, uint from_lane) {
    word *target = (word *)to + lane_offset(to_lane);
    const word *source = (const word *)from + lane_offset(from_lane);
    EACH_INDEX (field, FIELDS)
        target[field * WIDTH] = source[field * WIDTH];
}

#if UNCHECKED
/* Gives a new strip a head start. Neighbouring pixels escape at about the same count, so the strip
 * runs as a whole, in a few long unchecked blocks, until a lane escapes. That lane must repeat its
 * last block, so the blocks shorten towards the step at which the previous strip first lost a
 * lane. */
INLINE void take_head_start(orbits *strip, batch_control *r, job *j) {
    enum { MOST_WITHOUT_ESCAPE = 3 };
    const uint least = j->own.least_batch, expected = r->head_start;
    uint limit = (uint)min(*(word *)&strip->remaining, (word)INT_MAX) / STEP_LENGTH;
    r->quiet_starts++;
    /* Only batches look for cycles, so pixels that may be inside the set must not spend long in a
     * head start. */
    if (CYCLES && r->quiet_starts > MOST_WITHOUT_ESCAPE)
        limit = 0;
    else if (CYCLES)
        limit = min(limit, expected + expected / 4 + least);
    uint done = 0;
    while (done < limit && has_budget(j)) {
        const uint halfway = expected == limit ? limit : abs_diff(expected, done) / 2;
        /* Early blocks are short too, as a strip may be unlike the last. */
        const uint block = max(min(halfway / 8 * 8, 3 * done + 2 * least), least);
        const uint steps = min(min(block, j->own.longest_round), limit - done);
        if (!try_steps(strip, steps, j)) {
            r->quiet_starts = 0;
            break;
        }
        done += steps;
    }
    r->head_start = done;
}
#endif

/* Returns the first pixel of the next strip, or NO_PIXEL if none are left. An empty run past the
 * band's end records that the counter has no more pixels. */
INLINE uint take_strip(pixel_run *run, const job *j) {
    if (run->next == run->end && run->end < j->launch.pixels) {
        run->next = atomic_add(&j->counters->cursor, j->own.run * LANES);
        run->end = run->next + j->own.run * LANES;
    }
    if (run->next >= j->launch.pixels)
        return NO_PIXEL;
    run->next += LANES;
    return run->next - LANES;
}

/* Starts a new strip in `fresh`, and stores its results at once. A pixel that is still running is
 * stored as zeros, which is already right if it never escapes. Returns how many pixels escaped. */
INLINE uint start_fresh(cpu_worker *w, lane_set *waiting, uint first, uint first_pass,
                        batch_control *r, job *j) {
    orbits *strip = w->fresh;
    start_strip(strip, first, first_pass, j);
    *waiting = running_lanes(strip, j);
#if UNCHECKED
    if (j->own.has_head_start && count_lanes(*waiting) == LANES) {
        take_head_start(strip, r, j);
        *waiting = running_lanes(strip, j);
    }
#endif
    vmask escaped[VECTORS];
    EACH_VECTOR (v)
        escaped[v] = !is_bounded(strip[v].now, &j->given);
    const uint escapes = count_lanes(lanes_where(escaped)), held = pixels_in_strip(first, j);
    if (escapes || held < LANES || (STORES_INSIDE && count_lanes(*waiting) < LANES))
        store_strip(strip, first, j);
    else
        clear_strip(first, j);
    if (escapes) {
        r->head_start = 0;
        r->quiet_starts = 0;
    }
    j->finished += held - count_lanes(*waiting);
    return escapes;
}

#if UNCHECKED
/* Looking for cycles is expensive compared with a batch, so it is done only every few batches. The
 * closer search of run_watched() is used only while hardly any lane escapes. */
INLINE void run_batch(state *after, orbits *lanes, batch_control *r, job *j) {
#if CYCLES
    if (r->since_check >= 4 * j->launch.batch) {
        end_cycles(lanes, r->since_check, j);
        r->since_check = 0;
        if (r->replays < 2 * LANES && r->batch % 2 == 0 && ++r->quiet_checks % 4 == 0) {
            run_watched(after, lanes, r->batch, j);
            return;
        }
    }
#endif
    run_unchecked(after, lanes, r->batch, j);
}
#endif

/* Runs batches until a lane ends. Returns all that ended, and queues those that have more to store
 * than zeros. */
INLINE lane_set run_lanes(orbits *lanes, lane_set vacant, queue *escaped, batch_control *r,
                          job *j) {
    lane_set ended, escaping;
    vmask ends[VECTORS], escapes[VECTORS];
#if UNCHECKED
    state after[VECTORS];
    do {
        j->spent += ROUND_COST;
        const uint batch = r->batch, queued = escaped->count;
        run_batch(after, lanes, r, j);
        EACH_VECTOR (v) {
            escapes[v] = !is_bounded(after[v], &j->given);
            ends[v] = escapes[v] | (lanes[v].remaining <= batch * STEP_LENGTH);
            escapes[v] = STORES_INSIDE ? ends[v] : escapes[v];
        }
        ended = lanes_without(lanes_where(ends), vacant);
        if (!is_empty(ended)) {
            /* The replay starts from the state before the batch, which `lanes` still holds. */
            for (escaping = lanes_without(lanes_where(escapes), vacant); !is_empty(escaping);)
                copy_lane(escaped->slots, escaped->count++, lanes, pop_lane(&escaping));
        }
        EACH_VECTOR (v) {
            lanes[v].now = after[v];
            set_remaining(&lanes[v], lanes[v].remaining - batch * STEP_LENGTH);
        }
        escaped->batch = max(escaped->batch, escaped->count > queued ? batch : 0);
        adapt_batch(r, escaped->count - queued, j);
    } while (is_empty(ended) && has_budget(j));
#else
    orbits strip[VECTORS];
    EACH_VECTOR (v)
        strip[v] = lanes[v];
    do {
        advance_strip(strip, j);
        EACH_VECTOR (v) {
            escapes[v] = !is_bounded(strip[v].now, &j->given);
            ends[v] = escapes[v] | (strip[v].remaining == 0);
            escapes[v] = STORES_INSIDE ? ends[v] : escapes[v];
        }
        ended = lanes_without(lanes_where(ends), vacant);
    } while (is_empty(ended) && has_budget(j));
    EACH_VECTOR (v)
        lanes[v] = strip[v];
    for (escaping = lanes_without(lanes_where(escapes), vacant); !is_empty(escaping);)
        copy_lane(escaped->slots, escaped->count++, lanes, pop_lane(&escaping));
#endif
    return ended;
}

/* Replays and stores a strip's worth of the queue, or all that there is. */
INLINE void replay_and_store(queue *escaped, const batch_control *r, job *j) {
    const uint count = min(escaped->count, (uint)LANES);
    orbits *strip = escaped->slots;
#if UNCHECKED
    replay_batch(strip, escaped->batch, j);
#endif
    KEEP_LOOP
    for (uint v = 0; v * WIDTH < count; v++)
        scatter_results(&strip[v], CONVERT(WORD, lane_numbers()) < count - v * WIDTH, j);
    escaped->count -= count;
    /* Any orbits left in the queue came from the last batch, which was at most this long. */
    escaped->batch = min(r->batch + 8, j->own.most_batch);
    KEEP_LOOP
    for (uint v = 0; v * WIDTH < escaped->count; v++)
        strip[v] = strip[VECTORS + v];
}

INLINE void run_strategy(job *j, uint item, uint items, volatile local uint *shared) {
    global cpu_worker *saved = (global cpu_worker *)j->saved + item;
    cpu_worker w = {0};
    queue escaped = {0};
    if (j->launch.is_fresh)
        w.vacant = first_lanes(LANES);
    else
        w = *saved;
    lane_set vacant = w.vacant, waiting = w.waiting;
    pixel_run run = w.run;
    batch_control control = {j->launch.batch};
    uint quiet_strips = 0; /* strips started since a new strip last had an escape */

    for (bool stops = false; !stops || escaped.count;) {
        stops = stops || !has_budget(j);
        if (!stops) {
            while (!is_empty(vacant) && !is_empty(waiting))
                copy_lane(w.lanes, pop_lane(&vacant), w.fresh, pop_lane(&waiting));
            const uint first = is_empty(vacant) ? NO_PIXEL : take_strip(&run, j);
            if (first != NO_PIXEL) {
                /* While new strips have no early escapes, only every eighth gets a first pass. */
                const uint first_pass = quiet_strips % 8 ? 0 : j->launch.first_pass;
                const uint escapes = start_fresh(&w, &waiting, first, first_pass, &control, j);
                quiet_strips = escapes ? 0 : quiet_strips + 1;
            } else if (count_lanes(vacant) < LANES) {
                const lane_set ended = run_lanes(w.lanes, vacant, &escaped, &control, j);
                vacant = lanes_in_either(vacant, ended);
                j->finished += count_lanes(ended);
            } else {
                stops = true;
            }
        }
        if (escaped.count >= (stops ? 1 : LANES))
            replay_and_store(&escaped, &control, j);
    }

    w.vacant = vacant;
    w.waiting = waiting;
    w.run = run;
    *saved = w;
}
