/* Short vectors. A work-group keeps a strip of pixels in private memory until its slowest lane
 * ends, or the launch does, and only then takes the next. */

#define STRATEGY_ARGS uint /* steps in a round */

#include "runtime/group.cl"
#include "runtime/storage.cl"

INLINE void run_strategy(job *j, uint item, uint items, volatile local uint *shared) {
    global word *saved_first =
        (global word *)(j->saved + VECTORS * FIELDS * j->launch.stride) + item;

    orbits strip[VECTORS];
    /* The first pixel of this work-item's strip. It is NO_PIXEL when a strip is needed, and past
     * the band's end once there are no more. */
    uint first = j->launch.is_fresh ? NO_PIXEL : (uint)*saved_first;
    if (first < j->launch.pixels)
        load_strip(strip, item, j);

    /* The whole group repeats this loop together, as its work-items agree on `spent` and
     * `has_pixels`. */
    for (bool has_pixels = true; has_pixels && has_budget(j);) {
        const bool needs_strip = first == NO_PIXEL;
        const uint taken = reserve(&j->counters->cursor, needs_strip ? LANES : 0, shared);
        first = needs_strip ? taken : first;
        const bool had_strip = first < j->launch.pixels;
        if (had_strip) {
            if (needs_strip)
                start_strip(strip, first, j->launch.first_pass, j);
            bool runs_on = any_running(strip, j);
            for (; runs_on && has_budget(j); runs_on = any_running(strip, j))
                advance_lanes(strip, j->own, j);
            if (!runs_on) {
                store_strip(strip, first, j);
                j->finished += pixels_in_strip(first, j);
                first = NO_PIXEL;
            }
        }
        count_waiting(j);
        const uint most_spent = group_max(had_strip ? j->spent : 0, shared);
        has_pixels = most_spent != 0;
        j->spent = max(j->spent, most_spent);
    }

    *saved_first = first;
    if (first < j->launch.pixels)
        save_strip(strip, item, j);
}

#include "runtime/entry.cl"
