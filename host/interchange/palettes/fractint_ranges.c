#include "interchange/palettes/fractint_ranges.h"

#include <math.h>

enum { COLORS = 256, LAST_TABLED_VERSION = 1920, LONGEST_TABLE = 32767 };

/* The counts up to this one all take the first entry. */
static double floor_of(const fractint_counts *c, double longest) {
    const double size = fabs(c->logmap);
    return size > 1 ? fmin(size, longest - 1) : 0;
}

/* The entry for Fractint's count k, in the versions that work it out for each count. */
static double entry_of(const fractint_counts *c, double k) {
    const double low = floor_of(c, c->max_iter), span_of_counts = c->max_iter - low;
    if (c->logmap == -1)
        return floor((COLORS - 1) / log(c->max_iter) * log(k)) + 1;
    if (c->logmap < 0) {
        const double rate = (COLORS - 2) / sqrt(span_of_counts);
        if (k <= low)
            return 1;
        return k - low <= floor(rate * rate) ? k - low + 1 : floor(rate * sqrt(k - low)) + 1;
    }
    const double rate = (COLORS - (low > 0 ? 2 : 1)) / log(span_of_counts);
    if (k <= low + 1)
        return 1;
    /* No entry is passed over: they go one to a count until the logarithm catches up. */
    if ((k - low) / log(k - low) <= rate)
        return k - low + (low > 0 && c->version < 2002);
    return floor(rate * log(k - low)) + 1;
}

/* The last of Fractint's counts that takes `entry` or an earlier one. */
static double last_count(const fractint_counts *c, uint32_t entry, double previous) {
    if (c->version > LAST_TABLED_VERSION) {
        double low = previous;
        for (double high = c->max_iter; low < high;) {
            const double middle = ceil((low + high) / 2);
            if (entry_of(c, middle) <= entry)
                low = middle;
            else
                high = middle - 1;
        }
        return low;
    }
    const double size = fmin(c->max_iter, LONGEST_TABLE), low = floor_of(c, size);
    if (low > 0 && entry == 1)
        return low;
    const double n = entry - (low > 0), steps = COLORS - (low > 0 ? 2 : 1);
    const double root = n * sqrt(size - low) / (COLORS - 2);
    const double reach = c->logmap < -1 ? root * root : exp(n * log(size - low) / steps);
    const double last = floor(reach) + low;
    return c->logmap == -1 ? last : fmax(last, previous + 1);
}

bool set_fractint_ranges(reading *r, const fractint_counts *counts) {
    if (counts->logmap == 0 || counts->max_iter < 3)
        return !counts->lag || set_found(r, NULL, OPT_RANGES, "%u", 1 + counts->lag);
    buffer list = {0};
    double last = 0;
    for (uint32_t entry = 1; entry < COLORS && last < counts->max_iter; entry++) {
        last = entry + 1 < COLORS ? last_count(counts, entry, last) : counts->max_iter;
        buffer_printf(&list, "%s%.0f", entry > 1 ? "," : "", fmin(last + counts->lag, UINT32_MAX));
    }
    bool ok = buffer_is_whole(&list, r->why);
    ok = ok && set_found(r, NULL, OPT_RANGES, "%s", list.data);
    buffer_free(&list);
    return ok;
}
