/* cl/color/coloring.h, as the host compiles it. */
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

#define PAINT_FUNCTION static inline __attribute__((always_inline))
#define PAINT_TABLE

PAINT_FUNCTION uint32_t bits_of(float x) {
    uint32_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

PAINT_FUNCTION float float_of(uint32_t bits) {
    float x = 0;
    memcpy(&x, &bits, sizeof x);
    return x;
}

PAINT_FUNCTION float quotient(float a, float b) {
    return a / b;
}

PAINT_FUNCTION float root(float x) {
    return sqrtf(x);
}

#include "color/coloring.h"
