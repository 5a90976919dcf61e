/* `floatexp`: a complex number with an exponent of its own, for the deep arithmetics. */

#include "arithmetic/number.cl"

typedef VECTOR(SIGNED_WORD) vexponent;

/* value * 2^exponent */
typedef struct {
    significands value;
    vexponent exponent;
} floatexp;

/* Exponents fit 32 bits, and AVX2 and GPUs have min() and max() only for 32-bit integers. The upper
 * half of such a long is just its sign, so applying the function to both halves gives the right
 * result. */
#if WORD_BITS == 32 || WIDTH == 16
#define IN_32_BITS(function, a, b) function(a, b)
#elif WIDTH == 1
#define IN_32_BITS(function, a, b) function((int)(a), (int)(b))
#else
#define AS_HALVES_2 as_int4
#define AS_HALVES_4 as_int8
#define AS_HALVES_8 as_int16
#define AS_HALVES JOIN(AS_HALVES_, WIDTH)
#define IN_32_BITS(function, a, b) AS(long, function(AS_HALVES(a), AS_HALVES(b)))
#endif

INLINE vexponent lesser(vexponent a, vexponent b) {
    return IN_32_BITS(min, a, b);
}

INLINE vexponent greater(vexponent a, vexponent b) {
    return IN_32_BITS(max, a, b);
}

/* a * 2^by, where 2^by must not overflow a real. A factor that is negligible beside 1 becomes 0.
 * That avoids denormals, which devices differ on and CPUs are slow at. */
INLINE significands scaled(significands a, vexponent by) {
    const vword bits = AS(WORD, by + EXPONENT_BIAS) << FRACTION_BITS;
    const vreal factor = AS(REAL, by < NEGLIGIBLE_EXPONENT(WORD_BITS) ? (vword)0 : bits);
    return (significands){number_scale(a.x, factor), number_scale(a.y, factor)};
}

/* As scaled(), but caps `by` so that the factor cannot overflow. */
INLINE significands shifted(significands a, vexponent by) {
    return scaled(a, lesser(by, EXPONENT_BIAS));
}

INLINE floatexp choose_floatexp(vmask mask, floatexp yes, floatexp no) {
    return (floatexp){choose_significands(mask, yes.value, no.value),
                      mask ? yes.exponent : no.exponent};
}

/* Brings the larger part between 1 and 2. */
INLINE floatexp normalised(significands a, vexponent exponent) {
    const vword biased =
        AS(WORD, greater(AS(SIGNED_WORD, AS(WORD, fabs(HIGH(a.x))) >> FRACTION_BITS),
                         AS(SIGNED_WORD, AS(WORD, fabs(HIGH(a.y))) >> FRACTION_BITS)));
    const vreal factor = AS(REAL, (2 * EXPONENT_BIAS - biased) << FRACTION_BITS);
    exponent += AS(SIGNED_WORD, biased) - EXPONENT_BIAS;
    exponent = lesser(greater(exponent, ZERO_EXPONENT), -ZERO_EXPONENT);
    return (floatexp){{number_scale(a.x, factor), number_scale(a.y, factor)},
                      biased == 0 ? (vexponent)ZERO_EXPONENT : exponent};
}

/* a + b * c * 2^exponent */
INLINE floatexp plus_product(floatexp a, significands b, significands c, vexponent exponent) {
    const vexponent larger = greater(a.exponent, exponent);
    return (floatexp){
        times_plus(b, scaled(c, exponent - larger), scaled(a.value, a.exponent - larger)), larger};
}
