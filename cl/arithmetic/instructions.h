/* A function for each instruction of a general formula, for the host and the kernels alike. Those
 * that are not here are in elementary.h, which says what the includer must supply. FLOOR() is
 * needed too. A truth value is the number 1 or 0. */

#include "arithmetic/elementary.h"

INLINE number number_truth(vmask holds) {
    return number_of(holds ? EVERY_LANE(1) : EVERY_LANE(0));
}

INLINE number number_less(number a, number b) {
    return number_truth((HIGH(a) < HIGH(b)) | ((HIGH(a) == HIGH(b)) & (LOW(a) < LOW(b))));
}

INLINE number number_at_most(number a, number b) {
    return number_truth((HIGH(a) < HIGH(b)) | ((HIGH(a) == HIGH(b)) & (LOW(a) <= LOW(b))));
}

INLINE number number_equal(number a, number b) {
    return number_truth((HIGH(a) == HIGH(b)) & (LOW(a) == LOW(b)));
}

INLINE number number_select(number condition, number yes, number no) {
    return choose_number(HIGH(condition) != 0, yes, no);
}

INLINE number number_floor(number a) {
    const vreal whole = FLOOR(HIGH(a));
    if (!PAIRS)
        return number_of(whole);
    return corrected(whole, whole == HIGH(a) ? FLOOR(LOW(a)) : EVERY_LANE(0));
}

/* These two give a zero the sign that IEEE 754 does, which the usual sum and product may lose. */
INLINE number number_signed_add(number a, number b) {
    const number sum = number_add(a, b);
    const vreal zero = REAL_OF(sign_bit_of(HIGH(a)) & sign_bit_of(HIGH(b)));
    return choose_number(HIGH(sum) == 0, number_of(zero), sum);
}

INLINE number number_signed_multiply(number a, number b) {
    const number product = number_multiply(a, b);
    const vreal zero = REAL_OF(sign_bit_of(HIGH(a)) ^ sign_bit_of(HIGH(b)));
    return choose_number(HIGH(product) == 0, number_of(zero), product);
}

INLINE vword hashed_bits_of(number whole) {
    return BITS_OF(HIGH(whole) + FIRST_WHOLE * 1.5f) & ((1u << HASH_BITS) - 1);
}

INLINE number number_hash(number a, number b) {
    vword bits = JITTER_SEED(hashed_bits_of(a), hashed_bits_of(b)) & 0xffffffffu;
    bits = JITTER_MIX(bits) & 0xffffffffu;
    bits = JITTER_MIX(bits) & 0xffffffffu;
    return number_of(real_of_whole(bits >> (32 - HASH_BITS)));
}

/* For a whole number. Past the range of normal numbers, it gives 0 or the largest power of two. */
INLINE number number_power_of_two(number a) {
    const vreal exponent = HIGH(clamped(a, -EXPONENT_BIAS, EXPONENT_BIAS));
    return number_of(two_to_the(BITS_OF(exponent + FIRST_WHOLE * 1.5f)));
}
