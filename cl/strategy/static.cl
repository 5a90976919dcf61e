/* Static assignment, as a baseline. Work-item i takes the strips i, i + items, i + 2 * items and so
 * on, and keeps each until its slowest lane ends. It needs no counter and no barrier. */

#include "strategy/user.cl"

INLINE void run_strategy(job *j, uint item, uint items, volatile local uint *shared) {
    orbits strip[VECTORS];
    uint first = j->launch.is_fresh ? item * LANES : *saved_number(0, item, j);
    bool runs_on = !j->launch.is_fresh && *saved_number(1, item, j);
    if (runs_on)
        load_strip(strip, item, j);

    for (bool has_strip = true; has_strip && has_budget(j);) {
        has_strip = first < j->launch.pixels;
        if (has_strip) {
            if (!runs_on)
                start_strip(strip, first, j->launch.first_pass, j);
            for (runs_on = any_running(strip, j); runs_on && has_budget(j);
                 runs_on = any_running(strip, j))
                advance(strip, j);
            if (!runs_on) {
                finish_strip(strip, first, j);
                first += items * LANES;
            }
        }
#if COUNT_ISSUED
        /* Counting has barriers, so here the whole group must repeat the loop together. */
        count_waiting(j);
        const uint most_spent = group_max(has_strip ? j->spent : 0, shared);
        has_strip = most_spent != 0;
        j->spent = max(j->spent, most_spent);
#endif
    }

    *saved_number(0, item, j) = first;
    *saved_number(1, item, j) = runs_on;
    if (runs_on)
        save_strip(strip, item, j);
}

#include "runtime/entry.cl"
