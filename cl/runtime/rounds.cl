/* Rounds, for the GPU shape. A round is a run of several batches. If the warp has a ballot, the
 * round stops as soon as any lane ends, and otherwise a lane that ends waits for the rest of it.
 * Replays are left for later, when a whole warp can do them at once. */

/* The cheapest formulas have small states, and loop counting would be a tenth of their work. So
 * their batches are run in halves, with the state between them kept, which halves a replay. Those
 * of the usual length are fully unrolled. */
#define IS_CHEAP (UNCHECKED && IS_SHORT_FORMULA && !HAS_DERIVATIVE && !PAIRS && !SOFT_FMA)
#define PIECES (IS_CHEAP ? 2 : 1)
#define UNROLLED_PIECE 16

/* A warp in which no lane has ended for this many batches looks at its lanes half as often. */
#define QUIET_BATCHES 3

/* The steps from one kept state to the next. */
INLINE uint piece_length(const job *j) {
    return (j->launch.batch + PIECES - 1) / PIECES;
}

INLINE bool is_unrolled(const job *j) {
    return IS_CHEAP && j->launch.batch == PIECES * UNROLLED_PIECE;
}

INLINE bool are_any(const bool *flags) {
    bool any = false;
    EACH_VECTOR (v)
        any |= flags[v];
    return any;
}

INLINE bool are_all(const bool *flags) {
    bool all = true;
    EACH_VECTOR (v)
        all &= flags[v];
    return all;
}

#if UNCHECKED
/* As run_unchecked(), for a number of steps that is even and known to the compiler. */
INLINE void run_unrolled(state *after, const orbits *strip, uint steps, job *j) {
    EACH_VECTOR (v)
        after[v] = strip[v].now;
    EACH_INDEX (pair, steps / 2)
        step_strip_twice(after, strip, j);
    count_unchecked(strip, steps, j);
}

/* Whether an orbit that has reached `s` is known to be in a cycle. */
INLINE bool repeats(state s, const orbits *o) {
#if CYCLES
    return is_seen(s, o);
#else
    return false;
#endif
}

/* Runs until a lane ends, for about `steps` steps at most, and returns how many that was. It looks
 * at the lanes after every so many `pieces`. A lane that escapes goes back to the start of the
 * piece in which it did, ready for the replay. */
INLINE uint run_pieces(orbits *strip, bool *has_ended, uint steps, uint pieces, bool unrolls,
                       bool votes, job *j) {
    const uint piece = unrolls ? UNROLLED_PIECE : piece_length(j), length = piece * STEP_LENGTH;
    orbits starts[2 * PIECES][VECTORS];
    state after[VECTORS];
    uint allowed = steps * STEP_LENGTH;
    EACH_VECTOR (v) {
        after[v] = strip[v].now;
        allowed = has_ended[v] ? allowed : (uint)min(strip[v].remaining, (word)allowed);
    }
    int left = allowed;
    KEEP_LOOP
    for (bool stops = false; !stops;) {
        EACH_INDEX (i, pieces) {
            EACH_VECTOR (v) {
                starts[i][v] = strip[v];
                starts[i][v].now = after[v];
            }
            if (unrolls)
                run_unrolled(after, starts[i], UNROLLED_PIECE, j);
            else
                run_unchecked(after, starts[i], piece, j);
        }
        left -= pieces * length;
        stops = left <= 0;
        EACH_VECTOR (v)
            stops |=
                !has_ended[v] & (!is_bounded(after[v], &j->given) | repeats(after[v], &strip[v]));
        stops = votes ? vote_any(stops) : stops;
    }
    const uint done = allowed - left;
    EACH_VECTOR (v) {
        if (has_ended[v])
            continue;
        orbits *o = &strip[v];
        const bool escapes = !is_bounded(after[v], &j->given) | overshoots(o, done / STEP_LENGTH);
        word taken = repeats(after[v], o) & !escapes ? o->remaining : done;
        o->now = after[v];
        EACH_INDEX (i, pieces) {
            const bool is_beyond =
                !is_bounded(i ? starts[pieces - i][v].now : after[v], &j->given) |
                overshoots(o, done / STEP_LENGTH - i * piece);
            o->now = choose_state(is_beyond, starts[pieces - 1 - i][v].now, o->now);
            taken -= is_beyond ? length : 0;
        }
        set_remaining(o, o->remaining - min(o->remaining, taken));
        has_ended[v] = escapes | (o->remaining == 0);
    }
    renew_seen(strip, done / STEP_LENGTH, j);
    return done / STEP_LENGTH;
}

/* `is_full` says that none of the lanes is marked, and `votes` that the whole warp stops together.
 */
INLINE uint run_until_an_end(orbits *strip, bool *has_ended, bool is_full, bool votes, uint steps,
                             job *j) {
    if (!is_full || !is_unrolled(j))
        return run_pieces(strip, has_ended, steps, PIECES, false, votes, j);
    /* The flags are clear already. Knowing that, the compiler drops their tests. */
    EACH_VECTOR (v)
        has_ended[v] = false;
    if (votes && !CYCLES && steps > QUIET_BATCHES * PIECES * UNROLLED_PIECE)
        return run_pieces(strip, has_ended, steps, 2 * PIECES, true, votes, j);
    return run_pieces(strip, has_ended, steps, PIECES, true, votes, j);
}
#else
/* Tested steps leave an ended lane as it is, so only a vote needs them split into batches. A refill
 * costs as much as several plain steps. */
INLINE uint run_until_an_end(orbits *strip, bool *has_ended, bool is_full, bool votes, uint steps,
                             job *j) {
    const uint batch = votes ? max(j->launch.batch, DEEP || GENERAL ? 1u : 16u) : steps;
    uint done = 0;
    KEEP_LOOP
    for (bool stops = false; !stops;) {
        run_while_any(strip, batch, j);
        done += batch;
        stops = done >= steps;
        EACH_VECTOR (v)
            stops |= !has_ended[v] & !is_running(&strip[v], j);
        stops = votes ? vote_any(stops) : stops;
    }
    end_cycles(strip, done, j);
    EACH_VECTOR (v)
        has_ended[v] = !is_running(&strip[v], j);
    return done;
}
#endif

/* Moves the lanes that are not marked in `has_ended` on by a round of up to `steps`, and marks
 * those that end. They may still need replay_escapes(). `is_full` says that none of the warp's
 * lanes is marked. All of a warp's work-items are charged the same amount of budget, however early
 * their own lanes end. */
INLINE void run_round(orbits *strip, bool *has_ended, bool is_full, uint steps, job *j) {
    const uint spent = j->spent;
    uint charged = steps;
    /* Lanes stay marked only when no orbit is left for them, and then a vote gains nothing. It is
     * worth a second copy of the loop to do without, but only if that is small. */
    if (HAS_BALLOT && (is_full || !IS_CHEAP || LANES > 1)) {
        charged = run_until_an_end(strip, has_ended, is_full, true, steps, j);
    } else if (LANES == 1) {
        if (!*has_ended)
            run_until_an_end(strip, has_ended, true, false, steps, j);
    } else {
        KEEP_LOOP
        for (uint done = 0; done < steps && !are_all(has_ended);)
            done += run_until_an_end(strip, has_ended, !are_any(has_ended), false, steps - done, j);
    }
    end_phase(ROUND_PHASE, j);
    j->spent = spent + ROUND_COST + charged * (UNCHECKED ? 1 : TESTED_STEP_COST);
}

INLINE void replay_escapes(orbits *strip, job *j) {
#if UNCHECKED
    const uint spent = j->spent;
    if (is_unrolled(j)) {
        state after[VECTORS];
        UNROLL
        for (uint block = UNROLLED_PIECE / 2; block >= UNROLLED_PIECE / 4; block /= 2) {
            run_unrolled(after, strip, block, j);
            keep_steps(strip, after, block, j);
        }
        run_while_any(strip, UNROLLED_PIECE / 4, j);
    } else {
        replay_batch(strip, piece_length(j), j);
    }
    end_phase(REPLAY_PHASE, j);
    j->spent = spent + piece_length(j) + ROUND_COST;
#endif
}

/* For the strategies whose lanes keep their pixels: a round, and then any replay. */
INLINE void advance_lanes(orbits *strip, uint steps, job *j) {
    bool has_ended[VECTORS], any_escapes = false;
    EACH_VECTOR (v)
        has_ended[v] = LANES > 1 && !is_running(&strip[v], j);
    run_round(strip, has_ended, false, steps, j);
    EACH_VECTOR (v)
        any_escapes |= has_ended[v] & (strip[v].remaining != 0);
    if (any_escapes)
        replay_escapes(strip, j);
}
