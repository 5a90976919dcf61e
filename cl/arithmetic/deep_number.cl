/* `floatexp`: a complex number with an exponent of its own, for the deep arithmetics. */

#include "arithmetic/number.cl"

/* Exponents fit 32 bits. In a vector they are as wide as the other parts, so that they share masks.
 * On a GPU that would only take twice the registers and instructions. */
#if WIDTH == 1
#define EXPONENT int
#define AS_EXPONENT(bits) ((int)(bits))
#define AS_WORD(exponent) ((word)(exponent))
#else
#define EXPONENT SIGNED_WORD
#define AS_EXPONENT(bits) AS(SIGNED_WORD, bits)
#define AS_WORD(exponent) AS(WORD, exponent)
#endif
typedef VECTOR(EXPONENT) vexponent;

/* value * 2^exponent */
typedef struct {
    significands value;
    vexponent exponent;
#if WIDTH == 1 && WORD_BITS == 64
    int padding; /* An orbit is saved word by word. */
#endif
} floatexp;

/* AVX2 has min() and max() only for 32-bit integers. The upper half of a long exponent is just its
 * sign, so applying the function to both halves gives the right result. */
#if WORD_BITS == 32 || WIDTH == 1 || WIDTH == 16
#define IN_32_BITS(function, a, b) function(a, b)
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
    const vword bits = AS_WORD(by + EXPONENT_BIAS) << FRACTION_BITS;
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
    const vword biased = AS_WORD(greater(AS_EXPONENT(AS(WORD, fabs(HIGH(a.x))) >> FRACTION_BITS),
                                         AS_EXPONENT(AS(WORD, fabs(HIGH(a.y))) >> FRACTION_BITS)));
    const vreal factor = AS(REAL, (2 * EXPONENT_BIAS - biased) << FRACTION_BITS);
    exponent += AS_EXPONENT(biased) - EXPONENT_BIAS;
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
