/* Work stealing. Each work-group owns an equal share of the strips, and takes them through a
 * counter of its own. Once that share is gone, it helps itself to those of the other groups. */
#pragma escapade scratch_per_item 1

/* Returns the first pixel of a strip, or NO_PIXEL once every share has been found empty. */
INLINE uint take_strip(uint *empty_shares, const job *j) {
    const uint groups = (uint)get_num_groups(0), strips = (j->launch.pixels + LANES - 1) / LANES;
    const uint share = (strips + groups - 1) / groups;
    for (; *empty_shares < groups; ++*empty_shares) {
        const uint owner = ((uint)get_group_id(0) + *empty_shares) % groups;
        volatile global uint *taken = scratch_words(j) + owner;
        /* Looking first saves an atomic on each share that is known to be empty. */
        const uint place = *taken < share ? atomic_inc(taken) : share;
        if (place < share && owner * share + place < strips)
            return (owner * share + place) * LANES;
    }
    return NO_PIXEL;
}

INLINE void run_strategy(job *j, uint item, uint items, volatile local uint *shared) {
    orbits strip[VECTORS];
    uint first = j->launch.is_fresh ? NO_PIXEL : *saved_number(0, item, j);
    uint empty_shares = j->launch.is_fresh ? 0 : *saved_number(1, item, j);
    if (first != NO_PIXEL)
        load_strip(strip, item, j);

    while (has_budget(j)) {
        if (first == NO_PIXEL) {
            first = take_strip(&empty_shares, j);
            if (first == NO_PIXEL)
                break;
            start_strip(strip, first, j->launch.first_pass, j);
        } else if (any_running(strip, j)) {
            advance(strip, j);
        } else {
            finish_strip(strip, first, j);
            first = NO_PIXEL;
        }
    }

    *saved_number(0, item, j) = first;
    *saved_number(1, item, j) = empty_shares;
    if (first != NO_PIXEL)
        save_strip(strip, item, j);
}
