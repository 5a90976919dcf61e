/* Finding the period of the cycle that an orbit approaches. The points of a cycle lie closest
 * together just after the critical point, where they are as close as the pixels' own c, so that is
 * where they are compared. */
#pragma once

#include "fractal/grid.h"

#include <math.h>

/* What stands in for a pixel's size, where points are given one by one. */
#define POINT_SPACING 0x1p-16

typedef struct {
    double pixel; /* a pixel's size, in the same unit as the points */
    uint32_t step_count;
    point anchor;
    uint64_t anchored_at, window_end;
    double nearest; /* the least `size` seen in this window */
    bool has_settled;
} period_search;

/* Call this for each z_n, with `size` as its distance from the critical value. Returns the period,
 * or 0 to go on.
 *
 * An orbit that spirals in comes back close after several periods before it does so after one. So
 * it must first settle, by returning within a far tighter tolerance than the one that then measures
 * the period. */
static inline uint64_t seek_period(period_search *s, uint64_t n, point z, double size) {
    const double gap = fabs(z.x - s->anchor.x) + fabs(z.y - s->anchor.y);
    const bool returns = s->anchored_at && gap <= s->pixel / (s->has_settled ? 8 : 512) &&
                         (n - s->anchored_at) % s->step_count == 0;
    if (s->has_settled)
        return returns ? n - s->anchored_at : 0;
    if (n >= s->window_end) {
        s->window_end = n + n / 2;
        s->nearest = INFINITY;
    }
    if (returns || size < s->nearest) {
        s->anchor = z;
        s->anchored_at = n;
        s->nearest = size;
        s->has_settled = returns;
    }
    return 0;
}

/* Returns 1 in the main cardioid, 2 in the period-2 bulb, and 0 elsewhere. Orbits near the edges of
 * those two shapes settle too slowly to wait for. */
static inline uint32_t period_in_bulbs(point c) {
    const double from_cusp = hypot(c.x - 0.25, c.y);
    if (2 * from_cusp * from_cusp < from_cusp - c.x + 0.25)
        return 1;
    return hypot(c.x + 1, c.y) < 0.25 ? 2 : 0;
}
