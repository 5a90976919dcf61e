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

void explain_gap(const result *faster, const result *slower, buffer *out) {
    double more[TIME_PARTS];
    time_part largest = TIME_IDLE_LANES;
    for (time_part part = TIME_IDLE_LANES; part < TIME_PARTS; part++) {
        more[part] = 1e3 * (slower->time_split[part] - faster->time_split[part]);
        largest = more[part] > more[largest] ? part : largest;
    }
    if (!(more[largest] > 0))
        return;
    buffer_printf(out, " Of the %.3g ms by which %s is behind, %.3g are lost to %s",
                  1e3 * (slower->timing.wall.value - faster->timing.wall.value), slower->strategy,
                  more[largest], time_part_name(largest));
    if (largest == TIME_IDLE_LANES)
        buffer_printf(out, ": its lanes do useful work %.0f%% of the time, against %.0f%%",
                      100 * lane_share(slower), 100 * lane_share(faster));
    else if (largest == TIME_OVERHEAD && slower->goes_through_memory &&
             !faster->goes_through_memory)
        buffer_printf(out, ", as it takes every orbit through memory");
    buffer_printf(out, ".");
}
