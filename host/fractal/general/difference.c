#include "fractal/general/difference.h"

#include "abi/perturbed_abi.h"
#include "fractal/general/complex_value.h"

#include <math.h>

/* Below this, a function's remainder comes from its series. Above, a subtraction loses few bits. */
#define SMALL_ARGUMENT 0.0625

/* ---- The reference's values ---- */

static value_id recorded_input(perturber *p, recorded_value wanted) {
    uint32_t place = 0, i = 0;
    for (; i < p->recorded_count; place += 1 + p->recorded[i++].has_exponent)
        if (p->recorded[i].value == wanted.value &&
            p->recorded[i].has_exponent == wanted.has_exponent)
            return emit_input(p->kernel, p->first_input + place);
    p->kernel->is_full |= p->record_size + 2 > MOST_RECORDED;
    if (p->kernel->is_full)
        return ZERO_VALUE;
    p->recorded[p->recorded_count++] = wanted;
    p->record_size += 1 + wanted.has_exponent;
    return emit_input(p->kernel, p->first_input + place);
}

value_id emit_reference_value(perturber *p, value_id value) {
    const bool is_shared = value < p->reference->formula->plain_instructions;
    return is_shared && is_constant(p->kernel, value)
               ? value
               : recorded_input(p, (recorded_value){value, false});
}

/* B / s, which is right even where both are past the range of doubles. */
static value_id reference_in_scale(perturber *p, value_id value) {
    emitter *e = p->kernel;
    const value_id significand = recorded_input(p, (recorded_value){value, true});
    const value_id exponent = emit_input(e, instruction_of(e, significand)->operands[0] + 1U);
    const value_id shift = emit_difference(e, exponent, emit_input(e, IN_SCALE_EXPONENT));
    return emit_product(e, significand, emit_unary(e, DO_POWER_OF_TWO, shift));
}

/* a - b in the reference. It is not fused, so its sign is that of their comparison. */
static value_id margin_of(perturber *p, value_id a, value_id b) {
    return emit_binary(p->reference, DO_ADD, a, emit_unary(p->reference, DO_NEGATE, b));
}

/* ---- Differences ---- */

/* a * b + c */
static value_id plus_product(emitter *e, value_id c, value_id a, value_id b) {
    return emit_sum(e, emit_product(e, a, b), c);
}

value_id emit_scaled_difference(perturber *p, value_id value) {
    emitter *e = p->kernel;
    return plus_product(e, p->linear[value], emit_input(e, IN_UNIT), p->remainder[value]);
}

/* s x */
static value_id unscaled(perturber *p, value_id x) {
    return emit_product(p->kernel, emit_input(p->kernel, IN_SCALE), x);
}

/* The product of two scaled differences, in the units of a remainder. */
static value_id second_order(perturber *p, value_id a, value_id b) {
    emitter *e = p->kernel;
    return emit_product(e, emit_product(e, emit_input(e, IN_SCALE_PER_UNIT), a), b);
}

/* Adds the change that an operand makes, at this slope. */
static void add_first_order(perturber *p, value_id value, value_id operand, value_id slope) {
    emitter *e = p->kernel;
    p->linear[value] = plus_product(e, p->linear[value], slope, p->linear[operand]);
    p->remainder[value] = plus_product(e, p->remainder[value], slope, p->remainder[operand]);
}

static void add_remainder(perturber *p, value_id value, value_id term) {
    p->remainder[value] = emit_sum(p->kernel, term, p->remainder[value]);
}

static void add_flag(perturber *p, value_id value, value_id flag) {
    p->leaves[value] = emit_sum(p->kernel, p->leaves[value], flag);
}

static value_id series(emitter *e, value_id t, const double *coefficients, size_t count) {
    value_id sum = emit_number(e, coefficients[count - 1]);
    for (size_t i = count - 1; i--;)
        sum = plus_product(e, emit_number(e, coefficients[i]), sum, t);
    return sum;
}

/* x / y^2 */
static value_id over_square(emitter *e, value_id x, value_id y) {
    const value_id reciprocal = emit_unary(e, DO_RECIPROCAL, y);
    return emit_product(e, emit_product(e, x, reciprocal), reciprocal);
}

/* ---- The rules ---- */

static void perturb_product(perturber *p, value_id value, const value_id *of) {
    const bool *is_smooth = p->roles->is_smooth;
    add_first_order(p, value, of[2], ONE_VALUE);
    for (int i = 0; i < 2; i++)
        if (is_smooth[of[i]])
            add_first_order(p, value, of[i], emit_reference_value(p, of[!i]));
    add_remainder(
        p, value,
        second_order(p, emit_scaled_difference(p, of[0]), emit_scaled_difference(p, of[1])));
}

/* With q = P / B, 1 / (B + s P) is (1 - s q + s^2 q^2 / (1 + s q)) / B. */
static void perturb_reciprocal(perturber *p, value_id value, value_id a) {
    emitter *e = p->kernel;
    const value_id own = emit_reference_value(p, value);
    const value_id share = emit_product(e, emit_scaled_difference(p, a), own);
    const value_id factor = emit_quotient(e, own, emit_sum(e, unscaled(p, share), ONE_VALUE));
    add_first_order(p, value, a, emit_product(e, emit_negation(e, own), own));
    add_remainder(p, value, emit_product(e, second_order(p, share, share), factor));
}

/* The root of 0 has no slope, so there only the reference itself can go on. */
static void perturb_root(perturber *p, value_id value, value_id a) {
    emitter *e = p->kernel;
    const value_id own = emit_reference_value(p, value), change = emit_scaled_difference(p, a);
    const value_id root =
        emit_unary(e, DO_ROOT, emit_sum(e, unscaled(p, change), emit_reference_value(p, a)));
    const value_id difference = emit_and(e, own, emit_quotient(e, change, emit_sum(e, root, own)));
    const value_id slope = emit_and(e, own, emit_unary(e, DO_RECIPROCAL, emit_sum(e, own, own)));
    add_first_order(p, value, a, slope);
    add_remainder(
        p, value,
        emit_product(e, second_order(p, difference, difference), emit_negation(e, slope)));
    add_flag(p, value, emit_select(e, own, ZERO_VALUE, emit_unary(e, DO_ABS, change)));
}

/* (cos x - 1) / x^2 and (sin x - x) / x^2, or the same of cosh and sinh. */
typedef struct {
    value_id even, odd;
} circular_remainders;

static circular_remainders remainders_of(emitter *e, opcode code, value_id x) {
    static const double even[] = {1. / 2, 1. / 24, 1. / 720, 1. / 40320, 1. / 3628800};
    static const double odd[] = {1. / 6, 1. / 120, 1. / 5040, 1. / 362880};
    const value_id sign = code == DO_SIN_COS ? emit_negation(e, ONE_VALUE) : ONE_VALUE;
    const value_id signed_x = emit_product(e, sign, x), t = emit_product(e, signed_x, x);
    const value_id sine = emit_unary(e, code, x), cosine = (value_id)(sine + 1);
    const value_id is_small = emit_is_within(e, x, SMALL_ARGUMENT);
    circular_remainders found;
    found.even = emit_product(e, sign, series(e, t, even, COUNT_OF(even)));
    found.even = emit_select(e, is_small, found.even,
                             over_square(e, emit_difference(e, cosine, ONE_VALUE), x));
    found.odd = emit_product(e, signed_x, series(e, t, odd, COUNT_OF(odd)));
    found.odd = emit_select(e, is_small, found.odd, over_square(e, emit_difference(e, sine, x), x));
    return found;
}

/* For exp, sin, cos, sinh or cosh of `a`, whose derivative is `slope`. */
static void add_circular(perturber *p, value_id value, opcode code, value_id a, value_id slope) {
    emitter *e = p->kernel;
    const value_id change = emit_scaled_difference(p, a);
    const circular_remainders parts = remainders_of(e, code, unscaled(p, change));
    const value_id of_level = emit_product(e, emit_reference_value(p, value), parts.even);
    add_first_order(p, value, a, slope);
    add_remainder(p, value,
                  emit_product(e, second_order(p, change, change),
                               plus_product(e, of_level, slope, parts.odd)));
}

static void perturb_second(perturber *p, value_id value, value_id first) {
    const instruction made = *instruction_of(p->kernel, first);
    const value_id odd = emit_reference_value(p, first);
    add_circular(p, value, (opcode)made.opcode, made.operands[0],
                 made.opcode == DO_SIN_COS ? emit_negation(p->kernel, odd) : odd);
}

/* log(1 + x) is 2 atanh(y), where y = x / (2 + x). */
static void perturb_log(perturber *p, value_id value, value_id a) {
    static const double odd[] = {2. / 3, 2. / 5, 2. / 7, 2. / 9, 2. / 11};
    emitter *e = p->kernel;
    const value_id slope = emit_reference_value(p, emit_unary(p->reference, DO_RECIPROCAL, a));
    const value_id share = emit_product(e, emit_scaled_difference(p, a), slope);
    const value_id x = unscaled(p, share);
    const value_id half = emit_unary(e, DO_RECIPROCAL, emit_sum(e, x, emit_number(e, 2)));
    const value_id y = emit_product(e, x, half);
    const value_id tail = series(e, emit_product(e, y, y), odd, COUNT_OF(odd));
    const value_id small = emit_product(
        e, half, plus_product(e, emit_negation(e, ONE_VALUE), emit_product(e, y, half), tail));
    const value_id logarithm = emit_unary(e, DO_LOG, emit_sum(e, x, ONE_VALUE));
    const value_id large = over_square(e, emit_difference(e, logarithm, x), x);
    add_first_order(p, value, a, slope);
    add_remainder(p, value,
                  emit_product(e, second_order(p, share, share),
                               emit_select(e, emit_is_within(e, x, SMALL_ARGUMENT), small, large)));
}

/* A pixel that is across the cut from the reference has an angle that is a whole turn away. */
static void add_turn(perturber *p, value_id value) {
    emitter *e = p->kernel;
    emitter *r = p->reference;
    const value_id room =
        reference_in_scale(p, margin_of(p, emit(r, DO_PI, ZERO_VALUE, ZERO_VALUE, ZERO_VALUE),
                                        emit_unary(r, DO_ABS, value)));
    const value_id is_below = emit_less(e, emit_reference_value(p, value), ZERO_VALUE);
    const value_id change = emit_scaled_difference(p, value);
    const value_id outwards = emit_select(e, is_below, emit_negation(e, change), change);
    const value_id turn =
        emit_select(e, is_below, emit_number(e, 2 * M_PI), emit_number(e, -2 * M_PI));
    const value_id jump = emit_product(e, emit_quotient(e, turn, emit_input(e, IN_SCALE)),
                                       emit_input(e, IN_PER_UNIT));
    add_remainder(p, value, emit_and(e, emit_less(e, room, outwards), jump));
}

/* The angle changes by that of 1 + s q, where q is the complex P / B. */
static void perturb_angle(perturber *p, value_id value, complex_value a) {
    static const double odd[] = {-1. / 3, 1. / 5, -1. / 7, 1. / 9, -1. / 11, 1. / 13};
    emitter *e = p->kernel;
    const complex_value of_reference = complex_reciprocal(p->reference, a);
    complex_value reciprocal, change;
    reciprocal.x = emit_reference_value(p, of_reference.x);
    reciprocal.y = emit_reference_value(p, of_reference.y);
    change.x = emit_scaled_difference(p, a.x);
    change.y = emit_scaled_difference(p, a.y);
    const complex_value q = complex_product(e, change, reciprocal);
    const value_id run = emit_sum(e, unscaled(p, q.x), ONE_VALUE), rise = unscaled(p, q.y);
    const value_id slope = emit_quotient(e, q.y, run), t = unscaled(p, slope);
    const value_id tail = emit_product(e, t, series(e, emit_product(e, t, t), odd, COUNT_OF(odd)));
    const value_id small =
        second_order(p, slope, plus_product(e, emit_negation(e, q.x), slope, tail));
    const value_id excess = emit_difference(e, emit_binary(e, DO_ATAN2, rise, run), rise);
    const value_id large = emit_product(e, emit_quotient(e, excess, emit_input(e, IN_SCALE)),
                                        emit_input(e, IN_PER_UNIT));
    const value_id is_small =
        emit_and(e, emit_less(e, ZERO_VALUE, run), emit_is_within(e, t, SMALL_ARGUMENT));
    add_first_order(p, value, a.y, reciprocal.x);
    add_first_order(p, value, a.x, reciprocal.y);
    add_remainder(p, value, emit_select(e, is_small, small, large));
    add_turn(p, value);
}

static void perturb_abs(perturber *p, value_id value, value_id a) {
    emitter *e = p->kernel;
    const value_id is_negative = emit_reference_value(p, emit_less(p->reference, a, ZERO_VALUE));
    const value_id sign = emit_select(e, is_negative, emit_negation(e, ONE_VALUE), ONE_VALUE);
    const value_id own = emit_sum(e, reference_in_scale(p, a), emit_scaled_difference(p, a));
    const value_id unfolded = emit_product(e, sign, own);
    const value_id fold = emit_product(e, emit_scaled(e, emit_input(e, IN_PER_UNIT), -2), unfolded);
    add_first_order(p, value, a, sign);
    add_remainder(p, value, emit_and(e, emit_less(e, unfolded, ZERO_VALUE), fold));
}

static void perturb_choice(perturber *p, value_id value, const value_id *of) {
    emitter *e = p->kernel;
    const value_id condition = emit_reference_value(p, of[0]);
    p->linear[value] = emit_select(e, condition, p->linear[of[1]], p->linear[of[2]]);
    p->remainder[value] = emit_select(e, condition, p->remainder[of[1]], p->remainder[of[2]]);
}

/* The pixel's own b - a is not trusted if it is only what is left of two far larger terms. */
static void check_comparison(perturber *p, value_id value, opcode code, value_id a, value_id b) {
    emitter *e = p->kernel;
    const value_id of_b = emit_scaled_difference(p, b);
    const value_id change = emit_difference(e, of_b, emit_scaled_difference(p, a));
    const value_id margin = emit_sum(e, reference_in_scale(p, margin_of(p, b, a)), change);
    const value_id own = emit_binary(e, code, ZERO_VALUE, margin);
    const value_id least = emit_scaled(e, emit_unary(e, DO_ABS, change), 0x1p-20);
    add_flag(p, value, emit_not(e, emit_binary(e, DO_EQUAL, own, emit_reference_value(p, value))));
    add_flag(p, value, emit_less(e, emit_unary(e, DO_ABS, margin), least));
}

static void check_floor(perturber *p, value_id value, value_id a) {
    emitter *e = p->kernel;
    const value_id change = emit_scaled_difference(p, a), above = margin_of(p, a, value);
    const value_id from_floor = emit_sum(e, reference_in_scale(p, above), change);
    const value_id from_ceiling =
        emit_sum(e, reference_in_scale(p, margin_of(p, above, ONE_VALUE)), change);
    const value_id stays = emit_binary(e, DO_AT_MOST, ZERO_VALUE, from_floor);
    add_flag(p, value, emit_not(e, emit_and(e, stays, emit_less(e, from_ceiling, ZERO_VALUE))));
}

static void apply_rule(perturber *p, value_id value, const instruction *made) {
    const value_id a = made->operands[0], b = made->operands[1];
    switch ((opcode)made->opcode) {
    case DO_NEGATE:
        p->linear[value] = emit_negation(p->kernel, p->linear[a]);
        p->remainder[value] = emit_negation(p->kernel, p->remainder[a]);
        break;
    case DO_ADD:
    case DO_SIGNED_ADD:
        add_first_order(p, value, a, ONE_VALUE);
        add_first_order(p, value, b, ONE_VALUE);
        break;
    case DO_MULTIPLY:
    case DO_SIGNED_MULTIPLY:
    case DO_FMA: /* The first two have ZERO_VALUE as their third operand. */
        perturb_product(p, value, made->operands);
        break;
    case DO_RECIPROCAL:
        perturb_reciprocal(p, value, a);
        break;
    case DO_ROOT:
        perturb_root(p, value, a);
        break;
    case DO_EXP:
        add_circular(p, value, DO_SINH_COSH, a, emit_reference_value(p, value));
        break;
    case DO_SIN_COS:
    case DO_SINH_COSH:
        add_circular(p, value, (opcode)made->opcode, a,
                     emit_reference_value(p, (value_id)(value + 1)));
        break;
    case DO_SECOND:
        perturb_second(p, value, a);
        break;
    case DO_LOG:
        perturb_log(p, value, a);
        break;
    case DO_ATAN2:
        perturb_angle(p, value, (complex_value){b, a});
        break;
    case DO_ABS:
        perturb_abs(p, value, a);
        break;
    case DO_SELECT:
        perturb_choice(p, value, made->operands);
        break;
    case DO_LESS:
    case DO_AT_MOST:
    case DO_EQUAL:
        check_comparison(p, value, (opcode)made->opcode, a, b);
        break;
    case DO_FLOOR:
        check_floor(p, value, a);
        break;
    case DO_HASH: /* which takes only whole numbers */
    case DO_ROUGH_LOG2:
    case DO_POWER_OF_TWO:
    case DO_INPUT:
    case DO_VARIABLE:
    case DO_CONSTANT:
    case DO_NUMBER:
    case DO_PI:
    case DO_DIVIDE:
    case DO_TO_DOUBLE:
    case DO_PARAMETER:
        break;
    }
}

void emit_differences(perturber *p) {
    emitter *e = p->kernel;
    for (value_id value = 0; value < (value_id)e->formula->plain_instructions; value++) {
        const instruction made = *instruction_of(e, value);
        if (!p->roles->is_counted[value] || is_constant(e, value))
            continue;
        const bool has_arms =
            made.opcode == DO_SELECT && p->leaves[made.operands[1]] != p->leaves[made.operands[2]];
        const value_id condition = has_arms ? emit_reference_value(p, made.operands[0]) : ONE_VALUE;
        p->leaves[value] = emit_inherited_flag(e, &made, condition, p->leaves);
        if (has_smooth_operand(p->roles, &made))
            apply_rule(p, value, &made);
    }
}
