#include "fractal/general/emitter.h"

#include "base/text.h"
#include "fractal/general/precise_instruction.h"

#include <stdlib.h>
#include <string.h>

emitter *emitter_create(failure *why) {
    emitter *e = allocate(1, sizeof *e, why);
    general_formula *f = e ? allocate(1, sizeof *f, why) : NULL;
    if (!f) {
        free(e);
        return NULL;
    }
    e->formula = f;
    general_formula_hold(f);
    emit_decimal(e, "0");
    emit_decimal(e, "1");
    if (buffer_is_whole(&f->numbers, why))
        return e;
    emitter_destroy(e);
    return NULL;
}

emitter *emitter_copy(const general_formula *f, failure *why) {
    emitter *e = emitter_create(why);
    if (!e)
        return NULL;
    general_formula *copy = e->formula;
    buffer_truncate(&copy->numbers, 0);
    buffer_append(&copy->numbers, f->numbers.data, f->numbers.size);
    if (!buffer_is_whole(&copy->numbers, why)) {
        emitter_destroy(e);
        return NULL;
    }
    const uint32_t first = copy->instruction_count;
    copy->instruction_count = copy->plain_instructions = f->plain_instructions;
    copy->variable_count = copy->plain_variables = f->plain_variables;
    copy->ending = f->ending;
    memcpy(copy->instructions, f->instructions, f->plain_instructions * sizeof(instruction));
    memcpy(copy->variables, f->variables, f->plain_variables * sizeof(variable));
    memcpy(copy->outputs, f->outputs, sizeof f->outputs);
    for (uint32_t value = first; value < copy->instruction_count; value++)
        if (is_constant(e, (value_id)value))
            mpfr_init2(e->constants[value], CONSTANT_BITS);
    for (uint32_t value = first; value < copy->instruction_count; value++)
        if (is_constant(e, (value_id)value))
            run_precisely(copy, copy->instructions, value, e->constants);
    return e;
}

void emitter_destroy(emitter *e) {
    if (!e)
        return;
    for (uint32_t value = 0; value < e->formula->instruction_count; value++)
        if (is_constant(e, (value_id)value))
            mpfr_clear(e->constants[value]);
    general_formula_release(e->formula);
    free(e);
}

static bool is_always(const emitter *e, value_id value, long number) {
    return instruction_of(e, value)->variance == VARIES_NEVER && !mpfr_nan_p(e->constants[value]) &&
           mpfr_cmp_si(e->constants[value], number) == 0;
}

bool is_always_zero(const emitter *e, value_id value) {
    return is_always(e, value, 0);
}

static value_id append(emitter *e, instruction wanted) {
    general_formula *f = e->formula;
    for (uint32_t value = 0; value < f->instruction_count; value++)
        if (!memcmp(&f->instructions[value], &wanted, sizeof wanted))
            return (value_id)value;
    e->is_full |= f->instruction_count + 2 > MAX_INSTRUCTIONS;
    if (e->is_full)
        return ZERO_VALUE;
    const value_id value = (value_id)f->instruction_count;
    f->instructions[f->instruction_count++] = wanted;
    if (is_twofold(&wanted))
        f->instructions[f->instruction_count++] =
            (instruction){DO_SECOND, wanted.variance, {value}};
    if (!is_constant(e, value))
        return value;
    for (uint32_t made = value; made < f->instruction_count; made++)
        mpfr_init2(e->constants[made], CONSTANT_BITS);
    run_precisely(f, f->instructions, value, e->constants);
    return value;
}

value_id emit(emitter *e, opcode code, value_id a, value_id b, value_id c) {
    instruction wanted = {(uint8_t)code, VARIES_NEVER, {a, b, c}};
    for (uint32_t i = 0; i < COUNT_OF(wanted.operands) && i < operand_count(code); i++)
        wanted.variance = MAX(wanted.variance, instruction_of(e, wanted.operands[i])->variance);
    return append(e, wanted);
}

value_id emit_unary(emitter *e, opcode code, value_id a) {
    return emit(e, code, a, ZERO_VALUE, ZERO_VALUE);
}

value_id emit_binary(emitter *e, opcode code, value_id a, value_id b) {
    return emit(e, code, a, b, ZERO_VALUE);
}

value_id emit_decimal(emitter *e, const char *text) {
    buffer *numbers = &e->formula->numbers;
    const size_t length = decimal_length(text);
    size_t at = 0;
    while (at < numbers->size &&
           (strlen(numbers->data + at) != length || memcmp(numbers->data + at, text, length) != 0))
        at += strlen(numbers->data + at) + 1;
    if (at >= numbers->size) {
        buffer_append(numbers, text, length);
        buffer_append(numbers, "", 1);
    }
    e->is_full |= at > UINT16_MAX || numbers->lacked_memory;
    return e->is_full ? ZERO_VALUE
                      : append(e, (instruction){DO_NUMBER, VARIES_NEVER, {(value_id)at}});
}

value_id emit_number(emitter *e, double number) {
    char text[NUMBER_TEXT_SIZE];
    return emit_decimal(e, format_number(number, text));
}

value_id emit_parameter(emitter *e, value_id constant) {
    assert(is_constant(e, constant));
    /* The serial number keeps two parameters apart even while they are equal. */
    return append(
        e, (instruction){DO_PARAMETER, VARIES_BY_PARAMETER, {constant, e->parameter_count++}});
}

value_id emit_input(emitter *e, uint32_t input) {
    const bool is_final = input == IN_FINAL_COUNT || input == IN_FINAL_LIMIT;
    const variance when = is_final ? VARIES_BY_STEP : VARIES_BY_PIXEL;
    return append(e, (instruction){DO_INPUT, (uint8_t)when, {(value_id)input}});
}

value_id emit_variable(emitter *e, value_id first) {
    general_formula *f = e->formula;
    e->is_full |= f->variable_count == MAX_VARIABLES;
    const value_id now =
        append(e, (instruction){DO_VARIABLE, VARIES_BY_STEP, {(value_id)f->variable_count}});
    if (!e->is_full)
        f->variables[f->variable_count++] = (variable){now, first, now};
    return now;
}

void set_next(emitter *e, value_id of_variable, value_id next) {
    if (!e->is_full)
        variable_of(e, of_variable)->next = next;
}

value_id emit_negation(emitter *e, value_id a) {
    const instruction made = *instruction_of(e, a);
    if (made.opcode == DO_NEGATE)
        return made.operands[0];
    /* As a product, it can still be fused. */
    if (made.opcode == DO_MULTIPLY && !is_constant(e, a))
        return emit_binary(e, DO_MULTIPLY, emit_unary(e, DO_NEGATE, made.operands[0]),
                           made.operands[1]);
    return emit_unary(e, DO_NEGATE, a);
}

/* Fusing a product that changes less often than the sum would only compute it again. */
static bool can_fuse(const emitter *e, value_id value, opcode code, value_id addend) {
    const instruction *made = instruction_of(e, value);
    return made->opcode == code && !is_constant(e, value) &&
           made->variance >= instruction_of(e, addend)->variance;
}

/* Adds to a product, or to the sum of two. Returns ZERO_VALUE if `value` is neither. */
static value_id fused_sum(emitter *e, value_id value, value_id addend) {
    const instruction outer = *instruction_of(e, value);
    if (can_fuse(e, value, DO_FMA, addend) && can_fuse(e, outer.operands[2], DO_MULTIPLY, addend)) {
        const instruction inner = *instruction_of(e, outer.operands[2]);
        addend = emit(e, DO_FMA, inner.operands[0], inner.operands[1], addend);
    } else if (!can_fuse(e, value, DO_MULTIPLY, addend)) {
        return ZERO_VALUE;
    }
    return emit(e, DO_FMA, outer.operands[0], outer.operands[1], addend);
}

value_id emit_sum(emitter *e, value_id a, value_id b) {
    if (e->keeps_zeros)
        return emit_binary(e, DO_SIGNED_ADD, a, b);
    if (is_always_zero(e, a) || is_always_zero(e, b))
        return is_always_zero(e, a) ? b : a;
    /* A number less itself must be exactly 0, which a fused product would not give. */
    if (a == emit_negation(e, b))
        return ZERO_VALUE;
    value_id fused = a == b ? ZERO_VALUE : fused_sum(e, a, b);
    if (!fused && a != b)
        fused = fused_sum(e, b, a);
    return fused ? fused : emit_binary(e, DO_ADD, a, b);
}

value_id emit_difference(emitter *e, value_id a, value_id b) {
    return emit_sum(e, a, emit_negation(e, b));
}

static value_id signed_product(emitter *e, value_id a, value_id b) {
    const value_id product = emit_binary(e, DO_SIGNED_MULTIPLY, a, b);
    const bool has_zero = is_always_zero(e, a) || is_always_zero(e, b);
    /* Only its sign depends on the parameters, so a later product with it can still be dropped. */
    if (has_zero && is_constant(e, product) && mpfr_zero_p(e->constants[product]))
        return append(e, (instruction){DO_SIGNED_MULTIPLY, VARIES_NEVER, {a, b}});
    return product;
}

value_id emit_product(emitter *e, value_id a, value_id b) {
    if (e->keeps_zeros)
        return signed_product(e, a, b);
    if (is_always_zero(e, a) || is_always_zero(e, b))
        return ZERO_VALUE;
    if (is_always(e, a, 1) || is_always(e, b, 1))
        return is_always(e, a, 1) ? b : a;
    return emit_binary(e, DO_MULTIPLY, a, b);
}

value_id emit_scaled(emitter *e, value_id a, double factor) {
    return emit_product(e, a, emit_number(e, factor));
}

value_id emit_quotient(emitter *e, value_id a, value_id b) {
    if (!e->keeps_zeros && is_always_zero(e, a))
        return ZERO_VALUE;
    /* A true division keeps 6 / 3 whole. */
    if (is_constant(e, a) && is_constant(e, b)) {
        const value_id quotient = emit_binary(e, DO_DIVIDE, a, b);
        if (is_always_zero(e, a) && mpfr_zero_p(e->constants[quotient]))
            return append(e, (instruction){DO_DIVIDE, VARIES_NEVER, {a, b}});
        return quotient;
    }
    return emit_product(e, a, emit_unary(e, DO_RECIPROCAL, b));
}

value_id emit_truncated(emitter *e, value_id a) {
    const value_id size = emit_unary(e, DO_FLOOR, emit_unary(e, DO_ABS, a));
    return emit_select(e, emit_less(e, a, ZERO_VALUE), emit_negation(e, size), size);
}

value_id emit_select(emitter *e, value_id condition, value_id yes, value_id no) {
    if (instruction_of(e, condition)->variance == VARIES_NEVER)
        return mpfr_zero_p(e->constants[condition]) ? no : yes;
    return yes == no ? yes : emit(e, DO_SELECT, condition, yes, no);
}

value_id emit_less(emitter *e, value_id a, value_id b) {
    return emit_binary(e, DO_LESS, a, b);
}

value_id emit_is_within(emitter *e, value_id a, double size) {
    return emit_less(e, emit_unary(e, DO_ABS, a), emit_number(e, size));
}

value_id emit_not(emitter *e, value_id condition) {
    return emit_binary(e, DO_EQUAL, condition, ZERO_VALUE);
}

value_id emit_and(emitter *e, value_id first, value_id second) {
    return emit_select(e, first, second, ZERO_VALUE);
}

value_id emit_or(emitter *e, value_id first, value_id second) {
    return emit_select(e, first, ONE_VALUE, second);
}

value_id emit_clamped(emitter *e, value_id a, value_id least, value_id most) {
    const value_id raised = emit_select(e, emit_less(e, least, a), a, least);
    return emit_select(e, emit_less(e, raised, most), raised, most);
}
