/* Runs a routine's instructions with the same functions that a kernel is written from. */
#pragma once

#include "engine/reference/one_lane.h"

/* `v` has the values, by their places. */
ALWAYS_INLINE void run_instructions(const routine *r, uint32_t first, uint32_t end,
                                    const number *inputs, number *v) {
    const instruction *code = code_of(r);
    const void *table = (WORD_BITS == 64 ? r->doubles : r->floats).data;
    for (uint32_t i = first; i < end; i++) {
        const value_id *of = code[i].operands;
#define AS_CASE(code, result) \
    case code:                \
        v[i] = result;        \
        break;
#define UNARY(name, function, cost) AS_CASE(DO_##name, number_##function(v[of[0]]))
#define BINARY(name, function, cost) AS_CASE(DO_##name, number_##function(v[of[0]], v[of[1]]))
#define TERNARY(name, function, cost) \
    AS_CASE(DO_##name, number_##function(v[of[0]], v[of[1]], v[of[2]]))
#define TWOFOLD(name, function, cost) AS_CASE(DO_##name, number_##function(v[of[0]], &v[i + 1]))
        switch ((opcode)code[i].opcode) {
            UNARY_INSTRUCTIONS(UNARY)
            BINARY_INSTRUCTIONS(BINARY)
            TERNARY_INSTRUCTIONS(TERNARY)
            TWOFOLD_INSTRUCTIONS(TWOFOLD)
            AS_CASE(DO_INPUT, inputs[of[0]])
            AS_CASE(DO_CONSTANT, tabled((const real *)table + 2 * (size_t)of[0]))
        case DO_SECOND:
        case DO_VARIABLE:
        case DO_NUMBER:
        case DO_PI:
        case DO_DIVIDE:
        case DO_TO_DOUBLE:
        case DO_PARAMETER:
            break;
        }
#undef AS_CASE
    }
}
