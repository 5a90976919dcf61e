/* Division, the square root, and the exponential and circular functions, for the host and the
 * kernels alike. OpenCL lets its own be several last places out. These are sums, products and fma
 * in a fixed order, so every device gives the same bits, and they have no branch, so they
 * vectorise.
 *
 * Each passes a NaN on, and treats a denormal as 0. Where a logarithm or an exponential would be
 * infinite, it is merely huge.
 *
 * Whoever includes this supplies what cl/arithmetic/number.cl does, and also BITS_OF(), REAL_OF(),
 * FMA() and CONSTANT_TABLE. */

#include "arithmetic/elementary_constants.h"

#define EVERY_LANE(value) ((vreal)(real)(value))

INLINE number number_of(vreal a) {
    return NUMBER(a, EVERY_LANE(0));
}

INLINE number tabled(CONSTANT_ADDRESS real *parts) {
    return NUMBER((vreal)parts[0], (vreal)parts[1]);
}

INLINE vreal magnitude_of(vreal a) {
    return REAL_OF(BITS_OF(a) << 1 >> 1);
}

/* Oclgrind lacks copysign, which its compiler would make of a choice between two signs. */
INLINE vword sign_bit_of(vreal a) {
    return BITS_OF(a) >> (WORD_BITS - 1) << (WORD_BITS - 1);
}

/* True for -0 as well. */
INLINE vmask has_minus_sign(vreal a) {
    return BITS_OF(a) >> (WORD_BITS - 1) != 0;
}

INLINE number number_negate(number a) {
    return NUMBER(-HIGH(a), -LOW(a));
}

INLINE number negated_where(vmask mask, number a) {
    return choose_number(mask, number_negate(a), a);
}

/* `correction` must be far smaller than `estimate`. */
INLINE number corrected(vreal estimate, vreal correction) {
    const vreal high = estimate + correction;
    return NUMBER(high, correction - (high - estimate));
}

INLINE number number_multiply(number a, number b) {
    const vreal product = rounded_product(HIGH(a), HIGH(b));
    if (!PAIRS)
        return number_of(product);
    const vreal lost = FMA(HIGH(a), HIGH(b), -product);
    return corrected(product, FMA(LOW(a), HIGH(b), FMA(HIGH(a), LOW(b), lost)));
}

INLINE number clamped(number a, real least, real most) {
    a = choose_number(HIGH(a) < least, number_of((vreal)least), a);
    return choose_number(HIGH(a) > most, number_of((vreal)most), a);
}

/* ---- Division and roots, by Newton's method ---- */

/* For an `a` whose size is from LEAST_NORMAL to LARGEST_INVERTIBLE. */
INLINE number reciprocal_in_range(number a) {
    const vreal x = HIGH(a), one = EVERY_LANE(1);
    vreal y = REAL_OF(RECIPROCAL_SEED - BITS_OF(x));
    /* Each of these steps triples the good digits, and the later ones double them. */
    EACH_INDEX (step, WORD_BITS / 32) {
        const vreal error = FMA(-x, y, one);
        y = FMA(FMA(error, error, error), y, y);
    }
    y = FMA(FMA(-x, y, one), y, y);
    if (!PAIRS)
        return number_of(y);
    return corrected(y, rounded_product(FMA(-LOW(a), y, FMA(-x, y, one)), y));
}

INLINE number number_reciprocal(number a) {
    const vreal size = magnitude_of(HIGH(a));
    const vreal infinite = REAL_OF(sign_bit_of(HIGH(a)) | BITS_OF(EVERY_LANE(INFINITY)));
    const number found =
        choose_number(size < LEAST_NORMAL, number_of(infinite), reciprocal_in_range(a));
    return choose_number(size > LARGEST_INVERTIBLE, number_of(EVERY_LANE(0)), found);
}

/* Goldschmidt's form, which improves the root and half of its reciprocal side by side. `a` may not
 * be negative. */
INLINE number number_root(number a) {
    const vreal x = HIGH(a), seed = REAL_OF(ROOT_SEED - (BITS_OF(x) >> 1));
    vreal root = rounded_product(x, seed), slope = rounded_product(seed, EVERY_LANE(0.5f));
    EACH_INDEX (step, WORD_BITS / 32 + 1 + PAIRS) {
        const vreal error = FMA(-root, slope, EVERY_LANE(0.5f));
        root = FMA(root, error, root);
        slope = FMA(slope, error, slope);
    }
    root = FMA(FMA(-root, root, x), slope, root);
    const number found = PAIRS
                             ? corrected(root, rounded_product(FMA(-root, root, x) + LOW(a), slope))
                             : number_of(root);
    return choose_number(x < LEAST_NORMAL, number_of(EVERY_LANE(0)),
                         choose_number(x == EVERY_LANE(INFINITY), a, found));
}

/* ---- Taylor series ---- */

/* How many terms a series needs in one real, and in a pair. */
typedef struct {
    uint32_t single, paired;
} series_length;

INLINE series_length length_for(uint32_t f32, uint32_t f48, uint32_t f64, uint32_t f106) {
    const series_length length = {WORD_BITS == 64 ? f64 : f32, WORD_BITS == 64 ? f106 : f48};
    return length;
}

/* Horner's rule, on every `stride`th coefficient. The terms that only a pair needs are so small
 * that one real holds their sum. */
INLINE number polynomial(number t, CONSTANT_ADDRESS real (*coefficients)[2], size_t stride,
                         series_length length) {
    const uint32_t last = (PAIRS ? length.paired : length.single) - 1;
    number sum = number_of((vreal)coefficients[last * stride][0]);
    EACH_INDEX (done, last) {
        const uint32_t term = last - 1 - done;
        const number coefficient = tabled(coefficients[term * stride]);
        if (term >= length.single)
            sum = number_of(FMA(HIGH(sum), HIGH(t), HIGH(coefficient)));
        else
            sum = number_fma(sum, t, coefficient);
    }
    return sum;
}

/* An argument, as a whole number of some unit and a remainder of up to half of one. */
typedef struct {
    number rest;
    vword whole; /* Only its low bits mean anything. */
} reduction;

INLINE reduction reduced(number a, CONSTANT_ADDRESS real *unit, real per_unit) {
    const vreal shift = EVERY_LANE(FIRST_WHOLE * 1.5f);
    const vreal shifted = FMA(HIGH(a), (vreal)per_unit, shift), minus_whole = shift - shifted;
    reduction r = {number_fma(number_of(minus_whole), tabled(unit), a), BITS_OF(shifted)};
    if (!PAIRS)
        r.rest = number_of(FMA(minus_whole, (vreal)unit[1], HIGH(r.rest)));
    return r;
}

INLINE vreal two_to_the(vword exponent) {
    return REAL_OF((exponent + EXPONENT_BIAS) << FRACTION_BITS);
}

/* cosh r, and sinh r over r, where the argument is r + whole * ln 2. */
typedef struct {
    reduction argument;
    number even, odd;
} exponential_parts;

INLINE exponential_parts exponential_parts_of(number a) {
    const reduction r = reduced(clamped(a, -LARGEST_EXPONENT, LARGEST_EXPONENT), ln_2, LOG2_E);
    const number square = number_multiply(r.rest, r.rest);
    const series_length length = length_for(4, 7, 7, 12);
    const exponential_parts parts = {r, polynomial(square, inverse_factorials, 2, length),
                                     polynomial(square, inverse_factorials + 1, 2, length)};
    return parts;
}

INLINE number number_exp(number a) {
    const exponential_parts p = exponential_parts_of(a);
    return number_scale(number_fma(p.argument.rest, p.odd, p.even), two_to_the(p.argument.whole));
}

/* By the addition formulas, so that a small sinh keeps its digits. */
INLINE number number_sinh_cosh(number a, number *cosh_a) {
    const exponential_parts p = exponential_parts_of(a);
    const number up = number_of(two_to_the(p.argument.whole - 1));
    const number down = number_of(two_to_the(~p.argument.whole));
    const number whole_cosh = number_add(up, down),
                 whole_sinh = number_add(up, number_negate(down));
    const number rest_sinh = number_multiply(p.argument.rest, p.odd);
    *cosh_a = number_fma(whole_cosh, p.even, number_multiply(whole_sinh, rest_sinh));
    return number_fma(whole_sinh, p.even, number_multiply(whole_cosh, rest_sinh));
}

/* An angle so large that its last place is an eighth of a radian counts as 0. */
INLINE number number_sin_cos(number a, number *cos_a) {
    const number lost = number_of(rounded_product(HIGH(a), EVERY_LANE(0)));
    a = choose_number(magnitude_of(HIGH(a)) < FIRST_WHOLE / 8, a, lost);
    const reduction r = reduced(a, half_pi, TWO_OVER_PI);
    const number t = number_multiply(number_negate(r.rest), r.rest);
    const series_length length = length_for(5, 8, 9, 14);
    const number cosine = polynomial(t, inverse_factorials, 2, length);
    const number sine = number_multiply(r.rest, polynomial(t, inverse_factorials + 1, 2, length));
    const vmask swaps = (r.whole & 1) != 0;
    *cos_a = negated_where(((r.whole + 1) & 2) != 0, choose_number(swaps, sine, cosine));
    return negated_where((r.whole & 2) != 0, choose_number(swaps, cosine, sine));
}

/* For s = above / below, of up to 0.2 in size: atan s, or with `is_hyperbolic` atanh s. */
INLINE number inverse_tangent(number above, number below, bool is_hyperbolic) {
    const number s = number_multiply(above, reciprocal_in_range(below));
    const number t = number_multiply(is_hyperbolic ? s : number_negate(s), s);
    return number_multiply(s, polynomial(t, inverse_odd_numbers, 1, length_for(5, 10, 11, 22)));
}

INLINE vreal real_of_whole(vword whole) {
    return REAL_OF(whole | BITS_OF(EVERY_LANE(FIRST_WHOLE))) - FIRST_WHOLE;
}

/* Divides a positive normal number by the power of two that takes it nearest to 1. */
INLINE number without_exponent(number a, vreal *exponent) {
    const vword to_next = BITS_OF(EVERY_LANE(1)) - BITS_OF(EVERY_LANE(0.70710678f));
    const vword biased = (BITS_OF(HIGH(a)) + to_next) >> FRACTION_BITS;
    *exponent = real_of_whole(biased) - EXPONENT_BIAS;
    return number_scale(a, two_to_the(EXPONENT_BIAS - biased));
}

INLINE number number_log(number a) {
    vreal exponent;
    const number m = without_exponent(clamped(a, LEAST_NORMAL, LARGEST_INVERTIBLE), &exponent);
    const number half_log = inverse_tangent(number_add(m, number_of(EVERY_LANE(-1))),
                                            number_add(m, number_of(EVERY_LANE(1))), true);
    return number_fma(number_of(exponent), tabled(ln_2), number_scale(half_log, EVERY_LANE(2)));
}

/* The logarithm to base 2, within 0.00002. A NaN counts as the largest number. */
INLINE number number_rough_log2(number a) {
    vreal exponent;
    const vreal x = HIGH(a) < LARGEST_INVERTIBLE ? HIGH(a) : EVERY_LANE(LARGEST_INVERTIBLE);
    const number positive = number_of(x > LEAST_NORMAL ? x : EVERY_LANE(LEAST_NORMAL));
    const vreal f = HIGH(without_exponent(positive, &exponent)) - 1;
    vreal sum = FMA(f, EVERY_LANE(-0.206858128f), EVERY_LANE(0.318407118f));
    sum = FMA(f, sum, EVERY_LANE(-0.366413265f));
    sum = FMA(f, sum, EVERY_LANE(0.479793876f));
    sum = FMA(f, sum, EVERY_LANE(-0.721208453f));
    sum = FMA(f, sum, EVERY_LANE(1.44270182f));
    return number_of(FMA(f, sum, exponent));
}

INLINE number number_abs(number a) {
    return negated_where(has_minus_sign(HIGH(a)), a);
}

/* The point is reflected into the first octant, and then turned back by the nearest of three
 * angles. */
INLINE number number_atan2(number y, number x) {
    const number across = number_abs(x), up = number_abs(y), zero = number_of(EVERY_LANE(0));
    const vmask is_steep = HIGH(up) > HIGH(across);
    const number rise = choose_number(is_steep, across, up);
    const number run =
        clamped(choose_number(is_steep, up, across), LEAST_NORMAL, LARGEST_INVERTIBLE / 2);
    const vmask is_low = HIGH(rise)<HIGH(run) * 0.199f, is_high = HIGH(rise)> HIGH(run) * 0.668f;
    const number slope = number_of(is_low    ? EVERY_LANE(0)
                                   : is_high ? EVERY_LANE(1)
                                             : EVERY_LANE(MIDDLE_SLOPE));
    const number diagonal = number_scale(tabled(half_pi), EVERY_LANE(0.5f));
    number angle =
        choose_number(is_low, zero, choose_number(is_high, diagonal, tabled(middle_angle)));
    angle = number_add(angle, inverse_tangent(number_fma(number_negate(slope), run, rise),
                                              number_fma(slope, rise, run), false));
    angle = choose_number(is_steep, number_add(tabled(half_pi), number_negate(angle)), angle);
    const number half_turn = number_scale(tabled(half_pi), EVERY_LANE(2));
    angle =
        choose_number(has_minus_sign(HIGH(x)), number_add(half_turn, number_negate(angle)), angle);
    return negated_where(has_minus_sign(HIGH(y)), angle);
}
