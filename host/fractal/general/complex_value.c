#include "fractal/general/complex_value.h"

#include <stdlib.h>

enum { LARGEST_WHOLE_EXPONENT = 1 << 20 };

bool is_whole_exponent(const emitter *e, complex_value a, int32_t *exponent) {
    if (!is_complex_constant(e, a) || !mpfr_zero_p(e->constants[a.y]) ||
        !mpfr_integer_p(e->constants[a.x]) ||
        mpfr_cmp_si(e->constants[a.x], LARGEST_WHOLE_EXPONENT) > 0 ||
        mpfr_cmp_si(e->constants[a.x], -LARGEST_WHOLE_EXPONENT) < 0)
        return false;
    *exponent = (int32_t)mpfr_get_si(e->constants[a.x], MPFR_RNDN);
    return true;
}

complex_value complex_variable(emitter *e, complex_value first) {
    const value_id x = emit_variable(e, first.x);
    return (complex_value){x, emit_variable(e, first.y)};
}

void set_complex_next(emitter *e, complex_value of_variable, complex_value next) {
    set_next(e, of_variable.x, next.x);
    set_next(e, of_variable.y, next.y);
}

complex_value complex_select(emitter *e, value_id condition, complex_value yes, complex_value no) {
    return (complex_value){emit_select(e, condition, yes.x, no.x),
                           emit_select(e, condition, yes.y, no.y)};
}

value_id complex_is_zero(emitter *e, complex_value a) {
    return emit_and(e, emit_not(e, a.y), emit_not(e, a.x));
}

value_id complex_norm(emitter *e, complex_value a) {
    return emit_sum(e, emit_product(e, a.x, a.x), emit_product(e, a.y, a.y));
}

complex_value complex_sum(emitter *e, complex_value a, complex_value b) {
    return (complex_value){emit_sum(e, a.x, b.x), emit_sum(e, a.y, b.y)};
}

complex_value complex_negation(emitter *e, complex_value a) {
    return (complex_value){emit_negation(e, a.x), emit_negation(e, a.y)};
}

complex_value complex_difference(emitter *e, complex_value a, complex_value b) {
    return complex_sum(e, a, complex_negation(e, b));
}

complex_value complex_scaled(emitter *e, complex_value a, value_id factor) {
    return (complex_value){emit_product(e, a.x, factor), emit_product(e, a.y, factor)};
}

complex_value complex_conjugate(emitter *e, complex_value a) {
    return (complex_value){a.x, emit_negation(e, a.y)};
}

complex_value complex_square(emitter *e, complex_value a) {
    return (complex_value){emit_difference(e, emit_product(e, a.x, a.x), emit_product(e, a.y, a.y)),
                           emit_product(e, emit_sum(e, a.x, a.x), a.y)};
}

complex_value complex_product(emitter *e, complex_value a, complex_value b) {
    if (a.x == b.x && a.y == b.y)
        return complex_square(e, a);
    /* Fused products would leave a trace of an imaginary part. */
    if (a.x == b.x && a.y == emit_negation(e, b.y) && !is_always_zero(e, a.y))
        return real_value(complex_norm(e, a));
    return (complex_value){emit_difference(e, emit_product(e, a.x, b.x), emit_product(e, a.y, b.y)),
                           emit_sum(e, emit_product(e, a.x, b.y), emit_product(e, a.y, b.x))};
}

static complex_value divided(emitter *e, complex_value a, value_id divisor) {
    return (complex_value){emit_quotient(e, a.x, divisor), emit_quotient(e, a.y, divisor)};
}

complex_value complex_reciprocal(emitter *e, complex_value a) {
    if (is_always_zero(e, a.y) && !e->keeps_zeros)
        return real_value(emit_quotient(e, ONE_VALUE, a.x));
    return divided(e, complex_conjugate(e, a), complex_norm(e, a));
}

complex_value complex_quotient(emitter *e, complex_value a, complex_value b) {
    if (is_complex_constant(e, a) && is_complex_constant(e, b))
        return divided(e, complex_product(e, a, complex_conjugate(e, b)), complex_norm(e, b));
    return complex_product(e, a, complex_reciprocal(e, b));
}

complex_value complex_whole_power(emitter *e, complex_value a, int32_t exponent) {
    if (exponent == 0)
        return real_value(ONE_VALUE);
    /* Dividing first keeps the divisor's norm in range. */
    const complex_value base = exponent < 0 ? complex_reciprocal(e, a) : a;
    const uint32_t times = (uint32_t)abs(exponent);
    complex_value power = base;
    for (int bit = 30 - __builtin_clz(times); bit >= 0; bit--) {
        power = complex_square(e, power);
        if (times >> bit & 1)
            power = complex_product(e, power, base);
    }
    return power;
}

complex_value complex_re(emitter *e, complex_value a) {
    (void)e;
    return real_value(a.x);
}

complex_value complex_im(emitter *e, complex_value a) {
    (void)e;
    return real_value(a.y);
}

complex_value complex_modulus(emitter *e, complex_value a) {
    if (is_always_zero(e, a.y))
        return real_value(emit_unary(e, DO_ABS, a.x));
    return real_value(emit_unary(e, DO_ROOT, complex_norm(e, a)));
}

complex_value complex_abs_re(emitter *e, complex_value a) {
    return (complex_value){emit_unary(e, DO_ABS, a.x), a.y};
}

complex_value complex_abs_im(emitter *e, complex_value a) {
    return (complex_value){a.x, emit_unary(e, DO_ABS, a.y)};
}

complex_value complex_abs(emitter *e, complex_value a) {
    return complex_abs_im(e, complex_abs_re(e, a));
}

/* The sine and cosine of a real, or its sinh and cosh. */
typedef struct {
    value_id odd, even;
} twofold;

static twofold emit_twofold(emitter *e, opcode code, value_id a) {
    const value_id odd = emit_unary(e, code, a);
    return (twofold){odd, (value_id)(odd + 1)};
}

complex_value complex_exp(emitter *e, complex_value a) {
    const twofold turn = emit_twofold(e, DO_SIN_COS, a.y);
    return complex_scaled(e, (complex_value){turn.even, turn.odd}, emit_unary(e, DO_EXP, a.x));
}

complex_value complex_log(emitter *e, complex_value a) {
    return (complex_value){emit_scaled(e, emit_unary(e, DO_LOG, complex_norm(e, a)), 0.5),
                           emit_binary(e, DO_ATAN2, a.y, a.x)};
}

complex_value complex_above_cut(emitter *e, complex_value a) {
    return (complex_value){a.x, emit_binary(e, DO_ADD, a.y, ZERO_VALUE)};
}

complex_value complex_power(emitter *e, complex_value a, complex_value b) {
    const complex_value power = complex_exp(e, complex_product(e, b, complex_log(e, a)));
    return complex_select(e, complex_is_zero(e, a), real_value(ZERO_VALUE), power);
}

/* The larger part comes from a sum that cannot cancel, and the smaller from that. */
complex_value complex_root(emitter *e, complex_value a) {
    const value_id twice_square = emit_sum(e, complex_modulus(e, a).x, emit_unary(e, DO_ABS, a.x));
    const value_id larger = emit_unary(e, DO_ROOT, emit_scaled(e, twice_square, 0.5));
    const value_id smaller = emit_quotient(e, a.y, emit_sum(e, larger, larger));
    /* The reciprocal of -0 is below 0. */
    const value_id side = e->keeps_zeros ? emit_unary(e, DO_RECIPROCAL, a.y) : a.y;
    const complex_value of_left = {
        emit_unary(e, DO_ABS, smaller),
        emit_select(e, emit_less(e, side, ZERO_VALUE), emit_negation(e, larger), larger)};
    const complex_value root =
        complex_select(e, emit_less(e, a.x, ZERO_VALUE), of_left, (complex_value){larger, smaller});
    return complex_select(e, larger, root, real_value(ZERO_VALUE));
}

static complex_value swapped(complex_value a) {
    return (complex_value){a.y, a.x};
}

complex_value complex_sin(emitter *e, complex_value a) {
    const twofold x = emit_twofold(e, DO_SIN_COS, a.x), y = emit_twofold(e, DO_SINH_COSH, a.y);
    return (complex_value){emit_product(e, x.odd, y.even), emit_product(e, x.even, y.odd)};
}

complex_value complex_cos(emitter *e, complex_value a) {
    const twofold x = emit_twofold(e, DO_SIN_COS, a.x), y = emit_twofold(e, DO_SINH_COSH, a.y);
    return (complex_value){emit_product(e, x.even, y.even),
                           emit_negation(e, emit_product(e, x.odd, y.odd))};
}

complex_value complex_sinh(emitter *e, complex_value a) {
    return swapped(complex_sin(e, swapped(a)));
}

complex_value complex_cosh(emitter *e, complex_value a) {
    return complex_conjugate(e, complex_cos(e, swapped(a)));
}

/* In this form the denominator cannot cancel. Far from the real axis the result has reached its
 * limit, so the imaginary part is kept where sinh^2 fits a float. */
static complex_value tangent(emitter *e, complex_value a, bool is_cotangent) {
    const value_id far = emit_number(e, 40), minus_far = emit_negation(e, far);
    const value_id height =
        emit_select(e, emit_less(e, far, a.y), far,
                    emit_select(e, emit_less(e, a.y, minus_far), minus_far, a.y));
    const twofold x = emit_twofold(e, DO_SIN_COS, a.x), y = emit_twofold(e, DO_SINH_COSH, height);
    const complex_value above = {emit_product(e, x.odd, x.even), emit_product(e, y.odd, y.even)};
    const value_id below = complex_norm(e, (complex_value){is_cotangent ? x.odd : x.even, y.odd});
    return divided(e, is_cotangent ? complex_conjugate(e, above) : above, below);
}

complex_value complex_tan(emitter *e, complex_value a) {
    return tangent(e, a, false);
}

complex_value complex_cot(emitter *e, complex_value a) {
    return tangent(e, a, true);
}

complex_value complex_tanh(emitter *e, complex_value a) {
    return swapped(complex_tan(e, swapped(a)));
}

complex_value complex_coth(emitter *e, complex_value a) {
    return complex_negation(e, swapped(complex_cot(e, swapped(a))));
}
