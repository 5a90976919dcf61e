/* The kernel's function for each channel in cl/abi/channel_table.h.
 * host/engine/reference/channels.h has their definitions. */

/* An orbit's first z beyond the bailout. The compiler drops any field that no wanted channel
 * reads. */
typedef struct {
    vfloat x, y;                /* scaled by any positive factor that keeps them in range */
    vfloat log_modulus;         /* A channel sees it with the step's smooth_shift added. */
    vfloat distance_over_log;   /* |z| over the length of its gradient; 0 without a derivative */
    vfloat rightwards, upwards; /* that gradient in the image's axes, at any positive scale */
} escape_point;

INLINE vfloat distance_channel(escape_point z) {
    const vfloat distance = z.distance_over_log * z.log_modulus;
    return ((z.log_modulus > 0.0f) & (distance > 0.0f)) ? min(distance, FLT_MAX) : (vfloat)0;
}

INLINE vfloat angle_channel(escape_point z) {
    return isfinite(z.x + z.y) ? atan2(z.y, z.x) : (vfloat)0;
}

INLINE vfloat direction_channel(escape_point z) {
    const vfloat size = fabs(z.rightwards) + fabs(z.upwards);
    return (isfinite(size) & (size > 0.0f)) ? atan2(z.upwards, z.rightwards) : (vfloat)0;
}

/* A point z = w + c of an orbit. */
typedef struct {
    vfloat x, y, wx, wy, cx, cy;
} statistic_point;

INLINE vfloat length_of(vfloat x, vfloat y) {
    return sqrt(fmax(x * x + y * y, LEAST_NORM));
}

INLINE vfloat averaged(vfloat average, vfloat term) {
    return average + (term - average) * NEWEST_WEIGHT;
}

INLINE vfloat trapped(vfloat least, vfloat distance) {
    return fmin(fmin(least * TRAP_GROWTH, fmax(distance, LEAST_TRAP)), LARGEST_TRAP);
}

INLINE vfloat stripe_update(vfloat average, statistic_point z) {
    const vfloat sine = z.y / length_of(z.x, z.y), square = sine * sine;
    if (STRIPE_DENSITY == USUAL_STRIPE_DENSITY)
        return averaged(average, 0.5f + sine * (2.5f + square * (8.0f * square - 10.0f)));
    const vfloat twice_cosine = 2.0f * z.x / length_of(z.x, z.y);
    vfloat now = sine, before = 0;
    EACH_INDEX (i, STRIPE_DENSITY - 1) {
        const vfloat next = twice_cosine * now - before;
        before = now;
        now = next;
    }
    return averaged(average, 0.5f + 0.5f * now);
}

INLINE vfloat triangle_update(vfloat average, statistic_point z) {
    const vfloat w = length_of(z.wx, z.wy), c = length_of(z.cx, z.cy), shorter = fmin(w, c);
    const vfloat beyond = (2.0f * (z.wx * z.cx + z.wy * z.cy) + shorter * shorter) /
                          (length_of(z.x, z.y) + fmax(w, c));
    return averaged(average, 0.5f + 0.5f * beyond / shorter);
}

INLINE vfloat point_trap_update(vfloat least, statistic_point z) {
    return trapped(least, length_of(z.x, z.y));
}

INLINE vfloat cross_trap_update(vfloat least, statistic_point z) {
    return trapped(least, fmin(fabs(z.x), fabs(z.y)));
}

INLINE vfloat circle_trap_update(vfloat least, statistic_point z) {
    return trapped(least, fabs(length_of(z.x, z.y) - 1.0f));
}
