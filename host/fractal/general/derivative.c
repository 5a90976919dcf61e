#include "fractal/general/derivative.h"

/* `rates` has those of all earlier values. */
static value_id rate_of(emitter *e, value_id value, const value_id *rates) {
    const instruction made = *instruction_of(e, value);
    const value_id a = made.operands[0], b = made.operands[1], c = made.operands[2];
    switch ((opcode)made.opcode) {
    case DO_NEGATE:
        return emit_negation(e, rates[a]);
    case DO_ABS:
        return emit_select(e, emit_less(e, a, ZERO_VALUE), emit_negation(e, rates[a]), rates[a]);
    case DO_ADD:
    case DO_SIGNED_ADD:
        return emit_sum(e, rates[a], rates[b]);
    case DO_MULTIPLY:
    case DO_SIGNED_MULTIPLY:
    case DO_FMA: /* The first two have ZERO_VALUE as `c`. */
        return emit_sum(e, emit_product(e, rates[a], b),
                        emit_sum(e, emit_product(e, a, rates[b]), rates[c]));
    case DO_RECIPROCAL:
        return emit_product(e, emit_product(e, rates[a], emit_negation(e, value)), value);
    case DO_ROOT:
        return emit_and(e, value, emit_quotient(e, rates[a], emit_sum(e, value, value)));
    case DO_EXP:
        return emit_product(e, rates[a], value);
    case DO_LOG:
        return emit_quotient(e, rates[a], a);
    case DO_ATAN2:
        return emit_quotient(
            e, emit_difference(e, emit_product(e, b, rates[a]), emit_product(e, a, rates[b])),
            complex_norm(e, (complex_value){b, a}));
    case DO_SIN_COS:
    case DO_SINH_COSH:
        return emit_product(e, rates[a], (value_id)(value + 1));
    case DO_SECOND: {
        const instruction first = *instruction_of(e, a);
        const value_id rate = emit_product(e, rates[first.operands[0]], a);
        return first.opcode == DO_SIN_COS ? emit_negation(e, rate) : rate;
    }
    case DO_SELECT:
        return emit_select(e, a, rates[b], rates[c]);
    case DO_FLOOR:
    case DO_ROUGH_LOG2: /* which only the smooth value uses */
    case DO_POWER_OF_TWO:
    case DO_LESS:
    case DO_AT_MOST:
    case DO_EQUAL:
    case DO_HASH:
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
    return ZERO_VALUE;
}

value_id emit_derivative(emitter *e, complex_value direction, value_id value) {
    general_formula *f = e->formula;
    const uint32_t instruction_count = f->plain_instructions;
    value_id rates[MAX_INSTRUCTIONS] = {ZERO_VALUE};
    for (value_id own = 0; own < (value_id)instruction_count; own++) {
        const instruction made = f->instructions[own];
        if (made.opcode == DO_VARIABLE)
            rates[own] = emit_variable(e, rates[f->variables[made.operands[0]].first]);
        else if (made.opcode == DO_INPUT && made.operands[0] <= IN_PIXEL_Y)
            rates[own] = made.operands[0] == IN_PIXEL_X ? direction.x : direction.y;
        else if (!is_constant(e, own))
            rates[own] = rate_of(e, own, rates);
    }
    for (const variable *v = f->variables; v < f->variables + f->variable_count; v++)
        if (v->now < instruction_count)
            set_next(e, rates[v->now], rates[v->next]);
    return rates[value];
}

bool is_smooth_operand(const instruction *made, uint32_t operand) {
    static const bool jumps[DO_PARAMETER + 1] = {
        [DO_FLOOR] = true,   [DO_ROUGH_LOG2] = true, [DO_POWER_OF_TWO] = true, [DO_LESS] = true,
        [DO_AT_MOST] = true, [DO_EQUAL] = true,      [DO_HASH] = true};
    return operand < operand_count((opcode)made->opcode) && !jumps[made->opcode] &&
           (made->opcode != DO_SELECT || operand > 0);
}

/* The operand whose rounding an instruction can magnify, or -1. A sum does so where it cancels, and
 * then its terms are of one size. */
static int magnified_operand(opcode code) {
    static const uint8_t places[DO_PARAMETER + 1] = {
        [DO_EXP] = 1, [DO_LOG] = 1,        [DO_SIN_COS] = 1, [DO_SINH_COSH] = 1,
        [DO_ADD] = 2, [DO_SIGNED_ADD] = 2, [DO_FMA] = 3};
    return places[code] - 1;
}

/* The errors of a real orbit have no pattern, so these must not cancel each other by one. */
static value_id rounding_at(emitter *e, const tangent *t, value_id value) {
    static const double factors[] = {1, -1.37, 1.71, -0.83, 1.19};
    return emit_scaled(e, t->rounding, factors[value % COUNT_OF(factors)]);
}

static value_id rate_with_rounding(emitter *e, tangent *t, value_id value) {
    const instruction made = *instruction_of(e, value);
    const int place = t->rounding ? magnified_operand((opcode)made.opcode) : -1;
    bool varies = false;
    for (uint32_t i = 0; i < COUNT_OF(made.operands); i++)
        varies |= is_smooth_operand(&made, i) && t->rates[made.operands[i]];
    if (!varies)
        return ZERO_VALUE;
    if (place < 0)
        return rate_of(e, value, t->rates);
    const value_id operand = made.operands[place], own = t->rates[operand];
    const value_id error = emit_product(e, rounding_at(e, t, value), operand);
    if (place > 0)
        return emit_sum(e, error, rate_of(e, value, t->rates));
    t->rates[operand] = emit_sum(e, error, own);
    const value_id rate = rate_of(e, value, t->rates);
    t->rates[operand] = own;
    return rate;
}

value_id emit_rate(emitter *e, tangent *t, value_id value) {
    bool is_wanted[MAX_INSTRUCTIONS] = {false};
    is_wanted[value] = true;
    for (uint32_t own = value + 1U; own--;) {
        const instruction *made = instruction_of(e, (value_id)own);
        is_wanted[own] &= !t->rates[own] && !is_constant(e, (value_id)own);
        for (uint32_t i = 0; is_wanted[own] && i < COUNT_OF(made->operands); i++)
            if (is_smooth_operand(made, i))
                is_wanted[made->operands[i]] = true;
    }
    for (uint32_t own = 0; own <= value; own++)
        if (is_wanted[own])
            t->rates[own] = rate_with_rounding(e, t, (value_id)own);
    return t->rates[value];
}

value_id emit_widened(emitter *e, value_id error, value_id rounding, value_id value) {
    const value_id outwards =
        emit_select(e, emit_less(e, error, ZERO_VALUE), emit_negation(e, rounding), rounding);
    return emit_sum(e, emit_product(e, outwards, emit_unary(e, DO_ABS, value)), error);
}
