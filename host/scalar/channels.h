/* The definition of each channel in cl/channel_table.h. */
#pragma once

#include <float.h>
#include <math.h>

/* An orbit's first z beyond the bailout. */
typedef struct {
    double x, y;
    double log_modulus;
    double distance_over_log; /* |z| over the length of its gradient; 0 without a derivative */
} escape_point;

/* To the set, in pixels. It has no meaning inside the unit circle. */
static inline float distance_channel(escape_point z) {
    const double distance = z.distance_over_log * z.log_modulus;
    return z.log_modulus > 0 && distance > 0 ? (float)fmin(distance, FLT_MAX) : 0;
}

/* Of z, in radians from -pi to pi; 0 if z has overflowed. */
static inline float angle_channel(escape_point z) {
    return isfinite(z.x) && isfinite(z.y) ? (float)atan2(z.y, z.x) : 0;
}
