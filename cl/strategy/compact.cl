/* Long vectors with compaction. Each pass reads the pixels that are still running from one table in
 * global memory, and packs its survivors densely into another, so no later pass meets a gap. In a
 * turn, each work-item takes one strip. A launch runs some of the turns of one pass. */

#include "strategy/compact.h"
#define STRATEGY_ARGS compact_args

#include "runtime/group.cl"
#include "runtime/storage.cl"

/* Appends a vector's running lanes to the target table at `*slot`, and stores the results of the
 * lanes that have ended. */
INLINE void pack_or_store(const orbits *o, uint *slot, job *j) {
    const vmask running = is_running(o, j);
    const word runs = lane_bits(running), ends = lane_bits(o->pixel < j->launch.pixels) & ~runs;
    global word *table = (global word *)(j->saved + j->own.target * j->launch.stride);
    const uint row_words = j->launch.stride * WIDTH;
    if (popcount(runs) == WIDTH) {
        EACH_INDEX (field, FIELDS)
            STORE_VECTOR(((const vword *)o)[field], table + field * row_words + *slot);
        *slot += WIDTH;
        return;
    }
    if (ends)
        scatter(results_of(o, j), CONVERT(uint, running ? (vword)NO_PIXEL : o->pixel), j);
    j->finished += (uint)popcount(ends);
#if WIDTH > 1
    KEEP_LOOP
    for (word rest = runs; rest; rest &= rest - 1, ++*slot)
        EACH_INDEX (field, FIELDS)
            table[field * row_words + *slot] = ((const word *)o)[field * WIDTH + lowest_bit(rest)];
#endif
}

INLINE void load_survivors(orbits *strip, uint first, const job *j) {
    EACH_VECTOR_IN_TURN (v) {
        /* Beyond the last survivor, the table holds stale or uninitialised data. */
        const uint at = first + v * WIDTH;
        const vmask is_real = CONVERT(WORD, at + lane_numbers()) < j->own.survivors;
        const orbits loaded = load_orbits(j->own.source, at / WIDTH, j);
        EACH_INDEX (field, FIELDS)
            ((vword *)&strip[v])[field] = is_real ? ((const vword *)&loaded)[field] : (vword)0;
        strip[v].pixel = is_real ? loaded.pixel : (vword)NO_PIXEL;
    }
}

INLINE void run_strategy(job *j, uint item, uint items, volatile local uint *shared) {
    for (uint turn = j->own.first_turn; turn < j->own.end_turn; turn++) {
        const uint first = (turn * items + item) * LANES;
        const bool has_strip = first < j->own.survivors;
        orbits strip[VECTORS];
        uint survivors = 0;
        if (has_strip) {
            if (j->launch.is_fresh)
                start_strip(strip, first, j->launch.first_pass, j);
            else
                load_survivors(strip, first, j);
            /* The GPU shape runs all the batches as one round, and so replays only once. */
            const uint rounds = CPU_SHAPE ? j->own.batches : 1;
            for (uint round = 0; round < rounds && any_running(strip, j); round++)
                advance_lanes(strip, j->own.batches * j->launch.batch, j);
            survivors = count_lanes(running_lanes(strip, j));
        }
        count_waiting(j);
        uint slot = reserve(&j->counters->cursor, survivors, shared) - j->own.packed_before;
        if (has_strip)
            EACH_VECTOR_IN_TURN (v)
                pack_or_store(&strip[v], &slot, j);
    }
}

#include "runtime/entry.cl"
