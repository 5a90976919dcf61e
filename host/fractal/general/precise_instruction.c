#include "fractal/general/precise_instruction.h"

#include "abi/abi.h"

/* The sine of a much larger number would take too long, and so might the arctangent of a much
 * smaller one. This is also the range of the coprocessor that Fractint was written for. */
enum { LARGEST_EXPONENT = 16384 };

static void limit_range(mpfr_t value) {
    if (mpfr_regular_p(value) && mpfr_get_exp(value) > LARGEST_EXPONENT)
        mpfr_set_inf(value, mpfr_sgn(value));
    /* A deep view's orbit has values as small as a power of its size. */
    if (mpfr_regular_p(value) && mpfr_get_exp(value) < -LARGEST_EXPONENT - 4 * mpfr_get_prec(value))
        mpfr_set_zero(value, mpfr_sgn(value));
}

static uint32_t hashed_bits_of(const mpfr_t whole) {
    const bool fits = mpfr_fits_sint_p(whole, MPFR_RNDN);
    return fits ? (uint32_t)mpfr_get_si(whole, MPFR_RNDN) & ((1U << HASH_BITS) - 1) : 0;
}

static uint32_t hash_of(const mpfr_t a, const mpfr_t b) {
    uint32_t bits = JITTER_SEED(hashed_bits_of(a), hashed_bits_of(b));
    bits = JITTER_MIX(bits);
    return JITTER_MIX(bits) >> (32 - HASH_BITS);
}

static void set_truth(mpfr_t out, bool holds) {
    mpfr_set_ui(out, holds, MPFR_RNDN);
}

static void run_unary(opcode code, mpfr_t out, const mpfr_t a) {
    static int (*const functions[])(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t) = {
        [DO_NEGATE] = mpfr_neg,       [DO_ABS] = mpfr_abs, [DO_FLOOR] = mpfr_rint_floor,
        [DO_ROOT] = mpfr_sqrt,        [DO_EXP] = mpfr_exp, [DO_LOG] = mpfr_log,
        [DO_POWER_OF_TWO] = mpfr_exp2};
    functions[code](out, a, MPFR_RNDN);
}

/* As the kernels' function is, this is finite for any argument. */
static void set_rough_log2(mpfr_t out, const mpfr_t a) {
    mpfr_set_si(out, mpfr_nan_p(a) || mpfr_sgn(a) > 0 ? 1021 : -1022, MPFR_RNDN);
    if (mpfr_regular_p(a) && mpfr_sgn(a) > 0)
        mpfr_log2(out, a, MPFR_RNDN);
}

/* MPFR's function for both at once has no short cut for a small argument. */
static void set_sinh_cosh(mpfr_t sinh_a, mpfr_t cosh_a, const mpfr_t a) {
    if (mpfr_regular_p(a) && mpfr_get_exp(a) < -32) {
        mpfr_sinh(sinh_a, a, MPFR_RNDN);
        mpfr_cosh(cosh_a, a, MPFR_RNDN);
    } else {
        mpfr_sinh_cosh(sinh_a, cosh_a, a, MPFR_RNDN);
    }
}

void run_precisely(const general_formula *f, const instruction *code, uint32_t id, mpfr_t *values) {
    const opcode what = (opcode)code[id].opcode;
    const value_id *operands = code[id].operands;
    const uint32_t count = operand_count(what);
    mpfr_ptr out = values[id];
    mpfr_srcptr a = values[count > 0 ? operands[0] : id], b = values[count > 1 ? operands[1] : id],
                c = values[count > 2 ? operands[2] : id];
    switch (what) {
    case DO_NEGATE:
    case DO_ABS:
    case DO_FLOOR:
    case DO_ROOT:
    case DO_EXP:
    case DO_LOG:
    case DO_POWER_OF_TWO:
        run_unary(what, out, a);
        break;
    case DO_RECIPROCAL:
        mpfr_ui_div(out, 1, a, MPFR_RNDN);
        break;
    case DO_ROUGH_LOG2:
        set_rough_log2(out, a);
        break;
    case DO_ADD:
    case DO_SIGNED_ADD:
        mpfr_add(out, a, b, MPFR_RNDN);
        break;
    case DO_MULTIPLY:
    case DO_SIGNED_MULTIPLY:
        mpfr_mul(out, a, b, MPFR_RNDN);
        break;
    case DO_DIVIDE:
        mpfr_div(out, a, b, MPFR_RNDN);
        break;
    case DO_LESS:
        set_truth(out, mpfr_less_p(a, b));
        break;
    case DO_AT_MOST:
        set_truth(out, mpfr_lessequal_p(a, b));
        break;
    case DO_EQUAL:
        set_truth(out, mpfr_equal_p(a, b));
        break;
    case DO_ATAN2:
        mpfr_atan2(out, a, b, MPFR_RNDN);
        break;
    case DO_HASH:
        mpfr_set_ui(out, hash_of(a, b), MPFR_RNDN);
        break;
    case DO_FMA:
        mpfr_fma(out, a, b, c, MPFR_RNDN);
        break;
    case DO_SELECT:
        mpfr_set(out, mpfr_zero_p(a) ? c : b, MPFR_RNDN);
        break;
    case DO_SIN_COS:
        mpfr_sin_cos(out, values[id + 1], a, MPFR_RNDN);
        break;
    case DO_SINH_COSH:
        set_sinh_cosh(out, values[id + 1], a);
        break;
    case DO_NUMBER:
        read_decimal(out, f->numbers.data + operands[0]);
        break;
    case DO_PI:
        mpfr_const_pi(out, MPFR_RNDN);
        break;
    case DO_TO_DOUBLE:
        mpfr_set_d(out, mpfr_get_d(a, MPFR_RNDN) + 0.0, MPFR_RNDN);
        break;
    case DO_PARAMETER:
        mpfr_set(out, a, MPFR_RNDN);
        break;
    case DO_SECOND:
    case DO_INPUT:
    case DO_VARIABLE:
    case DO_CONSTANT:
        break;
    }
    limit_range(out);
}

void run_adversely(const general_formula *f, const instruction *code, uint32_t id, mpfr_t *values) {
    const opcode what = (opcode)code[id].opcode;
    const value_id *of = code[id].operands;
    mpfr_ptr out = values[id + is_twofold(&code[id])];
    int excess = 0; /* the sign of the rounded value less the true one */
    if (what == DO_ADD || what == DO_SIGNED_ADD) {
        excess = mpfr_add(out, values[of[0]], values[of[1]], MPFR_RNDN);
    } else if (what == DO_FMA) {
        excess = mpfr_fma(out, values[of[0]], values[of[1]], values[of[2]], MPFR_RNDN);
    } else {
        run_precisely(f, code, id, values);
        const bool absorbs = what == DO_EXP || is_twofold(&code[id]);
        excess = absorbs && mpfr_regular_p(values[of[0]]);
    }
    if (excess && mpfr_regular_p(out))
        (excess > 0 ? mpfr_nextbelow : mpfr_nextabove)(out);
    limit_range(out);
}
