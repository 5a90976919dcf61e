/* `floatexp`: a complex number with an exponent of its own, for the deep arithmetics. */

#include "number.cl"

typedef VECTOR(SIGNED_WORD) vexponent;

/* value * 2^exponent */
typedef struct {
    significands value;
    vexponent exponent;
} floatexp;

/* a * 2^by. It is 0 once negligible beside 1, so that denormals, which devices differ on and CPUs
 * are slow at, do not arise. */
INLINE significands shifted(significands a, vexponent by) {
    const vword bits = AS(WORD, min(by, (vexponent)EXPONENT_BIAS) + EXPONENT_BIAS) << FRACTION_BITS;
    const vreal factor = AS(REAL, by < NEGLIGIBLE_EXPONENT(WORD_BITS) ? (vword)0 : bits);
    return (significands){number_scale(a.x, factor), number_scale(a.y, factor)};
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
