#include "fractal/fractint/functions.h"

#include <stdlib.h>

static complex_value identity(emitter *e, complex_value a) {
    (void)e;
    return a;
}

static complex_value flip(emitter *e, complex_value a) {
    (void)e;
    return (complex_value){a.y, a.x};
}

static complex_value zero(emitter *e, complex_value a) {
    (void)a;
    return identity(e, real_value(ZERO_VALUE));
}

static complex_value one(emitter *e, complex_value a) {
    (void)a;
    return identity(e, real_value(ONE_VALUE));
}

static complex_value floor_of(emitter *e, complex_value a) {
    return (complex_value){emit_unary(e, DO_FLOOR, a.x), emit_unary(e, DO_FLOOR, a.y)};
}

static complex_value ceiling_of(emitter *e, complex_value a) {
    return complex_negation(e, floor_of(e, complex_negation(e, a)));
}

static complex_value truncated(emitter *e, complex_value a) {
    return (complex_value){emit_truncated(e, a.x), emit_truncated(e, a.y)};
}

static complex_value rounded(emitter *e, complex_value a) {
    const value_id half = emit_number(e, 0.5);
    return floor_of(e, complex_sum(e, a, (complex_value){half, half}));
}

/* A real argument gives an imaginary part of +0. */
static complex_value exponential(emitter *e, complex_value a) {
    return complex_exp(e, e->keeps_zeros ? complex_above_cut(e, a) : a);
}

static complex_value logarithm(emitter *e, complex_value a) {
    return complex_select(e, complex_is_zero(e, a), real_value(ZERO_VALUE), complex_log(e, a));
}

static complex_value conjugate_cosine(emitter *e, complex_value a) {
    return complex_conjugate(e, complex_cos(e, a));
}

static complex_value times_i(emitter *e, complex_value a) {
    return (complex_value){emit_negation(e, a.y), a.x};
}

static complex_value over_i(emitter *e, complex_value a) {
    return (complex_value){a.y, emit_negation(e, a.x)};
}

/* Leaves the imaginary part just as it is. */
static complex_value plus_real(emitter *e, complex_value a, double addend) {
    return (complex_value){emit_sum(e, a.x, emit_number(e, addend)), a.y};
}

static complex_value log_of_root_plus(emitter *e, complex_value square, complex_value addend) {
    return logarithm(e, complex_sum(e, complex_root(e, square), addend));
}

static complex_value arcsine(emitter *e, complex_value a) {
    const complex_value square = plus_real(e, complex_negation(e, complex_square(e, a)), 1);
    return over_i(e, log_of_root_plus(e, square, times_i(e, a)));
}

static complex_value area_sine(emitter *e, complex_value a) {
    return log_of_root_plus(e, plus_real(e, complex_square(e, a), 1), a);
}

static complex_value area_cosine(emitter *e, complex_value a) {
    return log_of_root_plus(e, plus_real(e, complex_square(e, a), -1), a);
}

static complex_value arccosine(emitter *e, complex_value a) {
    return over_i(e, area_cosine(e, a));
}

static complex_value area_tangent(emitter *e, complex_value a) {
    const complex_value above = plus_real(e, a, 1), below = plus_real(e, complex_negation(e, a), 1);
    const complex_value twice = logarithm(e, complex_quotient(e, above, below));
    const value_id is_pole = emit_or(e, complex_is_zero(e, above), complex_is_zero(e, below));
    return complex_select(e, is_pole, a, complex_scaled(e, twice, emit_number(e, 0.5)));
}

static complex_value arctangent(emitter *e, complex_value a) {
    const complex_value of_real = real_value(emit_binary(e, DO_ATAN2, a.x, ONE_VALUE));
    return complex_select(e, a.y, times_i(e, area_tangent(e, over_i(e, a))), of_real);
}

complex_function *find_fractint_function(const char *name, size_t length, bool is_for_slot) {
    enum { ONLY_IN_SLOTS = 4, NEVER_IN_SLOTS = 2 };
    static const struct {
        const char *name;
        complex_function *emit;
    } functions[] = {
        {"ident", identity},
        {"recip", complex_reciprocal},
        {"zero", zero},
        {"one", one},
        {"sin", complex_sin},
        {"cos", complex_cos},
        {"cosxx", conjugate_cosine},
        {"tan", complex_tan},
        {"cotan", complex_cot},
        {"sinh", complex_sinh},
        {"cosh", complex_cosh},
        {"tanh", complex_tanh},
        {"cotanh", complex_coth},
        {"asin", arcsine},
        {"acos", arccosine},
        {"atan", arctangent},
        {"asinh", area_sine},
        {"acosh", area_cosine},
        {"atanh", area_tangent},
        {"exp", exponential},
        {"log", logarithm},
        {"sqr", complex_square},
        {"sqrt", complex_root},
        {"abs", complex_abs},
        {"cabs", complex_modulus},
        {"conj", complex_conjugate},
        {"flip", flip},
        {"floor", floor_of},
        {"ceil", ceiling_of},
        {"trunc", truncated},
        {"round", rounded},
        {"real", complex_re},
        {"imag", complex_im},
    };
    const size_t end = COUNT_OF(functions) - (is_for_slot ? NEVER_IN_SLOTS : 0);
    for (size_t i = is_for_slot ? 0 : ONLY_IN_SLOTS; i < end; i++)
        if (is_name(name, length, functions[i].name))
            return functions[i].emit;
    return NULL;
}

/* Fractint takes a whole power through exp and log too. Products give the same number far sooner,
 * but not the same sign of zero. */
complex_value fractint_power(emitter *e, complex_value base, complex_value exponent) {
    int32_t whole = 0;
    if (!is_whole_exponent(e, exponent, &whole))
        return complex_power(e, base, exponent);
    const bool is_literal =
        instruction_of(e, exponent.x)->variance == VARIES_NEVER && whole >= -1 && whole <= 2;
    if (e->keeps_zeros && !is_literal)
        return complex_power(e, base, exponent);
    const complex_value power = complex_whole_power(e, base, whole);
    if (is_literal || whole > 0)
        return power;
    return complex_select(e, complex_is_zero(e, base), real_value(ZERO_VALUE), power);
}
