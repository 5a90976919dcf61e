/* The statistics of an orbit that the channels call for: averages, and distances from traps. Each
 * is kept with and without the latest point, so that it can be blended across a band of counts. */

/* Floats, each in a word. */
typedef struct {
    vword now, before;
} statistic;

/* Not popcount(), which some compilers do not fold, so that the array would stay in memory. */
INLINE uint statistic_index(channel_id channel) {
    uint index = 0;
    EACH_INDEX (earlier, CHANNEL_COUNT)
        index += earlier < channel && STATISTIC_CHANNELS >> earlier & 1;
    return index;
}

INLINE vword word_of(vfloat value) {
    return CONVERT(WORD, AS(uint, value));
}

INLINE vfloat float_in(vword bits) {
    return AS(float, CONVERT(uint, bits));
}

/* fmax() also takes NaN into range. */
INLINE vfloat narrowed(vreal part) {
    return fmin(fmax(CONVERT(float, part), -LARGEST_PART), LARGEST_PART);
}

INLINE void start_statistics(statistic all[STATISTICS]) {
    EACH_INDEX (i, STATISTICS)
        all[i] = (statistic){word_of(FIRST_STATISTIC), word_of(FIRST_STATISTIC)};
}

INLINE void update_statistics(statistic next[STATISTICS], const statistic last[STATISTICS],
                              vcomplex z, vcomplex c) {
    const statistic_point at = {narrowed(z.x),       narrowed(z.y), narrowed(z.x - c.x),
                                narrowed(z.y - c.y), narrowed(c.x), narrowed(c.y)};
#define UPDATE(name, source, mirrored, comparison, tolerance)                                  \
    if (STATISTIC_CHANNELS >> CHANNEL_##name & 1) {                                            \
        const uint i = statistic_index(CHANNEL_##name);                                        \
        next[i] = (statistic){word_of(name##_update(float_in(last[i].now), at)), last[i].now}; \
    }
    ORBIT_CHANNELS(UPDATE)
}

/* `share` is 1 for an orbit that has only just passed the bailout, and 0 for one that only just
 * failed to a step earlier. */
INLINE vfloat blended_statistic(const statistic all[STATISTICS], channel_id channel, vfloat share) {
    const statistic own = all[statistic_index(channel)];
    return float_in(own.before) + (float_in(own.now) - float_in(own.before)) * share;
}
