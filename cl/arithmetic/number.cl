/* A `number` is one real or, with PAIRS, the unevaluated sum of two reals. `significands` is a
 * complex number made of two of them. */

#include "arithmetic/real.cl"

/* a * b, rounded. Some compilers fuse a plain product into the sum that follows, whatever the
 * pragma says, and a pair's error terms would then count its rounding twice. Adding +0 changes the
 * sign of a product of -0, so a compiler cannot turn this back into a product. */
INLINE vreal rounded_product(vreal a, vreal b) {
    return SOFT_FMA ? a * b + 0.0f : fma(a, b, (vreal)0);
}

#if PAIRS
typedef struct {
    vreal high, low;
} number;

#define HIGH(a) (a).high
#define LOW(a) (a).low
#define NUMBER(high, low) ((number){high, low})

/* Knuth's two-sum. */
INLINE number exact_sum(vreal a, vreal b) {
    const vreal sum = a + b, from_b = sum - a;
    return (number){sum, (a - (sum - from_b)) + (b - from_b)};
}

/* a + b, with `rest` folded into the low part. */
INLINE number sum_of(vreal a, vreal b, vreal rest) {
    const number sum = exact_sum(a, b);
    const vreal error = sum.low + rest, high = sum.high + error;
    return (number){high, error - (high - sum.high)};
}

INLINE number number_add(number a, number b) {
    return sum_of(a.high, b.high, a.low + b.low);
}

INLINE number number_fma(number a, number b, number c) {
    const vreal product = rounded_product(a.high, b.high);
    const vreal rest = fma(a.low, b.high, fma(a.high, b.low, fma(a.high, b.high, -product)));
    return sum_of(product, c.high, rest + c.low);
}

/* `factor` is a power of two or its negative, so this is exact. */
INLINE number number_scale(number a, vreal factor) {
    return (number){a.high * factor, a.low * factor};
}

INLINE number choose_number(vmask mask, number yes, number no) {
    return (number){mask ? yes.high : no.high, mask ? yes.low : no.low};
}
#else
typedef vreal number;

#define HIGH(a) (a)
#define LOW(a) ((vreal)0)
#define NUMBER(high, low) (high)
#define number_add(a, b) ((a) + (b))
#define number_fma(a, b, c) fma(a, b, c)
#define number_scale(a, factor) ((a) * (factor))
#define choose_number(mask, yes, no) ((mask) ? (yes) : (no))
#endif

INLINE number from_parts(const real *parts) {
    return NUMBER((vreal)parts[0], (vreal)parts[1]);
}

typedef struct {
    number x, y;
} significands;

#define ZERO_SIGNIFICANDS ((significands){NUMBER((vreal)0, (vreal)0), NUMBER((vreal)0, (vreal)0)})

INLINE vcomplex high_parts(significands a) {
    return (vcomplex){HIGH(a.x), HIGH(a.y)};
}

INLINE significands from_high_parts(vcomplex a) {
    return (significands){NUMBER(a.x, (vreal)0), NUMBER(a.y, (vreal)0)};
}

INLINE significands from_four_parts(const real *parts) {
    return (significands){from_parts(parts), from_parts(parts + 2)};
}

INLINE significands from_bits(word x, word x_low, word y, word y_low) {
    return (significands){NUMBER(AS(REAL, (vword)x), AS(REAL, (vword)x_low)),
                          NUMBER(AS(REAL, (vword)y), AS(REAL, (vword)y_low))};
}

INLINE significands plus(significands a, significands b) {
    return (significands){number_add(a.x, b.x), number_add(a.y, b.y)};
}

INLINE significands times_plus(significands a, significands b, significands c) {
    return (significands){number_fma(a.x, b.x, number_fma(number_scale(a.y, (vreal)-1), b.y, c.x)),
                          number_fma(a.x, b.y, number_fma(a.y, b.x, c.y))};
}

INLINE significands times(significands a, significands b) {
    return times_plus(a, b, ZERO_SIGNIFICANDS);
}

INLINE vmask are_same(significands a, significands b) {
    return (HIGH(a.x) == HIGH(b.x)) & (HIGH(a.y) == HIGH(b.y)) & (LOW(a.x) == LOW(b.x)) &
           (LOW(a.y) == LOW(b.y));
}

INLINE significands choose_significands(vmask mask, significands yes, significands no) {
    return (significands){choose_number(mask, yes.x, no.x), choose_number(mask, yes.y, no.y)};
}

/* u * across + v * down, where each step is a high and a low part. */
INLINE number along(vreal u, const real *across, vreal v, const real *down) {
    const number zero = NUMBER((vreal)0, (vreal)0);
    return number_fma(
        NUMBER(u, (vreal)0), NUMBER((vreal)across[0], (vreal)across[1]),
        number_fma(NUMBER(v, (vreal)0), NUMBER((vreal)down[0], (vreal)down[1]), zero));
}
