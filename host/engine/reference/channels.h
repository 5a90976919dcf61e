/* The definition of each channel in cl/abi/channel_table.h. */
#pragma once

#include "abi/abi.h"

#include <float.h>
#include <math.h>

/* An orbit's first z beyond the bailout. */
typedef struct {
    double x, y;
    double log_modulus;         /* A channel sees it with the step's smooth_shift() added. */
    double distance_over_log;   /* |z| over the length of its gradient; 0 without a derivative */
    double rightwards, upwards; /* that gradient in the image's axes, at any positive scale */
} escape_point;

/* The distance to the set, in pixels. It has no meaning inside the unit circle. */
static inline float distance_channel(escape_point z) {
    const double distance = z.distance_over_log * z.log_modulus;
    return z.log_modulus > 0 && distance > 0 ? (float)fmin(distance, FLT_MAX) : 0;
}

/* The argument of z, in radians from -pi to pi; 0 if z has overflowed. */
static inline float angle_channel(escape_point z) {
    return isfinite(z.x) && isfinite(z.y) ? (float)atan2(z.y, z.x) : 0;
}

/* The direction away from the set, in radians anticlockwise from the image's right; 0 if that is
 * not known. */
static inline float direction_channel(escape_point z) {
    const double size = fabs(z.rightwards) + fabs(z.upwards);
    return isfinite(size) && size > 0 ? (float)atan2(z.upwards, z.rightwards) : 0;
}

/* A point z = w + c of an orbit. Statistics take in z_2 and all later ones. */
typedef struct {
    float x, y, wx, wy, cx, cy;
    uint32_t stripe_density;
} statistic_point;

static inline float length_of(float x, float y) {
    return sqrtf(fmaxf(x * x + y * y, LEAST_NORM));
}

static inline float averaged(float average, float term) {
    return average + (term - average) * NEWEST_WEIGHT;
}

static inline float trapped(float least, float distance) {
    return fminf(fminf(least * TRAP_GROWTH, fmaxf(distance, LEAST_TRAP)), LARGEST_TRAP);
}

/* The average of (1 + sin(density * arg z)) / 2, by Chebyshev's recurrence. */
static inline float stripe_update(float average, statistic_point z) {
    const float sine = z.y / length_of(z.x, z.y), square = sine * sine;
    if (z.stripe_density == USUAL_STRIPE_DENSITY)
        return averaged(average, 0.5F + sine * (2.5F + square * (8 * square - 10)));
    const float twice_cosine = 2 * z.x / length_of(z.x, z.y);
    float now = sine, before = 0;
    for (uint32_t i = 1; i < z.stripe_density; i++) {
        const float next = twice_cosine * now - before;
        before = now;
        now = next;
    }
    return averaged(average, 0.5F + 0.5F * now);
}

/* The average of where |z| lies between ||w| - |c|| and |w| + |c|. `beyond` is |z| less the longer
 * of the two, in a form that does not cancel. */
static inline float triangle_update(float average, statistic_point z) {
    const float w = length_of(z.wx, z.wy), c = length_of(z.cx, z.cy), shorter = fminf(w, c);
    const float beyond =
        (2 * (z.wx * z.cx + z.wy * z.cy) + shorter * shorter) / (length_of(z.x, z.y) + fmaxf(w, c));
    return averaged(average, 0.5F + 0.5F * beyond / shorter);
}

/* The least distance from 0. */
static inline float point_trap_update(float least, statistic_point z) {
    return trapped(least, length_of(z.x, z.y));
}

/* The least distance from the two axes. */
static inline float cross_trap_update(float least, statistic_point z) {
    return trapped(least, fminf(fabsf(z.x), fabsf(z.y)));
}

/* The least distance from the unit circle. */
static inline float circle_trap_update(float least, statistic_point z) {
    return trapped(least, fabsf(length_of(z.x, z.y) - 1));
}
