/* fma() for floats, from plain sums and products, with no branch. llvmpipe's own fma() takes five
 * times as long to build and to run. The method is Boldo and Melquiond's: the sum of the error
 * terms is rounded to odd, so that the last addition rounds as one fused operation would. It is
 * exact where the product is between 2^-102 and overflow. On overflow it gives NaN, which counts as
 * escaped. */

/* Rounds to twelve significant bits, so that products of two halves are exact. */
INLINE vfloat upper_half(vfloat a) {
    return AS(float, (AS(uint, a) + 0x800u) & 0xfffff000u);
}

/* The rounding error of `sum`, which is a + b. */
INLINE vfloat error_of_sum(vfloat a, vfloat b, vfloat sum) {
    const vfloat from_b = sum - a;
    return (a - (sum - from_b)) + (b - from_b);
}

INLINE vfloat soft_fma(vfloat a, vfloat b, vfloat c) {
    const vfloat a_high = upper_half(a), a_low = a - a_high;
    const vfloat b_high = upper_half(b), b_low = b - b_high;
    const vfloat product = a * b, sum = product + c, sum_error = error_of_sum(product, c, sum);
    const vfloat product_error =
        ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low;

    const vfloat rest = sum_error + product_error;
    const vfloat lost = error_of_sum(sum_error, product_error, rest);
    const vuint towards_zero = AS(uint, rest) - ((AS(uint, rest) ^ AS(uint, lost)) >> 31);
    return sum + (lost != 0.0f ? AS(float, towards_zero | 1u) : rest);
}

#undef fma
#define fma soft_fma
