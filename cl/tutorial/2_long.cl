/* Step 2: long vectors.
 *
 * The whole picture is one vector, and every z lives in global memory. Each launch is a pass that
 * takes all of them from iteration `done` to iteration `until`. A mask leaves out the pixels that
 * have escaped, but each pass still has to visit them, and the others go through memory. */

/* z*z + c. Each rounding is spelled out, so every device gives the same bits. */
float2 square_and_add(float2 z, float2 c) {
    return (float2)(fma(z.x, z.x, fma(-z.y, z.y, c.x)), fma(z.x + z.x, z.y, c.y));
}

/* Whether |z| <= 256. It is false for an orbit that has overflowed, too. */
bool is_bounded(float2 z) {
    return fma(z.x, z.x, z.y * z.y) <= 65536.0f;
}

kernel void mandelbrot(global const float2 *points, global uint *counts, uint first, uint end,
                       uint max_iter, global float2 *orbits, uint done, uint until) {
    const uint pixel = first + get_global_id(0);
    if (pixel >= end)
        return;

    const bool is_first_pass = done == 0;
    if (!is_first_pass && counts[pixel] != 0) /* the mask */
        return;

    const float2 c = points[pixel];
    float2 z = is_first_pass ? (float2)0 : orbits[pixel];
    uint n = done;
    while (n < min(until, max_iter) && is_bounded(z)) {
        z = square_and_add(z, c);
        n++;
    }
    orbits[pixel] = z;
    counts[pixel] = is_bounded(z) ? 0 : n;
}
