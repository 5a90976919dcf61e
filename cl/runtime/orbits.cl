/* Vectors of orbits, and the functions that advance a strip of them. Every strategy is built from
 * these functions. */

#include "runtime/warp.cl"

/* The most iterations that one step of the arithmetic covers. A deep step is not bound by this. */
#ifndef STEP_LENGTH
#define STEP_LENGTH 1
#endif

/* If the iteration limit does not fit a word, the excess waits in `reserve`, in units of
 * 2^RESERVE_BITS iterations, and tops up `remaining` as that runs down. */
#define HAS_RESERVE (WIDE_COUNTS && WORD_BITS == 32)
#define RESERVE_BITS 30

/* A vector of orbits, each at some z_n. The state and `remaining` say whether a lane has ended and
 * with what count, so an ended lane needs no flag: it just stops changing. */
typedef struct {
    state now;
    seed c;
    vword remaining; /* max_iter - n; 0 also for an orbit known never to escape */
    vword pixel;     /* the pixel's index in the band */
#if HAS_RESERVE
    vword reserve; /* further iterations, in units of 2^RESERVE_BITS */
#endif
#if CYCLES
    snapshot seen; /* an earlier z, for detecting cycles */
#endif
#if CYCLES && DEEP
    vword checks; /* how many checks for a cycle have been made */
#endif
} orbits;

#define FIELDS ((uint)(sizeof(orbits) / sizeof(vword)))
STATIC_CHECK(host_made_room, FIELDS <= ORBIT_WORDS);
#define NO_PIXEL UINT_MAX

enum { FIRST_PASS_PHASE, ROUND_PHASE, REPLAY_PHASE, PHASE_COUNT, MOST_WARPS = 32 };

/* A kernel's arguments, and its work-item's running totals. */
typedef struct {
    launch_args launch;
#ifdef STRATEGY_ARGS
    STRATEGY_ARGS own;
#endif
    constants given;
    volatile global band_counters *counters;
    global vword *saved;
    global ulong *samples;
    global float *channels[CHANNEL_COUNT];
    global packed_point *last_z;
    global const ulong *proofs;
    global const uint2 *list;
    uint spent, granted; /* work done and work allowed, out of this launch's budget */
    uint finished;       /* pixels finished in this launch */
    ulong issued, useful;
    /* For an instrumented build of the GPU shape: */
    uint phases[PHASE_COUNT];
    ulong issued_in_warp;
    uint last_pixel;
    volatile local uint *warp_steps;
} job;

INLINE void charge_pixel(uint pixel, uint issued, uint useful, job *j) {
    if (pixel >= j->launch.pixels)
        return;
    volatile global lane_steps *steps = (volatile global lane_steps *)(j->counters + 1) + pixel;
    atomic_add(&steps->issued, issued * STEP_LENGTH);
    atomic_add(&steps->useful, useful * STEP_LENGTH);
    j->last_pixel = pixel;
}

/* In an instrumented build, records that every lane of `o` executes `issued` steps, of which
 * `useful` advanced a running orbit. */
INLINE void count_steps(const orbits *o, uint issued, vuint useful, job *j) {
#if COUNT_ISSUED
    uint pixels[WIDTH], needed[WIDTH];
    STORE_VECTOR(CONVERT(uint, o->pixel), pixels);
    STORE_VECTOR(useful, needed);
    KEEP_LOOP
    for (uint lane = 0; lane < WIDTH; lane++) {
        charge_pixel(pixels[lane], issued, needed[lane], j);
        j->useful += needed[lane];
    }
    j->issued += issued * WIDTH;
#endif
}

INLINE void count_unchecked(const orbits *strip, uint steps, job *j) {
#if COUNT_ISSUED
    EACH_VECTOR_IN_TURN (v)
        count_steps(&strip[v], steps, (vuint)0, j);
#endif
}

/* Attributes the steps that this work-item has issued since the last call to `phase`, which is one
 * of the loops in which a warp can diverge. */
INLINE void end_phase(uint phase, job *j) {
#if COUNT_ISSUED && !CPU_SHAPE
    j->phases[phase] += (uint)j->issued;
    j->issued = 0;
#endif
}

/* A lane waits in each loop until the slowest lane of its warp has left it, so an instrumented
 * build charges it for as many steps as the slowest. Every work-item of the warp must make each
 * call. */
INLINE void count_waiting(job *j) {
#if COUNT_ISSUED && !CPU_SHAPE
    const uint warp = HAS_BALLOT ? warp_number() : (uint)get_local_id(0) / j->launch.warp;
    volatile local uint *longest = j->warp_steps + min(warp, MOST_WARPS - 1u) * PHASE_COUNT;
    EACH_INDEX (phase, PHASE_COUNT)
        atomic_xchg(&longest[phase], 0);
    sync_warp();
    EACH_INDEX (phase, PHASE_COUNT)
        atomic_max(&longest[phase], j->phases[phase]);
    sync_warp();
    EACH_INDEX (phase, PHASE_COUNT) {
        j->issued_in_warp += longest[phase];
        charge_pixel(j->last_pixel, longest[phase] - j->phases[phase], 0, j);
        j->phases[phase] = 0;
    }
    sync_warp();
#endif
}

INLINE uint slice_of(uint budget) {
    return budget / BUDGET_SLICES + 1;
}

/* A launch lasts as long as its slowest work-item. On a CPU, where a core may be slower or shared,
 * work-items therefore draw their budgets in slices from one pool, up to twice their share. */
INLINE bool has_budget(job *j) {
#if CPU_SHAPE
    if (j->spent >= j->granted && j->spent < 2 * j->launch.budget &&
        (int)(atomic_inc(&j->counters->slices) - j->launch.slices_end) < 0)
        j->granted = j->spent + slice_of(j->launch.budget);
    return j->spent < j->granted;
#else
    return j->spent < j->launch.budget;
#endif
}

INLINE vmask is_running(const orbits *o, const job *j) {
    return is_bounded(o->now, &j->given) & (o->remaining != 0);
}

INLINE lane_set running_lanes(const orbits *strip, const job *j) {
    vmask running[VECTORS];
    EACH_VECTOR (v)
        running[v] = is_running(&strip[v], j);
    return lanes_where(running);
}

INLINE bool any_running(const orbits *strip, const job *j) {
    vmask running = 0;
    EACH_VECTOR (v)
        running |= is_running(&strip[v], j);
    return any_lane(running);
}

/* Sets `remaining` and tops it up from the reserve. While any reserve is left, `remaining`
 * therefore stays above the longest step or round, which is 2^31 iterations. */
INLINE void set_remaining(orbits *o, vword remaining) {
#if HAS_RESERVE
    const vword parts = remaining != 0 ? min(o->reserve, ~remaining >> RESERVE_BITS) : (vword)0;
    o->reserve -= parts;
    remaining += parts << RESERVE_BITS;
#endif
    o->remaining = remaining;
}

/* The iterations left before the limit, with the reserve. The result means nothing for an orbit
 * that is known never to escape. */
INLINE vcount all_remaining(const orbits *o) {
#if HAS_RESERVE
    return CONVERT(ulong, o->remaining) + (CONVERT(ulong, o->reserve) << RESERVE_BITS);
#else
    return o->remaining;
#endif
}

/* Whether each of these places, counted from the band's corner, is in a square that has been proved
 * to be inside. */
INLINE vmask is_proved_inside(vuint col, vuint row, vuint index, const job *j) {
    const launch_args *band = &j->launch;
    const vuint square =
        (row >> band->proof_shift) * band->proof_width + (col >> band->proof_shift);
    uint squares[WIDTH];
    word results[WIDTH];
    STORE_VECTOR(index < band->pixels ? square : (vuint)0, squares);
    EACH_INDEX (lane, WIDTH)
        results[lane] = (uint)j->proofs[squares[lane]];
    return LOAD_VECTOR(results) == 0;
}

/* The orbits of the pixels from `first` on. Lanes past the band's end start out ended. */
INLINE orbits start_orbits(uint first, const job *j) {
    const launch_args *band = &j->launch;
    vuint index = first + lane_numbers();
    vuint col, row;
    vmask is_proved = 0;
    if (band->is_listed) {
        uint cols[WIDTH], rows[WIDTH];
        EACH_INDEX (lane, WIDTH) {
            const uint2 place = j->list[min(first + lane, band->pixels - 1)];
            cols[lane] = place.x;
            rows[lane] = place.y;
        }
        col = LOAD_VECTOR(cols);
        row = LOAD_VECTOR(rows);
    } else {
        const uint shift = !CPU_SHAPE && first < band->interleaved ? INTERLEAVED_BITS : 0;
        const vuint place = index >> shift;
        /* No device divides integers quickly. With half a pixel added, the float quotient truncates
         * to exactly the right row. */
        const vfloat rows = (CONVERT(float, AS(int, place)) + 0.5f) * band->row_reciprocal;
        row = AS(uint, CONVERT(int, rows));
        col = place - row * band->width;
#if !CPU_SHAPE
        row = (row << shift) + index - (place << shift);
        first = index = row * band->width + col;
#endif
        if (band->proof_shift)
            is_proved = is_proved_inside(col, row, index, j);
        col += band->left;
        row += band->top;
    }
    orbits o;
    vcount remaining = begin(&o.now, &o.c, col, row, first, band, &j->given);
    o.pixel = CONVERT(WORD, index);
    const vmask is_idle = (o.pixel >= band->pixels) | is_proved | is_known_inside(o.c, &j->given);
#if HAS_RESERVE
    const vulong reserve = max(remaining >> RESERVE_BITS, (vulong)3) - 3;
    o.reserve = CONVERT(WORD, reserve);
    remaining -= reserve << RESERVE_BITS;
#endif
    o.remaining = is_idle ? (vword)0 : CONVERT(WORD, remaining);
#if CYCLES && DEEP
    o.checks = 0;
#endif
#if CYCLES
    /* Bits that no bounded z has: a NaN, or the largest fixed-point number. */
    EACH_INDEX (i, sizeof(snapshot) / sizeof(vword))
        ((vword *)&o.seen)[i] = ~(word)0 >> 1;
#endif
    return o;
}

/* Takes `steps` steps, testing before each. Ended lanes keep their state. */
INLINE void run_tested(orbits *strip, uint steps, job *j) {
    vword useful[VECTORS] = {0};
    KEEP_LOOP
    for (uint step = 0; step < steps; step++) {
        EACH_VECTOR (v) {
            orbits *o = &strip[v];
            const vmask running = is_running(o, j);
            state next = o->now;
            const vword taken = take_step(&next, o->c, o->remaining, &j->given);
            o->now = choose_state(running, next, o->now);
            set_remaining(o, running ? o->remaining - taken : o->remaining);
            if (COUNT_ISSUED)
                useful[v] += running ? (vword)1 : (vword)0;
        }
    }
    j->spent += steps * TESTED_STEP_COST;
#if COUNT_ISSUED
    EACH_VECTOR_IN_TURN (v)
        count_steps(&strip[v], steps, CONVERT(uint, useful[v]), j);
#endif
}

/* As run_tested(), but stops soon after the last lane has ended. A GPU work-item with a single lane
 * leaves the loop at once, and so needs no mask. */
INLINE void run_while_any(orbits *strip, uint steps, job *j) {
#if LANES == 1 && !CPU_SHAPE
    orbits *o = strip;
    /* If a step is always one iteration, `remaining` can enforce both `steps` and the iteration
     * limit. Otherwise the steps need a counter of their own. */
    const bool counts_steps = DEEP || HAS_RESERVE || STEP_LENGTH > 1;
    const word stop = counts_steps ? 0 : o->remaining - min(o->remaining, (word)steps);
    j->spent += steps * TESTED_STEP_COST;
    uint taken = 0;
    KEEP_LOOP
    while ((!counts_steps | (taken < steps)) & (o->remaining != stop) &
           is_bounded(o->now, &j->given)) {
        set_remaining(o, o->remaining - take_step(&o->now, o->c, o->remaining, &j->given));
        taken++;
    }
    count_steps(o, taken, taken, j);
#else
    for (uint done = 0; done < steps && any_running(strip, j); done += 4)
        run_tested(strip, min(steps - done, 4u), j);
#endif
}

/* Starts the pixels from `first` on. Most pixels of a wide view end within a few iterations, and a
 * tested first pass ends those for less than a batch and its replay would cost. */
INLINE void start_strip(orbits *strip, uint first, uint first_pass, job *j) {
    EACH_VECTOR_IN_TURN (v)
        strip[v] = start_orbits(first + v * WIDTH, j);
    j->spent += ROUND_COST;
    run_while_any(strip, first_pass, j);
    end_phase(FIRST_PASS_PHASE, j);
}

#if UNCHECKED
#define UNROLLED_PAIRS (SOFT_FMA || (PAIRS && CPU_SHAPE) || !IS_SHORT_FORMULA ? 1 : 4)

INLINE void step_strip_twice(state *now, const orbits *strip, const job *j) {
#if HALVED
    EACH_VECTOR (v)
        take_halved_steps(&now[v], strip[v].c);
#else
    /* All vectors take a step before any takes the next. Dependent steps side by side would fill a
     * CPU's scheduler with operations that must wait. */
    EACH_INDEX (step, 2)
        EACH_VECTOR (v)
            take_bare_step(&now[v], strip[v].c, &j->given);
#endif
}

/* The hot loop: takes `steps` steps with no escape test, and leaves the new states in `after`. An
 * orbit that escapes on the way must stay beyond the bailout, as infinity or NaN at worst. The host
 * sets UNCHECKED only where that holds. */
INLINE void run_unchecked(state *after, const orbits *strip, uint steps, job *j) {
    j->spent += steps;
    count_unchecked(strip, steps, j);
    EACH_VECTOR (v)
        after[v] = strip[v].now;
    KEEP_LOOP
    for (; steps >= 2 * UNROLLED_PAIRS; steps -= 2 * UNROLLED_PAIRS)
        EACH_INDEX (pair, UNROLLED_PAIRS)
            step_strip_twice(after, strip, j);
    KEEP_LOOP
    for (; steps; steps--)
        EACH_VECTOR (v)
            take_bare_step(&after[v], strip[v].c, &j->given);
}

/* Moves each lane to its state in `after`, which is `steps` on, unless it has escaped or passed the
 * limit on the way. Returns whether they all moved. */
INLINE bool keep_steps(orbits *strip, const state *after, uint steps, const job *j) {
    steps *= STEP_LENGTH;
    vmask stays = 0;
    EACH_VECTOR (v) {
        const vmask keeps = is_bounded(after[v], &j->given) & (strip[v].remaining >= steps);
        strip[v].now = choose_state(keeps, after[v], strip[v].now);
        set_remaining(&strip[v], keeps ? strip[v].remaining - steps : strip[v].remaining);
        stays |= !keeps;
    }
    return !any_lane(stays);
}

INLINE bool try_steps(orbits *strip, uint steps, job *j) {
    state after[VECTORS];
    run_unchecked(after, strip, steps, j);
    return keep_steps(strip, after, steps, j);
}

/* Replays a batch in which orbits escaped, to find the exact iteration of each escape. Unchecked
 * blocks narrow the search first, since a tested step costs more than two unchecked ones. The GPU
 * shape halves the block each time. */
INLINE void replay_batch(orbits *strip, uint batch, job *j) {
    KEEP_LOOP
    for (uint steps = batch; steps > 8;) {
        const uint block = CPU_SHAPE ? 8 : max(steps / 16 * 8, 8u);
        try_steps(strip, block, j);
        steps = CPU_SHAPE ? steps - 8 : max(steps - block, block);
    }
    if (CPU_SHAPE)
        run_tested(strip, min(batch, 8u), j);
    else
        run_while_any(strip, min(batch, 8u), j);
}

/* Whether `steps` would take an orbit past the limit, where its z is wanted. It is then replayed,
 * just as one that has escaped is. */
INLINE vmask overshoots(const orbits *o, uint steps) {
    return KEEPS_Z ? o->remaining < steps * STEP_LENGTH : (vmask)0;
}

/* An orbit that is bounded beyond max_iter was bounded at max_iter, so a batch may overshoot. */
INLINE vword remaining_after_batch(vword remaining, const job *j) {
    const uint length = j->launch.batch * STEP_LENGTH;
    return max(remaining, (vword)length) - length;
}
#endif

#if CYCLES
INLINE vmask is_seen(state s, const orbits *o) {
    return are_equal(snapshot_of(s), o->seen);
}
#endif

/* Cycles are found by Brent's method: an orbit that meets its own earlier z exactly will repeat for
 * ever. This renews the earlier z if n has passed a power of two in the last `steps` iterations. A
 * deep step covers any number of iterations, so a deep orbit takes n to be its number of checks. */
INLINE void renew_seen(orbits *strip, uint steps, const job *j) {
#if CYCLES
    EACH_VECTOR (v) {
        orbits *o = &strip[v];
#if DEEP
        const vword before = o->checks, n = ++o->checks;
#else
        const vword n = CONVERT(WORD, limit_of(&j->launch) - all_remaining(o));
        const vword before = max(n, (vword)(steps * STEP_LENGTH)) - steps * STEP_LENGTH;
#endif
        const vmask renews = (n ^ before) > before;
#if ENCLOSES
        before_snapshot(&o->now, renews & is_bounded(o->now, &j->given));
#endif
        o->seen = choose_snapshot(renews, snapshot_of(o->now), o->seen);
    }
#endif
}

INLINE void end_cycles(orbits *strip, uint steps, const job *j) {
#if CYCLES
    EACH_VECTOR (v) {
        orbits *o = &strip[v];
        o->remaining = is_seen(o->now, o) & is_bounded(o->now, &j->given) ? (vword)0 : o->remaining;
    }
    renew_seen(strip, steps, j);
#endif
}

#if UNCHECKED && CYCLES
/* As run_unchecked() for an even number of steps, but compares z with the earlier z after each pair
 * of steps. Comparisons that are b steps apart may need b periods to detect a cycle, whereas this
 * covers b positions in the cycle at once. */
INLINE void run_watched(state *after, orbits *strip, uint steps, job *j) {
    vmask repeats[VECTORS];
    j->spent += steps * TESTED_STEP_COST;
    count_unchecked(strip, steps, j);
    EACH_VECTOR (v) {
        after[v] = strip[v].now;
        repeats[v] = 0;
    }
    KEEP_LOOP
    for (; steps; steps -= 2) {
        step_strip_twice(after, strip, j);
        EACH_VECTOR (v)
            repeats[v] |= is_seen(after[v], &strip[v]);
    }
    EACH_VECTOR (v)
        strip[v].remaining =
            repeats[v] & is_bounded(after[v], &j->given) ? (vword)0 : strip[v].remaining;
}
#endif

/* Moves every running lane on by one batch, or to its end. Ended lanes are masked off. */
INLINE void advance_strip(orbits *strip, job *j) {
    j->spent += ROUND_COST;
#if UNCHECKED
    state after[VECTORS];
    run_unchecked(after, strip, j->launch.batch, j);
    vmask running[VECTORS], escaped = 0;
    EACH_VECTOR (v) {
        running[v] = is_running(&strip[v], j);
        escaped |= running[v] &
                   (!is_bounded(after[v], &j->given) | overshoots(&strip[v], j->launch.batch));
    }
    if (any_lane(escaped)) {
        replay_batch(strip, j->launch.batch, j);
    } else {
        EACH_VECTOR (v) {
            strip[v].now = choose_state(running[v], after[v], strip[v].now);
            set_remaining(&strip[v], running[v] ? remaining_after_batch(strip[v].remaining, j)
                                                : strip[v].remaining);
        }
    }
#else
    run_tested(strip, j->launch.batch, j);
#endif
    end_cycles(strip, j->launch.batch, j);
}
