#include "losses.h"

#include <math.h>

const char *time_part_name(time_part part) {
    static const char *const names[TIME_PARTS] = {[TIME_USEFUL] = "useful steps",
                                                  [TIME_IDLE_LANES] = "idle lanes",
                                                  [TIME_IDLE_UNITS] = "idle cores at the end",
                                                  [TIME_OVERHEAD] = "overhead"};
    return names[part];
}

/* A step is priced at the best rate that the device has shown, so that no overhead is negative. */
void split_times(result *rows, size_t count) {
    double rate = rows->limit;
    for (const result *r = rows; r < rows + count; r++)
        rate = fmax(rate, r->use.capacity / r->timing.wall.value);
    for (result *r = rows; r < rows + count; r++) {
        r->time_split[TIME_USEFUL] = r->use.useful / rate;
        r->time_split[TIME_IDLE_LANES] = (r->use.issued - r->use.useful) / rate;
        r->time_split[TIME_IDLE_UNITS] = (r->use.capacity - r->use.issued) / rate;
        const double rest = r->timing.wall.value - r->use.capacity / rate;
        r->time_split[TIME_OVERHEAD] = rest < 0 ? 0 : rest;
    }
}

static void name_loss(const result *faster, const result *slower, time_part part, buffer *out) {
    buffer_printf(out, " %.3g ms to %s",
                  1e3 * (slower->time_split[part] - faster->time_split[part]),
                  time_part_name(part));
    if (part == TIME_IDLE_LANES)
        buffer_printf(out, " (its lane use is %.0f%%, against %.0f%%)", 100 * lane_share(slower),
                      100 * lane_share(faster));
    else if (part == TIME_OVERHEAD && slower->goes_through_memory && !faster->goes_through_memory)
        buffer_printf(out, " (it takes every orbit through memory)");
}

/* Noise goes into the overhead, so the counted losses are named even where that is larger. */
void explain_gap(const result *faster, const result *slower, buffer *out) {
    const double gap = slower->timing.wall.value - faster->timing.wall.value;
    bool has_begun = false;
    for (time_part part = TIME_IDLE_LANES; part < TIME_PARTS; part++) {
        if (!(slower->time_split[part] - faster->time_split[part] > gap / 10))
            continue;
        if (has_begun)
            buffer_printf(out, ", and");
        else
            buffer_printf(out, " Against %s, %s loses", faster->strategy, slower->strategy);
        name_loss(faster, slower, part, out);
        has_begun = true;
    }
    buffer_printf(out, "%s", has_begun ? "." : "");
}
