#include "engine/perturbation/formula_series.h"

static local_step fold_near(local_step a, const operation *op, const fold_inputs *folds) {
    const bool takes[] = {op->b & FOLD_ABS_X, op->b & FOLD_ABS_Y};
    bool negates[] = {op->b & FOLD_NEGATE_X, op->b & FOLD_NEGATE_Y};
    const exact_real *input = &folds->parts[op->fold];
    for (size_t part = 0; part < COUNT_OF(takes); part++) {
        if (takes[part] && !op->degree)
            negates[part] = (part ? a.value.y : a.value.x) < 0;
        if (!takes[part] || !op->degree)
            continue;
        /* Until step_near() rescales it, the crowding is for each unit of d / Z. The 2 allows for
         * the terms beyond the first order. */
        const floatexp distance = make_floatexp(input->significand, 0, input->exponent);
        a.crowding =
            floatexp_larger(a.crowding, floatexp_mul(floatexp_times(a.value, 2.0 * op->degree),
                                                     floatexp_inverse(distance)));
        negates[part] = input++->significand < 0;
    }
    a.value = (floatexp){negates[0] ? -a.value.x : a.value.x, negates[1] ? -a.value.y : a.value.y,
                         a.value.exponent};
    if (negates[0] == negates[1])
        return a;
    return (local_step){a.value, a.mirrored, a.plain, .crowding = a.crowding};
}

static local_step product_near(const local_step *a, const local_step *b) {
    return (local_step){floatexp_mul(a->value, b->value), a->plain + b->plain,
                        a->mirrored + b->mirrored,
                        .crowding = floatexp_larger(a->crowding, b->crowding)};
}

static local_step power_near(const local_step *a, uint32_t exponent) {
    local_step power = *a;
    while (--exponent)
        power = product_near(&power, a);
    return power;
}

local_step step_near(const formula *f, uint32_t phase, floatexp z, const fold_inputs *folds) {
    const formula_step *step = &f->steps[phase];
    local_step values[MAX_OPERATIONS + 1], result = {z, 1, 0, .crowding = FLOATEXP_ZERO};
    values[0] = result;
    for (uint32_t i = step->first; i < step->end; i++) {
        const operation *op = &f->operations[i];
        switch ((operation_kind)op->kind) {
        case OP_CONSTANT:
            result = (local_step){
                make_floatexp(f->constants[op->a].rounded.x, f->constants[op->a].rounded.y, 0),
                .crowding = FLOATEXP_ZERO};
            break;
        case OP_FOLD:
            result = fold_near(values[op->a], op, folds);
            break;
        case OP_POWER:
            result = power_near(&values[op->a], op->b);
            break;
        case OP_PRODUCT:
            result = product_near(&values[op->a], &values[op->b]);
            break;
        }
        values[i + 1] = result;
    }
    const floatexp per_z = floatexp_inverse(z);
    result.derivative = (linear_map){
        floatexp_times(floatexp_mul(result.value, per_z), result.plain),
        floatexp_times(floatexp_mul(result.value, floatexp_conjugate(per_z)), result.mirrored)};
    result.crowding = floatexp_abs(floatexp_mul(result.crowding, per_z));
    return result;
}

formula_series single_formula_step(uint64_t length) {
    const growth_bound none = {FLOATEXP_ZERO, FLOATEXP_ZERO};
    return (formula_series){IDENTITY_MAP,
                            length ? IDENTITY_MAP : ZERO_MAP,
                            {FLOATEXP_ZERO, FLOATEXP_ZERO, FLOATEXP_ZERO},
                            false,
                            none,
                            none,
                            ZERO_MAP,
                            FLOATEXP_ZERO,
                            length};
}

/* The step alone, as a series in d. Its terms are those of the binomial theorem. */
static formula_series series_of_step(floatexp z, floatexp room, const local_step *step) {
    formula_series s = single_formula_step(0);
    const double degree = step->plain + step->mirrored;
    s.by_w = step->derivative;
    s.is_linear = step->plain && step->mirrored;
    s.nonlinearity.by_w = floatexp_abs(floatexp_times(floatexp_inverse(z), (degree - 1) / 2));
    s.crowding.by_w = floatexp_larger(step->crowding, floatexp_abs(floatexp_inverse(room)));
    const floatexp per_value = floatexp_inverse(floatexp_times(step->value, degree));
    floatexp term = FLOATEXP_ONE;
    for (uint32_t k = 0; k < COUNT_OF(s.terms); k++) {
        term = floatexp_times(floatexp_mul(term, per_value), MAX(degree - 1 - k, 0) / (k + 2));
        s.terms[k] = term;
    }
    return s;
}

static growth_bound joined_bound(growth_bound first, growth_bound second, floatexp by_w,
                                 floatexp by_dc) {
    return (growth_bound){
        floatexp_larger(first.by_w, floatexp_mul(second.by_w, by_w)),
        floatexp_larger(first.by_dc, floatexp_add(second.by_dc, floatexp_mul(second.by_w, by_dc)))};
}

/* Composes the polynomials: rewrites the terms of `first` in the variable t of `second`, and
 * substitutes them into the terms of `second`. */
static void join_terms(const formula_series *first, const formula_series *second,
                       formula_series *joined) {
    const bool mirrors = floatexp_is_zero(second->by_w.plain);
    const floatexp per_gain =
        floatexp_inverse(mirrors ? second->by_w.mirrored : second->by_w.plain);
    const floatexp *y = second->terms;
    floatexp x[3], factor = FLOATEXP_ONE;
    for (size_t k = 0; k < COUNT_OF(x); k++) {
        factor = floatexp_mul(factor, per_gain);
        x[k] =
            floatexp_mul(mirrors ? floatexp_conjugate(first->terms[k]) : first->terms[k], factor);
    }
    const floatexp cross = floatexp_add(floatexp_mul(x[0], x[0]), floatexp_times(x[1], 2));
    joined->terms[0] = floatexp_add(x[0], y[0]);
    joined->terms[1] =
        floatexp_add(floatexp_add(x[1], y[1]), floatexp_mul(floatexp_times(y[0], 2), x[0]));
    joined->terms[2] = floatexp_add(floatexp_add(x[2], y[2]),
                                    sum_of_products(y[0], cross, floatexp_times(y[1], 3), x[0]));

    const linear_map earlier =
        mirrors ? map_after((linear_map){FLOATEXP_ZERO, FLOATEXP_ONE}, first->drift) : first->drift;
    const linear_map more =
        map_after((linear_map){floatexp_times(x[0], -2), FLOATEXP_ZERO}, second->by_dc);
    joined->drift = map_sum(map_sum(earlier, second->drift), more);
    joined->worst_drift = floatexp_larger(floatexp_larger(first->worst_drift, second->worst_drift),
                                          map_norm(joined->drift));
}

static formula_series composed(const formula_series *first, const formula_series *second) {
    const floatexp by_w = map_norm(first->by_w), by_dc = map_norm(first->by_dc);
    formula_series joined = single_formula_step(first->length + second->length);
    joined.by_w = map_after(second->by_w, first->by_w);
    joined.by_dc = map_sum(map_after(second->by_w, first->by_dc), second->by_dc);
    joined.is_linear = first->is_linear || second->is_linear;
    joined.nonlinearity = joined_bound(first->nonlinearity, second->nonlinearity, by_w, by_dc);
    joined.crowding = joined_bound(first->crowding, second->crowding, by_w, by_dc);
    if (!joined.is_linear)
        join_terms(first, second, &joined);
    return joined;
}

formula_series join_formula_series(const formula_series *first, floatexp z, floatexp margin,
                                   const local_step *step, const formula_series *second,
                                   double bailout) {
    /* As in join_series(). A Julia orbit's Z_0 is not tested. */
    const floatexp room = first->length ? floatexp_times(margin, margin.x < 0 ? -0.25 / bailout : 0)
                                        : floatexp_inverse(FLOATEXP_ZERO);
    const formula_series middle = series_of_step(z, room, step), through = composed(first, &middle);
    return composed(&through, second);
}

floatexp polynomial_strain(const formula_series *s, const series_limits *limits) {
    const floatexp lower = floatexp_abs(floatexp_larger(s->terms[0], floatexp_root(s->terms[1])));
    return floatexp_larger(
        floatexp_times(lower, 1 / limits->nonlinearity_limit),
        cube_root_bound(floatexp_abs(floatexp_times(s->terms[2], 1 / limits->tolerance))));
}

growth_bound formula_series_strain(const formula_series *s, const series_limits *limits) {
    const floatexp polynomial = polynomial_strain(s, limits);
    const double per_limit = 1 / (s->is_linear ? limits->tolerance : limits->nonlinearity_limit);
    return (growth_bound){
        floatexp_larger(
            floatexp_larger(floatexp_times(s->nonlinearity.by_w, per_limit), s->crowding.by_w),
            floatexp_mul(polynomial, map_norm(s->by_w))),
        floatexp_larger(
            floatexp_larger(floatexp_times(s->nonlinearity.by_dc, per_limit), s->crowding.by_dc),
            floatexp_mul(polynomial, map_norm(s->by_dc)))};
}
