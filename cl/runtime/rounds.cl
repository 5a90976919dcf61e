/* Rounds, for the GPU shape. A round is a run of several batches, during which a lane that ends
 * just waits. Replays are left for later, when a whole warp can do them at once. */

/* For the cheapest formulas, loop counting would be a tenth of the work, so a batch of the usual
 * length is fully unrolled. */
#define UNROLLED_BATCH \
    (UNCHECKED && IS_SHORT_FORMULA && !HAS_DERIVATIVE && !PAIRS && !SOFT_FMA ? 32 : 0)

#if UNCHECKED
INLINE void run_batch(state after[VECTORS], const orbits strip[VECTORS], uint batch,
                      bool is_unrolled, job *j) {
    if (!is_unrolled) {
        run_unchecked(after, strip, batch, j);
        return;
    }
    EACH_VECTOR (v)
        after[v] = strip[v].now;
    EACH_INDEX (pair, UNROLLED_BATCH / 2)
        step_strip_twice(after, strip, j);
    count_unchecked(strip, UNROLLED_BATCH, j);
}

/* Runs batches until each lane has escaped, ended or taken `steps` steps. A lane that escapes keeps
 * its state from before its last batch, ready for the replay. */
INLINE void run_batches(orbits strip[VECTORS], bool escapes[VECTORS], uint steps, uint batch,
                        bool is_unrolled, job *j) {
    state before[VECTORS], after[VECTORS];
    word allowed[VECTORS], done[VECTORS];
    bool runs[VECTORS], goes_on = false;
    EACH_VECTOR (v) {
        allowed[v] = LANES == 1 || is_running(&strip[v], j)
                         ? min(strip[v].remaining, (word)steps * STEP_LENGTH)
                         : 0;
        done[v] = 0;
        runs[v] = allowed[v] != 0;
        escapes[v] = false;
        goes_on |= runs[v];
    }
    KEEP_LOOP
    while (goes_on) {
        run_batch(after, strip, batch, is_unrolled, j);
        goes_on = false;
        EACH_VECTOR (v) {
            if (LANES > 1 && !runs[v])
                continue;
            before[v] = strip[v].now;
            strip[v].now = after[v];
            done[v] += batch * STEP_LENGTH;
            escapes[v] = !is_bounded(after[v], &j->given);
            runs[v] = !escapes[v] & (done[v] < allowed[v]);
#if CYCLES
            runs[v] &= !is_seen(after[v], &strip[v]);
#endif
            goes_on |= runs[v];
        }
    }
    EACH_VECTOR (v) {
        if (escapes[v]) {
            strip[v].now = before[v];
            done[v] -= batch * STEP_LENGTH;
        }
#if CYCLES
        if (!escapes[v] & (done[v] != 0) & is_seen(strip[v].now, &strip[v]))
            done[v] = strip[v].remaining;
#endif
        set_remaining(&strip[v], sub_sat(strip[v].remaining, done[v]));
    }
}
#endif

/* Moves each lane on by `steps`, or to its end. If the strip is a single lane, that lane must not
 * have escaped already. A lane marked in `escapes` still needs replay_escapes(). Every work-item is
 * charged the same amount of budget, however early its lanes end. */
INLINE void run_round(orbits strip[VECTORS], bool escapes[VECTORS], uint steps, job *j) {
    const uint spent = j->spent;
#if UNCHECKED
    if (UNROLLED_BATCH && j->launch.batch == UNROLLED_BATCH)
        run_batches(strip, escapes, steps, UNROLLED_BATCH, true, j);
    else
        run_batches(strip, escapes, steps, j->launch.batch, false, j);
    renew_seen(strip, steps, j);
#else
    run_while_any(strip, steps, j);
    end_cycles(strip, steps, j);
    EACH_VECTOR (v)
        escapes[v] = !is_bounded(strip[v].now, &j->given);
#endif
    end_phase(ROUND_PHASE, j);
    j->spent = spent + ROUND_COST + steps * (UNCHECKED ? 1 : TESTED_STEP_COST);
}

INLINE void replay_escapes(orbits strip[VECTORS], job *j) {
#if UNCHECKED
    const uint spent = j->spent;
    replay_batch(strip, j->launch.batch, j);
    end_phase(REPLAY_PHASE, j);
    j->spent = spent + j->launch.batch + ROUND_COST;
#endif
}

/* For the strategies whose lanes keep their pixels: a round, and then any replay. */
INLINE void advance_lanes(orbits strip[VECTORS], uint steps, job *j) {
    bool escapes[VECTORS], any_escapes = false;
    run_round(strip, escapes, steps, j);
    EACH_VECTOR (v)
        any_escapes |= escapes[v];
    if (any_escapes)
        replay_escapes(strip, j);
}
