#include "fractal/formula.h"

#include <string.h>

bool formula_is_quadratic(const formula *f) {
    const operation *only = f->operations;
    return f->operation_count == 1 && only->kind == OP_POWER && only->b == 2;
}

bool formula_is_analytic(const formula *f) {
    for (const operation *op = f->operations; op < f->operations + f->operation_count; op++)
        if (op->kind == OP_FOLD && op->degree && op->b != (FOLD_NEGATE_X | FOLD_NEGATE_Y))
            return false;
    return true;
}

bool formula_is_mirrored(const formula *f) {
    for (const operation *op = f->operations; op < f->operations + f->operation_count; op++)
        if ((op->kind == OP_FOLD && op->b & FOLD_ABS_Y) ||
            (op->kind == OP_CONSTANT && f->constants[op->a].rounded.y != 0))
            return false;
    return !f->general;
}

bool are_same_formula(const formula *a, const formula *b) {
    if (a->general || b->general)
        return a->general && b->general && are_same_general_formula(a->general, b->general);
    if (a->step_count != b->step_count || a->operation_count != b->operation_count ||
        memcmp(a->operations, b->operations, a->operation_count * sizeof *a->operations) != 0)
        return false;
    for (uint32_t i = 0; i < a->step_count; i++)
        if (a->steps[i].first != b->steps[i].first)
            return false;
    return !a->constant_count || !strcmp(a->text, b->text);
}

uint32_t formula_degree(const formula *f) {
    uint32_t highest = 0;
    for (uint32_t i = 0; i < f->step_count; i++)
        highest = MAX(highest, f->steps[i].degree);
    return highest;
}

uint32_t formula_folds(const formula *f) {
    uint32_t most = 0;
    for (uint32_t i = 0; i < f->step_count; i++)
        most = MAX(most, f->steps[i].folds);
    return most;
}

double formula_scale(const formula *f, double julia_size) {
    double largest = 0;
    for (const formula_step *s = f->steps; s < f->steps + f->step_count; s++) {
        const double stays_put = pow(s->scale, -1.0 / (s->degree - 1));
        const double cancels_c = pow(julia_size / (2 * s->scale), 1.0 / s->degree);
        largest = fmax(largest, fmax(stays_put, cancels_c));
    }
    return largest;
}

void read_constant(mpfr_t value, const formula *f, uint32_t index, uint32_t part) {
    const uint16_t at = f->constants[index].parts[part].at;
    read_decimal(value, at == NO_DIGITS ? "0" : at == ONE_DIGIT ? "1" : f->text + at);
    if (f->constants[index].parts[part].is_negative)
        mpfr_neg(value, value, MPFR_RNDN);
}

double formula_cost(const formula *f) {
    /* An interpreter takes several times as long as compiled code. */
    if (f->general)
        return 3 * f->general->routines[0][0].step_cost;
    if (formula_is_quadratic(f))
        return 1;
    return 1 + (double)f->operation_count / f->step_count + 2 * log2(formula_degree(f) / 2.0);
}
