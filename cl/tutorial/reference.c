/* The scalar reference: what every kernel in this folder must give, at every pixel. It is also
 * what `--precision f32` means for z*z + c, at the usual bailout of 256. */
#include "reference.h"

#include <math.h>

uint32_t reference_count(float cx, float cy, uint32_t max_iter) {
    float x = 0, y = 0;
    for (uint32_t n = 1; n <= max_iter; n++) {
        /* z = z*z + c. Each rounding is spelled out, so every device can give the same bits. */
        const float t = fmaf(-y, y, cx);
        y = fmaf(x + x, y, cy);
        x = fmaf(x, x, t);
        if (!(fmaf(x, x, y * y) <= 65536.0F))
            return n;
    }
    return 0;
}
