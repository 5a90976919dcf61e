/* Complex numbers with exponents of their own, for the deep arithmetics. */
#pragma once

#include "engine/reference/number.h"

/* value * 2^exponent */
typedef struct {
    significands value;
    int32_t exponent;
} real_floatexp;

ALWAYS_INLINE bool are_equal(real_floatexp a, real_floatexp b) {
    return a.exponent == b.exponent && a.value.x.high == b.value.x.high &&
           a.value.y.high == b.value.y.high && a.value.x.low == b.value.x.low &&
           a.value.y.low == b.value.y.low;
}

ALWAYS_INLINE real norm(significands a) {
    return FMA(a.x.high, a.x.high, a.y.high * a.y.high);
}

/* Exponents are handled through a real's bits, as ldexp() and ilogb() would take most of a step's
 * time. */
enum { BIAS = MAX_EXPONENT - 1, FRACTION_BITS = SIGNIFICAND_BITS - 1 };
typedef union {
    real value;
    real_bits bits;
} real_or_bits;

ALWAYS_INLINE significands times_two_to(significands a, int32_t exponent) {
    const real factor = (real_or_bits){.bits = (real_bits)(exponent + BIAS) << FRACTION_BITS}.value;
    return (significands){number_scale(a.x, factor), number_scale(a.y, factor)};
}

/* a * 2^by, or 0 once that is negligible beside 1. */
ALWAYS_INLINE significands shifted(significands a, int32_t by) {
    return times_two_to(a, by < NEGLIGIBLE_EXPONENT(8 * sizeof(real)) ? -BIAS : MIN(by, BIAS));
}

/* Brings the larger part between 1 and 2. */
ALWAYS_INLINE real_floatexp normalised(significands a, int32_t exponent) {
    const real_or_bits size = {.value = MAX(FABS(a.x.high), FABS(a.y.high))};
    const int32_t shift = (int32_t)(size.bits >> FRACTION_BITS) - BIAS;
    exponent = MIN(MAX(exponent + shift, ZERO_EXPONENT), -ZERO_EXPONENT);
    return (real_floatexp){times_two_to(a, -shift), shift == -BIAS ? ZERO_EXPONENT : exponent};
}

/* a + b * c * 2^exponent */
ALWAYS_INLINE real_floatexp plus_product(real_floatexp a, significands b, significands c,
                                         int32_t exponent) {
    const int32_t larger = MAX(a.exponent, exponent);
    return (real_floatexp){
        times_plus(b, shifted(c, exponent - larger), shifted(a.value, a.exponent - larger)),
        larger};
}

/* a * b + c, of the high parts. */
ALWAYS_INLINE significands rough_product(significands a, significands b, const significands *c) {
    const real x = c ? FMA(-a.y.high, b.y.high, c->x.high) : -(a.y.high * b.y.high);
    const real y = c ? FMA(a.y.high, b.x.high, c->y.high) : a.y.high * b.x.high;
    return (significands){{FMA(a.x.high, b.x.high, x), 0}, {FMA(a.x.high, b.y.high, y), 0}};
}
