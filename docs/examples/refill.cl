/* Refill by lane: the plainest form of replenishment. A lane whose pixel has ended takes another
 * from the counter, by itself. STEPS_A_REFILL is how long it may wait for that. */
#ifndef STEPS_A_REFILL
#define STEPS_A_REFILL 64
#endif

INLINE void run_strategy(job *j, uint item, uint items, volatile local uint *shared) {
    orbits strip[VECTORS];
    if (j->launch.is_fresh)
        empty_strip(strip);
    else
        load_strip(strip, item, j);

    for (bool has_pixels = true; has_budget(j);) {
        lane_set vacant = finish_lanes(strip, j);
        if (!has_pixels && count_lanes(vacant) == LANES)
            break;
        uint pixel = has_pixels && !is_empty(vacant) ? atomic_add(&j->counters->cursor, count_lanes(vacant)) : 0;
        for (; has_pixels && !is_empty(vacant); pixel++) {
            has_pixels = pixel < j->launch.pixels;
            if (has_pixels)
                start_lane(strip, pop_lane(&vacant), pixel, j);
        }
        advance_by(strip, STEPS_A_REFILL, j);
    }
    save_strip(strip, item, j);
}
