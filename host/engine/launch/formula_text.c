#include "engine/launch/formula_text.h"

#include "base/text.h"

#include <inttypes.h>

typedef struct {
    char *text;
    size_t length;
} writer;

PRINTF_LIKE(2, 3) static void write_text(writer *w, const char *format, ...) {
    va_list values;
    va_start(values, format);
    w->length += vformat_text(w->text + w->length, MAX_FORMULA_TEXT - w->length, format, values);
    va_end(values);
    assert(w->length < MAX_FORMULA_TEXT);
}

static uint32_t bits_of_float(double value) {
    uint32_t bits = 0;
    memcpy(&bits, &(float){(float)value}, sizeof bits);
    return bits;
}

static void write_part(writer *w, double value, const arithmetic *a) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    if (a->word_bits == 64)
        write_text(w, "0x%" PRIx64 "ul, 0", bits);
    else
        write_text(w, "0x%xu, 0x%xu", bits_of_float(value), bits_of_float(value - (float)value));
}

static void write_constant(writer *w, const formula *f, uint32_t index, const arithmetic *a) {
    if (index < VIEW_CONSTANTS) {
        write_text(w, "constant_of(from_four_parts(in->view->constants + %u));\n", 4 * index);
        return;
    }
    write_text(w, "constant_of(from_bits(");
    write_part(w, f->constants[index].rounded.x, a);
    write_text(w, ", ");
    write_part(w, f->constants[index].rounded.y, a);
    write_text(w, "));\n");
}

static void write_operation(writer *w, const formula *f, uint32_t index, bool is_last,
                            const arithmetic *a) {
    const operation *op = &f->operations[index];
    write_text(w, "        const value v%u = ", index + 1);
    switch ((operation_kind)op->kind) {
    case OP_CONSTANT:
        write_constant(w, f, op->a, a);
        break;
    case OP_FOLD:
        write_text(w, "%s(folded(v%d, %d, %d, %d, in)%s);\n", is_last ? "plus_c" : "", op->a, op->b,
                   op->fold, op->degree, is_last ? ", in" : "");
        break;
    case OP_POWER:
        write_text(w, "raised(v%d, %d, %d, in);\n", op->a, op->b, is_last);
        break;
    case OP_PRODUCT:
        write_text(w, "multiplied(v%d, v%d, %d, in);\n", op->a, op->b, is_last);
        break;
    }
}

/* A bit for each phase that has the same step as this one. */
static uint32_t phases_like(const formula *f, uint32_t phase) {
    uint32_t phases = 0;
    for (uint32_t other = 0; other < f->step_count; other++)
        phases |= (uint32_t)(f->steps[other].first == f->steps[phase].first) << other;
    return phases;
}

static bool is_first_of_kind(const formula *f, uint32_t phase) {
    return phases_like(f, phase) % (1U << phase) == 0;
}

static void write_steps(writer *w, const formula *f, const arithmetic *a) {
    write_text(w, "INLINE value apply_step(uint phase, value v0, const step_inputs *in) {\n");
    for (uint32_t phase = 0; phase < f->step_count; phase++) {
        const formula_step *step = &f->steps[phase];
        if (!is_first_of_kind(f, phase))
            continue;
        write_text(w, "    if (0x%xu >> phase & 1) {\n", phases_like(f, phase));
        for (uint32_t i = step->first; i < step->end; i++)
            write_operation(w, f, i, i + 1 == step->end, a);
        write_text(w, "        return v%d;\n    }\n", step->end);
    }
    write_text(w, "    return v0;\n}\n");
}

void write_formula_text(const formula *f, const arithmetic *a, program_spec *out) {
    writer w = {out->formula, 0};
    write_text(&w, "INLINE step_facts facts_of(uint phase) {\n");
    for (uint32_t phase = 0; phase < f->step_count; phase++) {
        const formula_step *step = &f->steps[phase];
        if (is_first_of_kind(f, phase))
            write_text(&w,
                       "    if (phase == %u) return (step_facts){0x%xu, %d, as_float(0x%xu), "
                       "as_float(0x%xu)};\n",
                       phase, phases_like(f, phase), step->degree,
                       bits_of_float(smooth_factor(step)),
                       phase ? bits_of_float(smooth_shift(step)) : 0);
    }
    write_text(&w, "    return (step_facts){0};\n}\n");
    if (!f->general && !is_fixed_point(a) && !(a->deep.build && formula_is_quadratic(f)))
        write_steps(&w, f, a);
}
