#include "fractal/general/kernel_text.h"

typedef struct {
    routine *routine;
    buffer *out;
    bool is_in_start;
    /* For each value of the start that a later part reads: its place in `kept`, counted from 1. */
    uint16_t kept[MAX_INSTRUCTIONS];
} writer;

static void write_value(writer *w, value_id value) {
    const instruction *made = &code_of(w->routine)[value];
    if (made->opcode == DO_CONSTANT) {
        buffer_printf(w->out, "constant_at(table, %u)", made->operands[0]);
    } else if (made->opcode == DO_VARIABLE) {
        buffer_printf(w->out, "last[%u]", made->operands[0]);
    } else if (made->variance == VARIES_BY_PIXEL && !w->is_in_start) {
        if (!w->kept[value])
            w->kept[value] = (uint16_t)++w->routine->invariant_count;
        buffer_printf(w->out, "kept[%d]", w->kept[value] - 1);
    } else {
        buffer_printf(w->out, "v%u", value);
    }
}

static void write_instruction(writer *w, uint32_t value) {
#define AS_NAME(name, function, cost) [DO_##name] = #function,
    static const char *const functions[] = {KERNEL_INSTRUCTIONS(AS_NAME)};
    const instruction *made = &code_of(w->routine)[value];
    if (made->opcode == DO_INPUT)
        buffer_printf(w->out, "    const number v%u = in[%u];\n", value, made->operands[0]);
    if (made->opcode >= COUNT_OF(functions))
        return;
    if (is_twofold(made))
        buffer_printf(w->out, "    number v%u;\n", value + 1);
    buffer_printf(w->out, "    const number v%u = number_%s(", value, functions[made->opcode]);
    for (uint32_t i = 0; i < operand_count((opcode)made->opcode); i++) {
        buffer_append(w->out, ", ", i ? 2 : 0);
        write_value(w, made->operands[i]);
    }
    if (is_twofold(made))
        buffer_printf(w->out, ", &v%u", value + 1);
    buffer_printf(w->out, ");\n");
}

static void open_function(writer *w, const char *name, const char *parameters, uint32_t first,
                          uint32_t end) {
    buffer_printf(w->out, "INLINE void %s(%s, global const real *table) {\n", name, parameters);
    for (uint32_t value = first; value < end; value++)
        write_instruction(w, value);
}

static void write_assignment(writer *w, const char *array, uint32_t index, value_id value) {
    buffer_printf(w->out, "    %s[%u] = ", array, index);
    write_value(w, value);
    buffer_printf(w->out, ";\n");
}

/* It comes last, when it is known which of its values the others read. */
static void write_start(writer *w) {
    routine *r = w->routine;
    w->is_in_start = true;
    open_function(w, "start_orbit", "number *next, number *kept, const number *in", 0,
                  r->first_of_step);
    for (uint32_t i = 0; i < r->variable_count; i++)
        write_assignment(w, "next", i, r->variables[i].first);
    for (uint32_t value = 0; value < r->first_of_step; value++)
        if (w->kept[value])
            write_assignment(w, "kept", w->kept[value] - 1U, (value_id)value);
    /* C has no empty arrays. */
    if (!r->invariant_count)
        write_assignment(w, "kept", r->invariant_count++, r->variables[RUNNING_VARIABLE].first);
    buffer_printf(w->out, "}\n");
}

void write_kernel_text(routine *r) {
    writer w = {.routine = r, .out = &r->text};
    open_function(&w, "step_orbit", "number *next, const number *last, const number *kept",
                  r->first_of_step, r->first_of_finish);
    for (uint32_t i = 0; i < r->variable_count; i++)
        write_assignment(&w, "next", i, r->variables[i].next);
    buffer_printf(w.out, "}\n");
    open_function(&w, "finish_orbit",
                  "number *out, const number *last, const number *kept, const number *in",
                  r->first_of_finish, r->length);
    for (output_id i = 0; i < OUTPUT_COUNT; i++)
        write_assignment(&w, "out", i, r->outputs[i]);
    buffer_printf(w.out, "}\n");
    write_start(&w);
    buffer_printf(w.out,
                  "INLINE significands z_in(const number *last) {\n    return "
                  "(significands){last[%u], last[%u]};\n}\n",
                  r->outputs[OUT_X], r->outputs[OUT_Y]);
}

void write_function_text(routine *r, const char *name, const value_id *results, uint32_t count) {
    writer w = {r, &r->text, .is_in_start = true};
    open_function(&w, name, "number *out, const number *in", 0, r->first_of_step);
    for (uint32_t i = 0; i < count; i++)
        write_assignment(&w, "out", i, results[i]);
    buffer_printf(w.out, "}\n");
}
