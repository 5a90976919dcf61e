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

value_id emit_derivative(emitter *e, uint32_t instruction_count, complex_value direction,
                         value_id value) {
    general_formula *f = e->formula;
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
