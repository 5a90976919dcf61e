#include "fractal/general/general_formula.h"

#include <stdlib.h>
#include <string.h>

uint32_t operand_count(opcode code) {
#define AS_CASE(name, ...) case DO_##name:
    switch (code) {
    case DO_INPUT:
    case DO_VARIABLE:
    case DO_CONSTANT:
    case DO_NUMBER:
    case DO_PI:
        return 0;
    case DO_SECOND:
    case DO_TO_DOUBLE:
    case DO_PARAMETER:
        UNARY_INSTRUCTIONS(AS_CASE)
        TWOFOLD_INSTRUCTIONS(AS_CASE)
        return 1;
    case DO_DIVIDE:
        BINARY_INSTRUCTIONS(AS_CASE)
        return 2;
        TERNARY_INSTRUCTIONS(AS_CASE)
        return 3;
    }
    return 0;
}

void general_formula_hold(const general_formula *f) {
    if (f)
        atomic_fetch_add(&((general_formula *)f)->holders, 1);
}

static void free_routine(routine *r) {
    buffer_free(&r->code);
    buffer_free(&r->sources);
    buffer_free(&r->doubles);
    buffer_free(&r->floats);
    buffer_free(&r->text);
}

void general_formula_release(const general_formula *f) {
    general_formula *own = (general_formula *)f;
    if (!own || atomic_fetch_sub(&own->holders, 1) > 1)
        return;
    for (size_t i = 0; i < 4; i++)
        free_routine(&own->routines[i / 2][i % 2]);
    buffer_free(&own->numbers);
    free(own);
}

bool are_same_general_formula(const general_formula *a, const general_formula *b) {
    return a->instruction_count == b->instruction_count && a->variable_count == b->variable_count &&
           a->numbers.size == b->numbers.size &&
           !memcmp(a->instructions, b->instructions, a->instruction_count * sizeof(instruction)) &&
           !memcmp(a->variables, b->variables, a->variable_count * sizeof(variable)) &&
           !memcmp(a->outputs, b->outputs, sizeof a->outputs) &&
           !memcmp(a->numbers.data, b->numbers.data, a->numbers.size);
}
