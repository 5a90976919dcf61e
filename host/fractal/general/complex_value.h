/* Complex arithmetic, as instructions on the real and imaginary parts. */
#pragma once

#include "fractal/general/emitter.h"

typedef struct {
    value_id x, y;
} complex_value;

typedef complex_value complex_function(emitter *e, complex_value a);

static inline complex_value real_value(value_id x) {
    return (complex_value){x, ZERO_VALUE};
}

static inline bool is_complex_constant(const emitter *e, complex_value a) {
    return is_constant(e, a.x) && is_constant(e, a.y);
}

/* Whether it is a constant and a whole number that complex_whole_power() takes. */
bool is_whole_exponent(const emitter *e, complex_value a, int32_t *exponent);

complex_value complex_variable(emitter *e, complex_value first);
void set_complex_next(emitter *e, complex_value of_variable, complex_value next);
complex_value complex_select(emitter *e, value_id condition, complex_value yes, complex_value no);
value_id complex_is_zero(emitter *e, complex_value a);
/* The squared modulus. */
value_id complex_norm(emitter *e, complex_value a);

complex_value complex_sum(emitter *e, complex_value a, complex_value b);
complex_value complex_difference(emitter *e, complex_value a, complex_value b);
complex_value complex_scaled(emitter *e, complex_value a, value_id factor);
complex_value complex_product(emitter *e, complex_value a, complex_value b);
complex_value complex_quotient(emitter *e, complex_value a, complex_value b);
/* By repeated multiplication. */
complex_value complex_whole_power(emitter *e, complex_value a, int32_t exponent);
/* exp(b log a), or 0 if `a` is 0. */
complex_value complex_power(emitter *e, complex_value a, complex_value b);

complex_function complex_negation, complex_square, complex_reciprocal, complex_conjugate;
complex_function complex_re, complex_im, complex_modulus, complex_abs, complex_abs_re,
    complex_abs_im;
complex_function complex_exp, complex_sin, complex_cos, complex_tan, complex_cot;
complex_function complex_sinh, complex_cosh, complex_tanh, complex_coth;
/* On the negative real axis, the sign of the imaginary part's zero chooses the side. */
complex_function complex_log, complex_root;
/* Makes that zero positive, which gives the principal branch. */
complex_function complex_above_cut;
