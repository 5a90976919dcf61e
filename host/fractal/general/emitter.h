/* Appends instructions to a general formula. It reuses an equal instruction, computes constants,
 * drops sums with 0 and products with 1, and fuses a product into the sum that follows it. None of
 * that depends on a parameter's value, so another value needs no other kernel. */
#pragma once

#include "fractal/decimal.h"
#include "fractal/general/general_formula.h"

enum { ZERO_VALUE, ONE_VALUE };
enum { CONSTANT_BITS = 1100 };

typedef struct {
    general_formula *formula;
    mpfr_t constants[MAX_INSTRUCTIONS]; /* Only those of constant instructions are initialised. */
    /* Nothing is dropped or fused, so that each zero has the sign that IEEE 754 gives it. */
    bool keeps_zeros;
    bool is_full; /* A limit has been passed, and the values since then mean nothing. */
    uint16_t parameter_count;
} emitter;

/* Returns NULL on failure. The formula is a new one, which the emitter holds. */
emitter *emitter_create(failure *why);
/* As emitter_create(), but the new formula starts as `f` without its derivative or routines. */
emitter *emitter_copy(const general_formula *f, failure *why);
void emitter_destroy(emitter *e);

static inline const instruction *instruction_of(const emitter *e, value_id value) {
    return &e->formula->instructions[value];
}

static inline bool is_constant(const emitter *e, value_id value) {
    return instruction_of(e, value)->variance <= VARIES_BY_PARAMETER;
}

/* Whether it is 0 whatever the parameters are. */
bool is_always_zero(const emitter *e, value_id value);

/* The instruction just as it is given. Operands that it lacks are ZERO_VALUE. */
value_id emit(emitter *e, opcode code, value_id a, value_id b, value_id c);
value_id emit_unary(emitter *e, opcode code, value_id a);
value_id emit_binary(emitter *e, opcode code, value_id a, value_id b);

/* The exact value of the decimal number that starts `text`. */
value_id emit_decimal(emitter *e, const char *text);
/* The shortest decimal that rounds to `number`. */
value_id emit_number(emitter *e, double number);
value_id emit_parameter(emitter *e, value_id constant);
/* `input` is an input_id, or above those for a formula that is derived from another. */
value_id emit_input(emitter *e, uint32_t input);

static inline variable *variable_of(const emitter *e, value_id now) {
    return &e->formula->variables[instruction_of(e, now)->operands[0]];
}

/* Until set_next() says otherwise, a variable keeps its first value. */
value_id emit_variable(emitter *e, value_id first);
void set_next(emitter *e, value_id of_variable, value_id next);

value_id emit_negation(emitter *e, value_id a);
value_id emit_sum(emitter *e, value_id a, value_id b);
value_id emit_difference(emitter *e, value_id a, value_id b);
value_id emit_product(emitter *e, value_id a, value_id b);
value_id emit_scaled(emitter *e, value_id a, double factor);
value_id emit_quotient(emitter *e, value_id a, value_id b);
/* Rounds towards 0. */
value_id emit_truncated(emitter *e, value_id a);

/* A condition holds unless it is 0. */
value_id emit_select(emitter *e, value_id condition, value_id yes, value_id no);
value_id emit_less(emitter *e, value_id a, value_id b);
/* Whether |a| < size. */
value_id emit_is_within(emitter *e, value_id a, double size);
value_id emit_not(emitter *e, value_id condition);
value_id emit_and(emitter *e, value_id first, value_id second);
value_id emit_or(emitter *e, value_id first, value_id second);
/* A NaN gives `least`. */
value_id emit_clamped(emitter *e, value_id a, value_id least, value_id most);
