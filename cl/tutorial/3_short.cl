/* Step 3: short vectors.
 *
 * There are only as many work-items as the device can hold, and the picture is cut into strips of
 * that many pixels. A strip stays in registers until it is done, so no z goes through memory. But a
 * lane whose pixel has escaped stands idle until the slowest lane of its warp leaves the inner
 * loop. */

/* z*z + c. Each rounding is spelled out, so every device gives the same bits. */
float2 square_and_add(float2 z, float2 c) {
    return (float2)(fma(z.x, z.x, fma(-z.y, z.y, c.x)), fma(z.x + z.x, z.y, c.y));
}

/* Whether |z| <= 256. It is false for an orbit that has overflowed, too. */
bool is_bounded(float2 z) {
    return fma(z.x, z.x, z.y * z.y) <= 65536.0f;
}

kernel void mandelbrot(global const float2 *points, global uint *counts, uint first, uint end,
                       uint max_iter) {
    const uint strip_length = get_global_size(0);
    for (uint pixel = first + get_global_id(0); pixel < end; pixel += strip_length) {
        const float2 c = points[pixel];
        float2 z = 0;
        uint n = 0;
        while (n < max_iter && is_bounded(z)) {
            z = square_and_add(z, c);
            n++;
        }
        counts[pixel] = is_bounded(z) ? 0 : n;
    }
}
