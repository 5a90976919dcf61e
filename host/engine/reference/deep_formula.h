/* The two halves of a deep step, apply_formula_step() and begin_formula_iteration(), for any
 * formula other than z^2 + c.
 *
 * Every operation is homogeneous, so the exponents can be kept apart from the values: a value of
 * degree n is in units of 2^(n * scale), and its difference in units of 2^(n * scale + gap). */
#pragma once

#include "engine/reference/deep_step.h"

typedef struct {
    significands reference, difference;
    significands derivatives[2]; /* Only their high parts are used. */
} deep_value;

typedef struct {
    bla_step step; /* the BLA step that has just landed */
    bool rebases;
    int32_t scale, gap;
    uint32_t axis_count;
} step_inputs;

/* The pixel's own value. */
ALWAYS_INLINE significands whole_value(const deep_value *a, const step_inputs *in) {
    return plus(a->reference, shifted(a->difference, in->gap));
}

/* Folds one part of a value: replaces the reference X with |X|, and the difference x with |X + x| -
 * |X|. The table holds X to full relative precision, however small it is. Returns the sign of X +
 * x. */
ALWAYS_INLINE real fold_part(number *reference, number *difference, size_t fold, int32_t degree,
                             const step_inputs *in) {
    const size_t at = BLA_FOLDS + 2 * fold;
    const number stored = degree ? significands_of(in->step, at).x : *reference;
    const real own_sign = stored.high < 0 ? -1 : 1;
    *reference = number_scale(*reference, own_sign);
    if (!degree)
        return own_sign;
    const int32_t by =
        MIN(integer_of(in->step, at + 1) - degree * in->scale - in->gap, FAR_FROM_FOLD);
    const number exact =
        shifted((significands){stored, stored}, in->rebases ? ZERO_EXPONENT : by).x;
    const number sum = number_add(exact, *difference);
    const real sign = sum.high < 0 ? -1 : 1;
    *difference = number_scale(sign == own_sign ? *difference : number_add(exact, sum), sign);
    return sign;
}

ALWAYS_INLINE significands with_signs(significands a, real x, real y) {
    return (significands){number_scale(a.x, x), number_scale(a.y, y)};
}

ALWAYS_INLINE deep_value folded(deep_value a, const operation *op, const step_inputs *in) {
    real x = op->b & FOLD_NEGATE_X ? -1 : 1, y = op->b & FOLD_NEGATE_Y ? -1 : 1;
    a.reference = with_signs(a.reference, x, y);
    a.difference = with_signs(a.difference, x, y);
    if (op->b & FOLD_ABS_X)
        x = fold_part(&a.reference.x, &a.difference.x, op->fold, op->degree, in);
    if (op->b & FOLD_ABS_Y)
        y = fold_part(&a.reference.y, &a.difference.y, (size_t)op->fold + (op->b & FOLD_ABS_X),
                      op->degree, in);
    for (uint32_t axis = 0; axis < in->axis_count; axis++)
        a.derivatives[axis] = with_signs(a.derivatives[axis], x, y);
    return a;
}

ALWAYS_INLINE deep_value multiplied(const deep_value *a, const deep_value *b,
                                    const step_inputs *in) {
    deep_value product = {.reference = times(a->reference, b->reference),
                          .difference = times_plus(a->difference, whole_value(b, in),
                                                   times(a->reference, b->difference))};
    for (uint32_t axis = 0; axis < in->axis_count; axis++) {
        const significands of_b = rough_product(whole_value(a, in), b->derivatives[axis], NULL);
        product.derivatives[axis] = rough_product(a->derivatives[axis], whole_value(b, in), &of_b);
    }
    return product;
}

ALWAYS_INLINE deep_value squared(const deep_value *a, const step_inputs *in) {
    const significands whole = whole_value(a, in);
    deep_value square = {.reference = times(a->reference, a->reference),
                         .difference = times(a->difference, plus(a->reference, whole))};
    for (uint32_t axis = 0; axis < in->axis_count; axis++)
        square.derivatives[axis] =
            rough_product(a->derivatives[axis], with_signs(whole, 2, 2), NULL);
    return square;
}

ALWAYS_INLINE deep_value raised(const deep_value *a, uint32_t exponent, const step_inputs *in) {
    deep_value w = *a;
    for (int bit = 4; bit >= 0; bit--) {
        if (exponent >> bit < 2)
            continue;
        w = squared(&w, in);
        if (exponent >> bit & 1)
            w = multiplied(&w, a, in);
    }
    return w;
}

ALWAYS_INLINE significands matrix_times(bla_step j, size_t top, size_t bottom, significands v,
                                        significands added) {
    const significands first = significands_of(j, top), second = significands_of(j, bottom);
    return (significands){number_fma(first.x, v.x, number_fma(first.y, v.y, added.x)),
                          number_fma(second.x, v.x, number_fma(second.y, v.y, added.y))};
}

/* A w + B * offset */
ALWAYS_INLINE real_floatexp linear_part(bla_step j, real_floatexp w, significands offset) {
    const int32_t of_w = w.exponent + integer_of(j, BLA_GAIN),
                  of_offset = integer_of(j, BLA_DC_EXPONENT);
    const int32_t larger = MAX(of_w, of_offset);
    const significands from_offset =
        matrix_times(j, BLA_B_TOP, BLA_B_BOTTOM, shifted(offset, of_offset - larger),
                     (significands){{0, 0}, {0, 0}});
    return (real_floatexp){
        matrix_times(j, BLA_A_TOP, BLA_A_BOTTOM, shifted(w.value, of_w - larger), from_offset),
        larger};
}

/* Evaluates the BLA step at w, which gives the pixel's difference from the step's landing. */
ALWAYS_INLINE void apply_formula_step(perturbed *o, bla_step j, const deep_pixel *pixel) {
    const significands square = significands_of(j, BLA_TERMS + 2),
                       cube = significands_of(j, BLA_TERMS + 4);
    const significands one = {{1, 0}, {0, 0}};
    const real_floatexp t = linear_part(j, o->value, pixel->offset);
    const significands u =
        shifted(t.value, MIN(t.exponent - integer_of(j, BLA_UNIT), MAX_UNIT_SHIFT));
    const significands higher_terms = times_plus(cube, u, square);
    o->value = normalised(times(t.value, times_plus(higher_terms, u, one)), t.exponent);
    for (uint32_t axis = 0; axis < pixel->axis_count; axis++) {
        const significands rate =
            times_plus(times_plus(cube, u, plus(higher_terms, higher_terms)), u, one);
        const real_floatexp of_t = linear_part(j, o->derivatives[axis], pixel->axes[axis]);
        o->derivatives[axis] = normalised(times(of_t.value, rate), of_t.exponent);
    }
}

/* Takes d to w = f(Z + d) - f(Z). */
ALWAYS_INLINE void begin_formula_iteration(perturbed *o, const landed *at, bla_step j,
                                           const formula *f, const deep_pixel *pixel) {
    const formula_step *step = &f->steps[integer_of(j, BLA_PHASE)];
    const real_floatexp from = normalised(at->from.value, at->from.exponent);
    const int32_t scale = MAX(at->rebases ? from.exponent : at->scale, LEAST_SCALE);
    const step_inputs in = {j, at->rebases, scale, MIN(from.exponent - scale, MAX_UNIT_SHIFT),
                            pixel->axis_count};
    deep_value values[MAX_OPERATIONS + 1];
    deep_value result = {at->rebases ? (significands){{0, 0}, {0, 0}} : at->reference,
                         from.value,
                         {o->derivatives[0].value, o->derivatives[1].value}};
    values[0] = result;
    for (uint32_t i = step->first; i < step->end; i++) {
        const operation *op = &f->operations[i];
        switch ((operation_kind)op->kind) {
        case OP_CONSTANT:
            result = (deep_value){.reference = constant_of(f, op->a)};
            break;
        case OP_FOLD:
            result = folded(values[op->a], op, &in);
            break;
        case OP_POWER:
            result = raised(&values[op->a], op->b, &in);
            break;
        case OP_PRODUCT:
            result = multiplied(&values[op->a], &values[op->b], &in);
            break;
        }
        values[i + 1] = result;
    }
    const int32_t growth = (step->degree - 1) * scale;
    o->value = normalised(result.difference, from.exponent + growth);
    for (uint32_t axis = 0; axis < pixel->axis_count; axis++)
        o->derivatives[axis] =
            normalised(result.derivatives[axis], o->derivatives[axis].exponent + growth);
}
