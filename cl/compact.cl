/* Long vectors with compaction. Each pass reads the pixels that are still running from one table in
 * global memory, and packs its survivors densely into another, so no later pass meets a gap. A
 * launch is some turns of one pass. */

#include "group.cl"
#include "storage.cl"

/* Appends a vector's running lanes to the target table at `*slot`, and stores the others. */
INLINE void pack_or_store(const orbits *o, uint *slot, job *j) {
    const vmask running = is_running(o, j), ended = !running & (o->pixel < j->launch.pixels);
    global word *table = (global word *)(j->saved + j->launch.target * j->launch.stride);
    const uint row_words = j->launch.stride * WIDTH;
    if (!any_lane(!running)) {
        EACH_INDEX (field, FIELDS)
            STORE_VECTOR(((const vword *)o)[field], table + field * row_words + *slot);
        *slot += WIDTH;
        return;
    }
    if (any_lane(ended))
        scatter_results(o, ended, j);
    MASK runs[WIDTH], ends[WIDTH];
    STORE_VECTOR(running, runs);
    STORE_VECTOR(ended, ends);
    KEEP_LOOP
    for (uint lane = 0; lane < WIDTH; lane++) {
        j->finished += ends[lane] != 0;
        if (WIDTH > 1 && runs[lane]) {
            EACH_INDEX (field, FIELDS)
                table[field * row_words + *slot] = ((const word *)o)[field * WIDTH + lane];
            ++*slot;
        }
    }
}

INLINE void load_survivors(orbits strip[VECTORS], uint first, const job *j) {
    EACH_VECTOR_IN_TURN (v) {
        /* Past the last survivor lies old data, or none. */
        const uint at = first + v * WIDTH;
        const vmask is_real = CONVERT(WORD, at + lane_numbers()) < j->launch.survivors;
        const orbits loaded = load_orbits(j->launch.source, at / WIDTH, j);
        EACH_INDEX (field, FIELDS)
            ((vword *)&strip[v])[field] = is_real ? ((const vword *)&loaded)[field] : (vword)0;
        strip[v].pixel = is_real ? loaded.pixel : (vword)NO_PIXEL;
    }
}

INLINE void run_strategy(job *j, uint item, uint items, volatile local uint *shared) {
    for (uint turn = j->launch.first_turn; turn < j->launch.turns; turn++) {
        const uint first = (turn * items + item) * LANES;
        const bool has_strip = first < j->launch.survivors;
        orbits strip[VECTORS];
        uint survivors = 0;
        if (has_strip) {
            if (j->launch.is_fresh)
                start_strip(strip, first, j->launch.first_pass, j);
            else
                load_survivors(strip, first, j);
            for (uint round = 0; round < j->launch.rounds && any_running(strip, j); round++)
                advance_strip(strip, j);
            survivors = count_lanes(running_lanes(strip, j));
        }
        uint slot = reserve(&j->counters->packed, survivors, shared) - j->launch.packed_before;
        if (has_strip)
            EACH_VECTOR_IN_TURN (v)
                pack_or_store(&strip[v], &slot, j);
    }
}

#include "entry.cl"
