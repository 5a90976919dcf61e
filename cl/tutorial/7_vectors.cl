/* Step 7: vectors, for a CPU.
 *
 * A GPU makes vectors of work-items by itself, but a CPU's driver cannot when their loops differ.
 * So here one work-item holds 16 lanes in a float16, and refills each lane by itself. On a GPU this
 * is a step back, as arrays that are indexed at run time cannot stay in registers. */

enum { LANES = 16, BATCH = 32 };

/* The count of an orbit that is at (x, y) after n iterations, by testing every step from there. */
uint replay(float x, float y, float2 c, uint n, uint max_iter) {
    for (; n < max_iter && fma(x, x, y * y) <= 65536.0f; n++) {
        const float t = fma(-y, y, c.x);
        y = fma(x + x, y, c.y);
        x = fma(x, x, t);
    }
    return fma(x, x, y * y) <= 65536.0f ? 0 : n;
}

kernel void mandelbrot(global const float2 *points, global uint *counts, uint first, uint end,
                       uint max_iter, volatile global uint *taken) {
    float x[LANES] = {0}, y[LANES] = {0}, cx[LANES] = {0}, cy[LANES] = {0};
    uint n[LANES] = {0}, pixel[LANES];
    for (uint lane = 0; lane < LANES; lane++)
        pixel[lane] = end; /* which stands for none */

    for (uint next = 0, last = 0, running = 1; running;) {
        /* z*z + c, on every lane at once */
        float16 vx = vload16(0, x), vy = vload16(0, y);
        for (uint i = 0; i < BATCH; i++) {
            const float16 t = fma(-vy, vy, vload16(0, cx));
            vy = fma(vx + vx, vy, vload16(0, cy));
            vx = fma(vx, vx, t);
        }
        const int16 goes_on = (fma(vx, vx, vy * vy) <= 65536.0f) &
                              (vload16(0, n) + BATCH < max_iter) & (vload16(0, pixel) < end);
        vstore16(goes_on ? vx : vload16(0, x), 0, x);
        vstore16(goes_on ? vy : vload16(0, y), 0, y);
        vstore16(goes_on ? vload16(0, n) + BATCH : vload16(0, n), 0, n);
        if (all(goes_on))
            continue;

        int stays[LANES];
        vstore16(goes_on, 0, stays);
        running = 0;
        for (uint lane = 0; lane < LANES; lane++) {
            if (!stays[lane]) {
                const float2 c = (float2)(cx[lane], cy[lane]);
                if (pixel[lane] < end)
                    counts[pixel[lane]] = replay(x[lane], y[lane], c, n[lane], max_iter);
                if (next == last) { /* Cores fight over the counter, so take a run at a time. */
                    next = first + atomic_add(taken, LANES);
                    last = next + LANES;
                }
                pixel[lane] = next++;
                cx[lane] = points[min(pixel[lane], end - 1)].x;
                cy[lane] = points[min(pixel[lane], end - 1)].y;
                x[lane] = y[lane] = n[lane] = 0;
            }
            running += pixel[lane] < end;
        }
    }
}
