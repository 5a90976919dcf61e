#include "support.h"

#include <math.h>

#define PICK(seed, array) (array)[random_below(seed, COUNT_OF(array))]

/* Anywhere, or where shortcuts and rounding are most at risk. */
static point random_centre(uint64_t *seed) {
    static const point marks[] = {
        {0.25, 0}, {-0.75, 0},        {-1.25, 0},   {-2, 0},
        {0, 1},    {-0.1226, 0.7449}, {-1.7549, 0}, {-0.743643887037151, 0.13182590420533}};
    const double angle = random_between(seed, 0, 2 * M_PI);
    switch (random_below(seed, 5)) {
    case 0: /* the cardioid's edge */
        return (point){cos(angle) / 2 - cos(2 * angle) / 4, sin(angle) / 2 - sin(2 * angle) / 4};
    case 1: /* the bulb's */
        return (point){cos(angle) / 4 - 1, sin(angle) / 4};
    case 2:
        return (point){random_between(seed, -2.2, 1), random_between(seed, -1.3, 1.3)};
    default:
        return PICK(seed, marks);
    }
}

void random_scene(uint64_t *seed, scene_limits limits, buffer *words) {
    static const char *const sizes[] = {"1x1",   "2x3",   "97x1",  "1x53",
                                        "13x17", "31x29", "64x16", "61x43"};
    static const uint32_t iterations[] = {1, 2, 7, 33, 64, 65, 100, 257, 1000, 3001};
    static const double final_bailouts[] = {2.5, 4, 10, 256},
                        any_bailouts[] = {0.3, 1, 1.5, 1.99, 2, 2, 3};
    const point centre = random_centre(seed);
    const double radius = random_below(seed, 2) ? random_between(seed, 0.2, 2)
                                                : exp(random_between(seed, log(limits.deepest), 0));
    buffer_printf(words, " re=%.17g im=%.17g radius=%.6g", centre.x, centre.y, radius);
    const char *size = PICK(seed, sizes);
    /* A row of square pixels is very wide, which fixed point would refuse. */
    if (!strcmp(size, "97x1"))
        buffer_printf(words, " transform=0.02,0,0,1");
    else if (!random_below(seed, 6))
        buffer_printf(words, " transform=1,%.3f,0,-0.8", random_between(seed, -1, 1));
    buffer_printf(words, " size=%s max-iter=%u", size, PICK(seed, iterations));
    buffer_printf(words, " bailout=%g",
                  limits.escape_is_final ? PICK(seed, final_bailouts) : PICK(seed, any_bailouts));
    if (!random_below(seed, 4))
        buffer_printf(words, " rotate=%.3f", random_between(seed, -180, 180));
    if (!random_below(seed, 3)) {
        const double modulus = random_between(seed, 0, limits.escape_is_final ? 2.3 : 3.5);
        const double angle = random_below(seed, 4) ? random_between(seed, 0, 2 * M_PI) : 0;
        buffer_printf(words, " julia=%.6f,%.6f", -modulus * cos(angle), modulus * sin(angle));
    }
}
