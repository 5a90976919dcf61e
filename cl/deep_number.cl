/* `number`: the significands of the deep arithmetics. One real, or with PAIRS the sum of two
 * floats.
 */

#include "real.cl"

#if PAIRS
typedef struct {
    vreal high, low;
} number;

#define HIGH(a) (a).high
#define NUMBER(high, low) ((number){high, low})

/* Knuth's exact sum of the high parts, with all the rest folded into the low one. */
INLINE number sum_of(vreal a, vreal b, vreal rest) {
    const vreal sum = a + b, from_b = sum - a;
    const vreal error = ((a - (sum - from_b)) + (b - from_b)) + rest, high = sum + error;
    return (number){high, error - (high - sum)};
}

INLINE number number_add(number a, number b) {
    return sum_of(a.high, b.high, a.low + b.low);
}

INLINE number number_fma(number a, number b, number c) {
    const vreal product = a.high * b.high;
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
#define NUMBER(high, low) (high)
#define number_add(a, b) ((a) + (b))
#define number_fma(a, b, c) fma(a, b, c)
#define number_scale(a, factor) ((a) * (factor))
#define choose_number(mask, yes, no) ((mask) ? (yes) : (no))
#endif

typedef struct {
    number x, y;
} significands;

typedef VECTOR(SIGNED_WORD) vexponent;

/* value * 2^exponent */
typedef struct {
    significands value;
    vexponent exponent;
} floatexp;

#define ZERO_SIGNIFICANDS ((significands){NUMBER((vreal)0, (vreal)0), NUMBER((vreal)0, (vreal)0)})

INLINE vcomplex high_parts(significands a) {
    return (vcomplex){HIGH(a.x), HIGH(a.y)};
}

INLINE significands from_high_parts(vcomplex a) {
    return (significands){NUMBER(a.x, (vreal)0), NUMBER(a.y, (vreal)0)};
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

/* a * 2^by. It is 0 once negligible beside 1, so that denormals, which devices differ on and CPUs
 * are slow at, do not arise. */
INLINE significands shifted(significands a, vexponent by) {
    const vword bits = AS(WORD, min(by, (vexponent)EXPONENT_BIAS) + EXPONENT_BIAS) << FRACTION_BITS;
    const vreal factor = AS(REAL, by < NEGLIGIBLE_EXPONENT(WORD_BITS) ? (vword)0 : bits);
    return (significands){number_scale(a.x, factor), number_scale(a.y, factor)};
}

INLINE significands choose_significands(vmask mask, significands yes, significands no) {
    return (significands){choose_number(mask, yes.x, no.x), choose_number(mask, yes.y, no.y)};
}

INLINE floatexp choose_floatexp(vmask mask, floatexp yes, floatexp no) {
    return (floatexp){choose_significands(mask, yes.value, no.value),
                      mask ? yes.exponent : no.exponent};
}

/* Brings the larger part between 1 and 2. */
INLINE floatexp normalised(significands a, vexponent exponent) {
    const vword size = max(AS(WORD, fabs(HIGH(a.x))), AS(WORD, fabs(HIGH(a.y))));
    const vword biased = size >> FRACTION_BITS;
    const vreal factor = AS(REAL, (2 * EXPONENT_BIAS - biased) << FRACTION_BITS);
    exponent += AS(SIGNED_WORD, biased) - EXPONENT_BIAS;
    exponent = clamp(exponent, (vexponent)ZERO_EXPONENT, (vexponent)-ZERO_EXPONENT);
    return (floatexp){{number_scale(a.x, factor), number_scale(a.y, factor)},
                      biased == 0 ? (vexponent)ZERO_EXPONENT : exponent};
}

/* a + b * c * 2^exponent */
INLINE floatexp plus_product(floatexp a, significands b, significands c, vexponent exponent) {
    const vexponent larger = max(a.exponent, exponent);
    return (floatexp){
        times_plus(b, shifted(c, exponent - larger), shifted(a.value, a.exponent - larger)),
        larger};
}
