/* Long vectors. Every pixel's state is in global memory, and each pass over it moves the unfinished
 * pixels on by a batch, under a mask. A pass is made of turns, in which neighbouring work-items
 * take neighbouring strips. A strip always belongs to the same work-item, so a launch can run on
 * from one pass into the next. */

#include "strategy/long.h"
#define STRATEGY_ARGS long_args

#include "runtime/storage.cl"

INLINE void run_strategy(job *j, uint item, uint items, volatile local uint *shared) {
    const uint stored_row = VECTORS * FIELDS; /* one more row marks the strips that are stored */
    uint turn = j->own.first_turn, idle_turns = 0;
    bool is_fresh = j->launch.is_fresh;
    /* An instrumented GPU build may not leave early, because count_waiting() has barriers. */
    const bool stays = COUNT_ISSUED && !CPU_SHAPE;

    for (uint taken = 0; taken < j->own.turns_now && (idle_turns < j->own.turns || stays);
         taken++) {
        const uint column = turn * items + item;
        const uint first = column * LANES;
        global word *is_stored = (global word *)(j->saved + stored_row * j->launch.stride) + column;
        idle_turns++;
        if (first < j->launch.pixels && (is_fresh || !*is_stored)) {
            orbits strip[VECTORS];
            if (is_fresh)
                start_strip(strip, first, j->launch.first_pass, j);
            else
                load_strip(strip, column, j);
            if (!is_fresh || any_running(strip, j))
                advance_lanes(strip, j->launch.batch, j);
            const bool runs_on = any_running(strip, j);
            *is_stored = !runs_on;
            if (runs_on) {
                save_strip(strip, column, j);
                idle_turns = 0;
            } else {
                store_strip(strip, first, j);
                j->finished += pixels_in_strip(first, j);
            }
        }
        count_waiting(j);
        if (++turn == j->own.turns) {
            turn = 0;
            is_fresh = false;
        }
    }
}

#include "runtime/entry.cl"
