/* The statistics of an orbit that the channels call for: averages, and distances from traps. Each
 * is kept with and without the latest point, so that it can be blended across a band of counts. */

/* A statistic with and without the latest point. Each word holds the bits of a float. */
typedef struct {
    vword now, before;
} statistic;

INLINE statistic choose_statistic(vmask mask, statistic yes, statistic no) {
    return (statistic){mask ? yes.now : no.now, mask ? yes.before : no.before};
}

INLINE vword word_of(vfloat value) {
    return CONVERT(WORD, AS(uint, value));
}

INLINE vfloat float_in(vword bits) {
    return AS(float, CONVERT(uint, bits));
}

/* Converts to float and clamps. fmax() also brings NaN into range. */
INLINE vfloat narrowed(vreal part) {
    return fmin(fmax(CONVERT(float, part), -LARGEST_PART), LARGEST_PART);
}

INLINE void start_statistics(statistic *all, float before) {
    EACH_INDEX (i, STATISTICS)
        all[i] = (statistic){word_of(FIRST_STATISTIC), word_of(before)};
}

/* z - c cancels after a high power, so with pairs of floats the low parts are included. */
INLINE vfloat narrowed_difference(number z, number c) {
    return narrowed(PAIRS ? (HIGH(z) - HIGH(c)) + (LOW(z) - LOW(c)) : HIGH(z) - HIGH(c));
}

INLINE void update_statistics(statistic *next, const statistic *last, significands z,
                              significands c) {
    const statistic_point at = {narrowed(HIGH(z.x)),           narrowed(HIGH(z.y)),
                                narrowed_difference(z.x, c.x), narrowed_difference(z.y, c.y),
                                narrowed(HIGH(c.x)),           narrowed(HIGH(c.y))};
#define UPDATE(name, source, mirrored, comparison, tolerance)                                  \
    if (STATISTIC_CHANNELS >> CHANNEL_##name & 1) {                                            \
        const uint i = index_among(STATISTIC_CHANNELS, CHANNEL_##name);                        \
        next[i] = (statistic){word_of(name##_update(float_in(last[i].now), at)), last[i].now}; \
    }
    ORBIT_CHANNELS(UPDATE)
}

/* Updates the statistics with the point z at which a BLA step of `length` iterations has landed.
 * The points that the step skipped are unknown, so they only age the traps. */
INLINE void update_after_skipping(statistic *all, vword length, significands z, significands c) {
    const vfloat skipped =
        CONVERT(float, CONVERT(uint, clamp(length, (word)1, (word)TRAP_MEMORY)) - 1);
    const vfloat growth = exp2(skipped * log2(TRAP_GROWTH));
    statistic aged[STATISTICS], next[STATISTICS];
    EACH_INDEX (i, STATISTICS)
        aged[i] = all[i];
#define AGE(name, source, mirrored, comparison, tolerance)                        \
    if (STATISTIC_CHANNELS >> CHANNEL_##name & 1) {                               \
        const uint i = index_among(STATISTIC_CHANNELS, CHANNEL_##name);           \
        aged[i].now = word_of(fmin(float_in(all[i].now) * growth, LARGEST_TRAP)); \
    }
    TRAP_CHANNELS(AGE)
    update_statistics(next, aged, z, c);
    const vmask is_first = (all[0].before == word_of(UNSTARTED_STATISTIC)) & (length == 1);
    EACH_INDEX (i, STATISTICS) {
        const statistic started = {all[i].now, all[i].now};
        all[i] =
            choose_statistic(length != 0, choose_statistic(is_first, started, next[i]), all[i]);
    }
}

/* A statistic as one plane of a hand-over, and back. */
INLINE vulong packed_statistic(statistic s) {
    return CONVERT(ulong, s.now) | CONVERT(ulong, s.before) << 32;
}

INLINE statistic unpacked_statistic(vulong plane) {
    return (statistic){CONVERT(WORD, plane & UINT_MAX), CONVERT(WORD, plane >> 32)};
}

/* Blends a statistic's last two values. `share` is 1 for an orbit that has only just passed the
 * bailout, and 0 for one that only just failed to pass it a step earlier. */
INLINE vfloat blended_statistic(const statistic *all, channel_id channel, vfloat share) {
    const statistic own = all[index_among(STATISTIC_CHANNELS, channel)];
    return float_in(own.before) + (float_in(own.now) - float_in(own.before)) * share;
}
