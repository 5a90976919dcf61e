/* A `number` is one real or a pair of reals, and `significands` is a complex number made of two.
 * Included after defining `real`, FMA and PAIRS. */
#pragma once

#include "engine/reference/definition.h"

/* With PAIRS, the sum of two floats. Without, `low` is never used. */
typedef struct {
    real high, low;
} number;

/* Knuth's two-sum. */
ALWAYS_INLINE number exact_sum(real a, real b) {
    const real sum = a + b, from_b = sum - a;
    return (number){sum, (a - (sum - from_b)) + (b - from_b)};
}

/* a + b, with `rest` folded into the low part. */
ALWAYS_INLINE number sum_of(real a, real b, real rest) {
    const number sum = exact_sum(a, b);
    const real error = sum.low + rest, high = sum.high + error;
    return (number){high, error - (high - sum.high)};
}

ALWAYS_INLINE number number_add(number a, number b) {
    return PAIRS ? sum_of(a.high, b.high, a.low + b.low) : (number){a.high + b.high, 0};
}

ALWAYS_INLINE number number_fma(number a, number b, number c) {
    if (!PAIRS)
        return (number){FMA(a.high, b.high, c.high), 0};
    /* The kernel's rounded_product() says why this is not a plain product. */
    const real product = FMA(a.high, b.high, 0);
    const real rest = FMA(a.low, b.high, FMA(a.high, b.low, FMA(a.high, b.high, -product)));
    return sum_of(product, c.high, rest + c.low);
}

ALWAYS_INLINE number number_scale(number a, real power_of_two) {
    return (number){a.high * power_of_two, a.low * power_of_two};
}

typedef struct {
    number x, y;
} significands;

ALWAYS_INLINE significands plus(significands a, significands b) {
    return (significands){number_add(a.x, b.x), number_add(a.y, b.y)};
}

ALWAYS_INLINE significands times_plus(significands a, significands b, significands c) {
    return (significands){number_fma(a.x, b.x, number_fma(number_scale(a.y, -1), b.y, c.x)),
                          number_fma(a.x, b.y, number_fma(a.y, b.x, c.y))};
}

ALWAYS_INLINE significands times(significands a, significands b) {
    return times_plus(a, b, (significands){{0, 0}, {0, 0}});
}

ALWAYS_INLINE number along(real u, const real across[2], real v, const real down[2]) {
    return number_fma((number){u, 0}, (number){across[0], across[1]},
                      number_fma((number){v, 0}, (number){down[0], down[1]}, (number){0, 0}));
}

ALWAYS_INLINE point high_point(significands a) {
    return (point){a.x.high, a.y.high};
}

/* z - c cancels after a high power, so with pairs the low parts are included. */
ALWAYS_INLINE point rounded_difference(significands z, significands c) {
    const real x = z.x.high - c.x.high, y = z.y.high - c.y.high;
    return PAIRS ? (point){x + (z.x.low - c.x.low), y + (z.y.low - c.y.low)} : (point){x, y};
}

static inline void split_coordinate(const mpfr_t exact, real parts[2]) {
    MPFR_DECL_INIT(rest, 64);
    parts[0] = (real)mpfr_get_d(exact, MPFR_RNDN);
    mpfr_sub_d(rest, exact, parts[0], MPFR_RNDN);
    parts[1] = (real)mpfr_get_d(rest, MPFR_RNDN);
}

static inline void split_step(double step, long exponent, real parts[2]) {
    const double exact = scalbln(step, exponent);
    parts[0] = (real)exact;
    parts[1] = (real)(exact - parts[0]);
}

ALWAYS_INLINE number constant_part(double rounded, double rest) {
    if (!PAIRS)
        return (number){(real)rounded, 0};
    const double low = sizeof(real) == sizeof(double) ? rest : rounded - (real)rounded;
    return (number){(real)rounded, (real)low};
}

ALWAYS_INLINE significands constant_of(const formula *f, uint32_t index) {
    const formula_constant *k = &f->constants[index];
    return (significands){constant_part(k->rounded.x, k->rest.x),
                          constant_part(k->rounded.y, k->rest.y)};
}

static inline void split_constants(const formula *f, real parts[4 * VIEW_CONSTANTS]) {
    for (uint32_t i = 0; i < MIN(f->constant_count, VIEW_CONSTANTS); i++) {
        const significands k = constant_of(f, i);
        memcpy(parts + 4 * (size_t)i, &k, sizeof k);
    }
}
