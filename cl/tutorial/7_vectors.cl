/* Step 7: vectors, for a CPU.
 *
 * A GPU makes vectors of work-items by itself, but a CPU's driver cannot when their loops differ.
 * So here one work-item holds 16 lanes. It iterates them together, and refills them one by one. On
 * a GPU this is a step back, as arrays that are indexed at run time cannot stay in registers. */

enum { LANES = 16, BATCH = 32 };

/* Each can be seen as one vector, or lane by lane. */
typedef union {
    float16 all;
    float at[LANES];
} floats;
typedef union {
    uint16 all;
    uint at[LANES];
} uints;

/* The count of an orbit that is at (x, y) after n iterations, by testing every step from there. */
uint replay(float x, float y, float cx, float cy, uint n, uint max_iter) {
    for (; n < max_iter && fma(x, x, y * y) <= 65536.0f; n++) {
        const float t = fma(-y, y, cx);
        y = fma(x + x, y, cy);
        x = fma(x, x, t);
    }
    return fma(x, x, y * y) <= 65536.0f ? 0 : n;
}

kernel void mandelbrot(global const float2 *points, global uint *counts, uint first, uint end,
                       uint max_iter, volatile global uint *taken) {
    floats x = {(float16)0}, y = x, cx = x, cy = x;
    uints n = {(uint16)0}, pixel = {(uint16)end}; /* From `end` on, a lane has no pixel. */
    do {
        /* A batch of z*z + c, on every lane at once. */
        float16 vx = x.all, vy = y.all;
        for (uint i = 0; i < BATCH; i++) {
            const float16 t = fma(-vy, vy, cx.all);
            vy = fma(vx + vx, vy, cy.all);
            vx = fma(vx, vx, t);
        }
        /* A lane that has ended keeps its z from before the batch, for the replay. */
        const int16 goes_on =
            (fma(vx, vx, vy * vy) <= 65536.0f) & (n.all + BATCH < max_iter) & (pixel.all < end);
        x.all = goes_on ? vx : x.all;
        y.all = goes_on ? vy : y.all;
        n.all = goes_on ? n.all + BATCH : n.all;
        if (all(goes_on))
            continue;

        const uints keeps_pixel = {as_uint16(goes_on)};
        for (uint i = 0; i < LANES; i++) {
            if (keeps_pixel.at[i])
                continue;
            if (pixel.at[i] < end)
                counts[pixel.at[i]] =
                    replay(x.at[i], y.at[i], cx.at[i], cy.at[i], n.at[i], max_iter);
            pixel.at[i] = first + atomic_inc(taken);
            const float2 c = pixel.at[i] < end ? points[pixel.at[i]] : (float2)0;
            cx.at[i] = c.x;
            cy.at[i] = c.y;
            x.at[i] = y.at[i] = n.at[i] = 0;
        }
    } while (!all(pixel.all >= end));
}
