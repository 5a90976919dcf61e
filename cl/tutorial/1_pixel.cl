/* Step 1: one pixel a work-item.
 *
 * This is the kernel that everybody writes first. A GPU runs 32 or 64 neighbouring work-items in
 * lockstep, as a warp, so each of them waits for the slowest pixel among them.
 *
 * Every kernel in this folder has the same job. For each pixel from `first` up to `end`, it takes
 * the point c from `points`, and stores in `counts` what reference.c would return. */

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
    const uint pixel = first + get_global_id(0);
    if (pixel >= end)
        return;

    const float2 c = points[pixel];
    float2 z = 0;
    uint n = 0;
    while (n < max_iter && is_bounded(z)) {
        z = square_and_add(z, c);
        n++;
    }
    counts[pixel] = is_bounded(z) ? 0 : n;
}
