/* The statistics of an orbit: its averages, and its distances from traps. */
#pragma once

#include "engine/reference/channels.h"
#include "engine/reference/params.h"

static inline orbit_statistics first_statistics(void) {
    orbit_statistics s;
    for (channel_id c = 0; c < NAMED_CHANNELS; c++)
        s.now[c] = s.before[c] = FIRST_STATISTIC;
    return s;
}

/* Clamps to the range that statistics allow, which also brings NaN into range. */
static inline float narrowed(double part) {
    return (float)fmin(fmax(part, -LARGEST_PART), LARGEST_PART);
}

static inline void update_statistics(orbit_statistics *s, channel_set channels,
                                     uint32_t stripe_density, point z, point w, point c) {
    const statistic_point at = {narrowed(z.x), narrowed(z.y), narrowed(w.x), narrowed(w.y),
                                narrowed(c.x), narrowed(c.y), stripe_density};
#define UPDATE(name, ...)                                                   \
    if (has_channel(channels, CHANNEL_##name)) {                            \
        s->before[CHANNEL_##name] = s->now[CHANNEL_##name];                 \
        s->now[CHANNEL_##name] = name##_update(s->now[CHANNEL_##name], at); \
    }
    ORBIT_CHANNELS(UPDATE)
#undef UPDATE
}

/* Ages the traps by the points that a BLA step has skipped. */
static inline void age_traps(orbit_statistics *s, uint32_t skipped) {
    const float growth = exp2f((float)MIN(skipped, TRAP_MEMORY - 1) * log2f(TRAP_GROWTH));
#define AGE(name, ...) \
    s->now[CHANNEL_##name] = fminf(s->now[CHANNEL_##name] * growth, LARGEST_TRAP);
    TRAP_CHANNELS(AGE)
#undef AGE
}

/* Blends each statistic's last two values. `share` is the weight of the value with the latest
 * point. */
static inline void blend_statistics(const orbit_statistics *s, channel_set channels, float share,
                                    pixel_result *result) {
    for (channel_id c = 0; c < NAMED_CHANNELS; c++)
        if (has_channel(channels, c))
            result->channels[c] = s->before[c] + (s->now[c] - s->before[c]) * share;
}
