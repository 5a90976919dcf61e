/* Step 4: short vectors with replenishment, by persistent work-items.
 *
 * A work-item stays until the picture is done. When its pixel ends, it stores the count and takes
 * the next pixel from an atomic counter, which starts at 0. The inner loop is now a short round, so
 * a lane waits only for the end of that round, and not for the slowest pixel of its warp. */

/* z*z + c. Each rounding is spelled out, so every device gives the same bits. */
float2 square_and_add(float2 z, float2 c) {
    return (float2)(fma(z.x, z.x, fma(-z.y, z.y, c.x)), fma(z.x + z.x, z.y, c.y));
}

/* Whether |z| <= 256. It is false for an orbit that has overflowed, too. */
bool is_bounded(float2 z) {
    return fma(z.x, z.x, z.y * z.y) <= 65536.0f;
}

enum { ROUND = 64 };

kernel void mandelbrot(global const float2 *points, global uint *counts, uint first, uint end,
                       uint max_iter, volatile global uint *taken) {
    uint pixel = first + atomic_inc(taken);
    float2 z = 0;
    uint n = 0;
    while (pixel < end) {
        const float2 c = points[pixel];
        const uint until = min(n + ROUND, max_iter);
        while (n < until && is_bounded(z)) {
            z = square_and_add(z, c);
            n++;
        }
        if (n == max_iter || !is_bounded(z)) {
            counts[pixel] = is_bounded(z) ? 0 : n;
            pixel = first + atomic_inc(taken);
            z = 0;
            n = 0;
        }
    }
}
