/* Step 6: rounds of several batches.
 *
 * On a GPU, a whole warp pays for a replay and a refill even if only one lane needs them. So a lane
 * that has ended now waits for the end of a round, and then all such lanes go together. */

/* z*z + c. Each rounding is spelled out, so every device gives the same bits. */
float2 square_and_add(float2 z, float2 c) {
    return (float2)(fma(z.x, z.x, fma(-z.y, z.y, c.x)), fma(z.x + z.x, z.y, c.y));
}

/* Whether |z| <= 256. It is false for an orbit that has overflowed, too. */
bool is_bounded(float2 z) {
    return fma(z.x, z.x, z.y * z.y) <= 65536.0f;
}

enum { BATCH = 16, BATCHES_A_ROUND = 8 };

float2 run_batch(float2 z, float2 c) {
    for (uint i = 0; i < BATCH; i++)
        z = square_and_add(z, c);
    return z;
}

/* The count of an orbit that is at z after n iterations, by testing every step from there. */
uint replay(float2 z, float2 c, uint n, uint max_iter) {
    while (n < max_iter && is_bounded(z)) {
        z = square_and_add(z, c);
        n++;
    }
    return is_bounded(z) ? 0 : n;
}

kernel void mandelbrot(global const float2 *points, global uint *counts, uint first, uint end,
                       uint max_iter, volatile global uint *taken) {
    uint pixel = first + atomic_inc(taken);
    float2 z = 0;
    uint n = 0;
    while (pixel < end) {
        const float2 c = points[pixel];
        bool goes_on = true;
        for (uint batch = 0; batch < BATCHES_A_ROUND && goes_on; batch++) {
            const float2 after = run_batch(z, c);
            goes_on = is_bounded(after) && n + BATCH < max_iter;
            z = goes_on ? after : z;
            n += goes_on ? BATCH : 0;
        }
        if (!goes_on) {
            counts[pixel] = replay(z, c, n, max_iter);
            pixel = first + atomic_inc(taken);
            z = 0;
            n = 0;
        }
    }
}
