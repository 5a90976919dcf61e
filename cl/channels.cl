/* Each channel in channel_table.h. host/scalar/channels.h has their definitions. */

/* An orbit's first z beyond the bailout. What no wanted channel reads is never computed. */
typedef struct {
    vfloat x, y; /* over any positive number that keeps them in range */
    vfloat log_modulus;
    vfloat distance_over_log; /* |z| over the length of its gradient; 0 without a derivative */
} escape_point;

INLINE vfloat distance_channel(escape_point z) {
    const vfloat distance = z.distance_over_log * z.log_modulus;
    return (z.log_modulus > 0.0f) & (distance > 0.0f) ? min(distance, FLT_MAX) : (vfloat)0;
}

INLINE vfloat angle_channel(escape_point z) {
    return isfinite(z.x + z.y) ? atan2(z.y, z.x) : (vfloat)0;
}
