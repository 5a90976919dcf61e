/* A general formula, as one list of instructions on real numbers. Both notations compile to it, and
 * the scalar definition, the kernel's text, the derivative and the MPFR step all come from it.
 *
 * Each instruction gives one value, which is named by its place in the list and never changes. What
 * lasts from one step to the next is held in variables. There is no jump: both arms of an `if` are
 * computed, and DO_SELECT keeps one. */
#pragma once

#include "abi/general_abi.h"
#include "base/buffer.h"
#include "fractal/planes.h"

#include <stdatomic.h>

enum {
    MAX_INSTRUCTIONS = 8192,
    MAX_VARIABLES = 1024,
    MAX_LIVE_VARIABLES = 192, /* those that a kernel must carry */
};

/* The instructions that kernels have, each with its function in cl/arithmetic/instructions.h and
 * its rough cost in fused multiply-adds. */
// clang-format off
#define UNARY_INSTRUCTIONS(ROW) \
    ROW(NEGATE, negate, 0) ROW(ABS, abs, 1) ROW(FLOOR, floor, 1) ROW(RECIPROCAL, reciprocal, 12) \
    ROW(ROOT, root, 16) ROW(EXP, exp, 24) ROW(LOG, log, 32) ROW(ROUGH_LOG2, rough_log2, 8) \
    ROW(POWER_OF_TWO, power_of_two, 4)
#define BINARY_INSTRUCTIONS(ROW) \
    ROW(ADD, add, 1) ROW(MULTIPLY, multiply, 1) ROW(SIGNED_ADD, signed_add, 2) \
    ROW(SIGNED_MULTIPLY, signed_multiply, 2) ROW(LESS, less, 1) ROW(AT_MOST, at_most, 1) \
    ROW(EQUAL, equal, 1) ROW(ATAN2, atan2, 44) ROW(HASH, hash, 8)
#define TERNARY_INSTRUCTIONS(ROW) ROW(FMA, fma, 1) ROW(SELECT, select, 1)
/* Each of these has one operand, and is followed by a DO_SECOND, which stands for its other result. */
#define TWOFOLD_INSTRUCTIONS(ROW) ROW(SIN_COS, sin_cos, 32) ROW(SINH_COSH, sinh_cosh, 32)
#define KERNEL_INSTRUCTIONS(ROW) \
    UNARY_INSTRUCTIONS(ROW) BINARY_INSTRUCTIONS(ROW) TERNARY_INSTRUCTIONS(ROW) TWOFOLD_INSTRUCTIONS(ROW)
// clang-format on

#define AS_OPCODE(name, ...) DO_##name,
typedef enum {
    KERNEL_INSTRUCTIONS(AS_OPCODE) DO_SECOND,
    /* These have an index in place of an operand: */
    DO_INPUT,
    DO_VARIABLE,
    DO_CONSTANT, /* in a routine's table */
    DO_NUMBER,   /* the decimal at this offset in the formula's `numbers` */
    /* These are only ever applied to constants: */
    DO_PI,
    DO_DIVIDE,
    DO_TO_DOUBLE,
    DO_PARAMETER, /* its operand, as a value that may differ in another use of the same kernel */
} opcode;
#undef AS_OPCODE

/* What a value depends on. The first two kinds are constants, which the host computes in MPFR. */
typedef enum { VARIES_NEVER, VARIES_BY_PARAMETER, VARIES_BY_PIXEL, VARIES_BY_STEP } variance;

typedef uint16_t value_id;

typedef struct {
    uint8_t opcode, variance;
    value_id operands[3];
} instruction;

uint32_t operand_count(opcode code);

static inline bool is_twofold(const instruction *made) {
    return made->opcode == DO_SIN_COS || made->opcode == DO_SINH_COSH;
}

typedef struct {
    value_id now; /* its DO_VARIABLE */
    value_id first, next;
} variable;

/* The instructions that one choice of channels needs, and no others. They come in four parts: one
 * DO_VARIABLE for each variable, and then those for an orbit's start, for a step, and for its end.
 */
typedef struct {
    buffer code;
    uint32_t first_of_step, first_of_finish, length;
    variable variables[MAX_LIVE_VARIABLES];
    value_id origins[MAX_LIVE_VARIABLES]; /* each variable's DO_VARIABLE in the formula */
    uint32_t variable_count;
    uint32_t watched_count;         /* The first so many variables decide the count or index. */
    value_id outputs[OUTPUT_COUNT]; /* The first two are variables. */
    uint32_t invariant_count;       /* values of the start that later parts read; at least 1 */
    /* For each DO_CONSTANT: its value_id in the formula, and its high and low parts. */
    buffer sources, doubles, floats;
    double step_cost; /* roughly, in steps of z^2 + c */
    buffer text;      /* in OpenCL C */
} routine;

static inline const instruction *code_of(const routine *r) {
    return (const instruction *)(const void *)r->code.data;
}

/* A measure of the last step, such as |z|^2, and how far it is from where the orbit would end. */
typedef struct {
    value_id measure;
    value_id rises; /* The orbit ended as it rose, and not as it fell. */
} orbit_ending;

typedef struct general_formula {
    atomic_uint holders;
    instruction instructions[MAX_INSTRUCTIONS];
    variable variables[MAX_VARIABLES];
    uint32_t instruction_count, variable_count;
    uint32_t plain_instructions, plain_variables; /* The rest are for the derivative. */
    orbit_ending ending;
    buffer numbers;
    value_id outputs[OUTPUT_COUNT]; /* functions of the variables, as the last step leaves them */
    /* How far below 1 the least constant is that a step compares with. A test of convergence has
     * the square of its threshold. */
    uint32_t test_bits;
    bool is_fractint;             /* It has its own start and end test, and no Julia sets. */
    bool index_needs_whole_orbit; /* even where that is known to be in a cycle */
    /* By whether the derivative is wanted, and then the index. One that is too large has no code.
     */
    routine routines[2][2];
} general_formula;

static inline const routine *routine_for(const general_formula *f, channel_set channels) {
    return &f->routines[channels_from(channels, OF_DERIVATIVE) != 0]
                       [has_channel(channels, CHANNEL_index)];
}

/* Whether an orbit may stop once it repeats. `f` is read only if the index is wanted. */
static inline bool may_end_cycles(const general_formula *f, channel_set channels) {
    return !has_channel(channels, CHANNEL_index) || !f->index_needs_whole_orbit;
}

/* A formula never changes, so its users share it. Both functions take NULL. */
void general_formula_hold(const general_formula *f);
void general_formula_release(const general_formula *f);
bool are_same_general_formula(const general_formula *a, const general_formula *b);
