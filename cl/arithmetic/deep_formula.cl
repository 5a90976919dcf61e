/* The two halves of a deep step, apply_bla_step() and begin_iteration(), for any formula other than
 * z^2 + c. The host writes apply_step() in terms of the operations here.
 * host/engine/reference/deep_formula.h is their definition.
 *
 * Every operation is homogeneous, so the exponents can be kept apart from the values: a value of
 * degree n is in units of 2^(n * scale), and its difference in units of 2^(n * scale + gap). */

typedef struct {
    significands reference, difference;
#if DERIVATIVES
    vcomplex derivative[DERIVATIVES];
#endif
} value;

typedef struct {
    const bla_step *step; /* the BLA step that has just landed */
    vmask rebases;
    vexponent scale, gap;
    const view_args *view;
} step_inputs;

INLINE value apply_step(uint phase, value z, const step_inputs *in);

/* The pixel's own value. */
INLINE significands whole_value(value a, const step_inputs *in) {
    return plus(a.reference, scaled(a.difference, in->gap));
}

INLINE value constant_of(significands parts) {
    return (value){parts, ZERO_SIGNIFICANDS};
}

/* Folds one part of a value: replaces the reference X with |X|, and the difference x with |X + x| -
 * |X|. The table holds X to full relative precision, however small it is. Returns the sign of X +
 * x. */
INLINE vreal fold_part(number *reference, number *difference, uint fold, int degree,
                       const step_inputs *in) {
    const uint at = BLA_FOLDS + 2 * fold;
    const number stored = degree ? significands_of(in->step, at).x : *reference;
    const vreal own_sign = HIGH(stored) < 0 ? (vreal)-1 : (vreal)1;
    *reference = number_scale(*reference, own_sign);
    if (!degree)
        return own_sign;
    const vexponent by =
        lesser(integer_of(in->step, at + 1) - degree * in->scale - in->gap, FAR_FROM_FOLD);
    const number exact =
        scaled((significands){stored, stored}, in->rebases ? (vexponent)ZERO_EXPONENT : by).x;
    const number sum = number_add(exact, *difference);
    const vreal sign = HIGH(sum) < 0 ? (vreal)-1 : (vreal)1;
    *difference =
        number_scale(choose_number(sign == own_sign, *difference, number_add(exact, sum)), sign);
    return sign;
}

INLINE value folded(value a, uint flags, uint fold, int degree, const step_inputs *in) {
    vcomplex signs = {flags & FOLD_NEGATE_X ? -1 : 1, flags & FOLD_NEGATE_Y ? -1 : 1};
    a.reference =
        (significands){number_scale(a.reference.x, signs.x), number_scale(a.reference.y, signs.y)};
    a.difference = (significands){number_scale(a.difference.x, signs.x),
                                  number_scale(a.difference.y, signs.y)};
    if (flags & FOLD_ABS_X)
        signs.x = fold_part(&a.reference.x, &a.difference.x, fold, degree, in);
    if (flags & FOLD_ABS_Y)
        signs.y =
            fold_part(&a.reference.y, &a.difference.y, fold + (flags & FOLD_ABS_X), degree, in);
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES)
        a.derivative[axis] =
            (vcomplex){a.derivative[axis].x * signs.x, a.derivative[axis].y * signs.y};
#endif
    return a;
}

/* The next BLA step adds c, so `adds_c` is ignored here. */
INLINE value multiplied(value a, value b, bool adds_c, const step_inputs *in) {
    value product = {times(a.reference, b.reference), times_plus(a.difference, whole_value(b, in),
                                                                 times(a.reference, b.difference))};
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES)
        product.derivative[axis] =
            multiply_add(a.derivative[axis], high_parts(whole_value(b, in)),
                         multiply(high_parts(whole_value(a, in)), b.derivative[axis]));
#endif
    return product;
}

INLINE value squared(value a, const step_inputs *in) {
    const significands whole = whole_value(a, in);
    value square = {times(a.reference, a.reference), times(a.difference, plus(a.reference, whole))};
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES)
        square.derivative[axis] = multiply(a.derivative[axis], scale(high_parts(whole), 2));
#endif
    return square;
}

INLINE value raised(value a, uint n, bool adds_c, const step_inputs *in) {
    value w = a;
    EACH_INDEX (i, 5) {
        const uint leading_bits = n >> (4 - i);
        if (leading_bits >= 2)
            w = leading_bits & 1 ? multiplied(squared(w, in), a, false, in) : squared(w, in);
    }
    return w;
}

INLINE value plus_c(value a, const step_inputs *in) {
    return a;
}

INLINE significands matrix_times(const bla_step *j, uint top, uint bottom, significands v,
                                 significands added) {
    const significands first = significands_of(j, top), second = significands_of(j, bottom);
    return (significands){number_fma(first.x, v.x, number_fma(first.y, v.y, added.x)),
                          number_fma(second.x, v.x, number_fma(second.y, v.y, added.y))};
}

/* A w + B * offset */
INLINE floatexp linear_part(const bla_step *j, floatexp w, significands offset) {
    const vexponent of_w = w.exponent + integer_of(j, BLA_GAIN),
                    of_offset = integer_of(j, BLA_DC_EXPONENT);
    const vexponent larger = greater(of_w, of_offset);
    const significands from_offset = matrix_times(
        j, BLA_B_TOP, BLA_B_BOTTOM, scaled(offset, of_offset - larger), ZERO_SIGNIFICANDS);
    return (floatexp){
        matrix_times(j, BLA_A_TOP, BLA_A_BOTTOM, scaled(w.value, of_w - larger), from_offset),
        larger};
}

INLINE perturbed apply_bla_step(const state *s, const bla_step *j, seed offset,
                                const view_args *view) {
    const significands square = significands_of(j, BLA_TERMS + 2),
                       cube = significands_of(j, BLA_TERMS + 4);
    const significands one = from_high_parts((vcomplex){1, 0});
    const floatexp t = linear_part(j, s->w, offset);
    const significands u =
        scaled(t.value, lesser(t.exponent - integer_of(j, BLA_UNIT), MAX_UNIT_SHIFT));
    const significands higher_terms = times_plus(cube, u, square);
    perturbed arrival = {normalised(times(t.value, times_plus(higher_terms, u, one)), t.exponent)};
#if DERIVATIVES
    const significands rate =
        times_plus(times_plus(cube, u, plus(higher_terms, higher_terms)), u, one);
    EACH_INDEX (axis, DERIVATIVES) {
        const floatexp of_t = linear_part(j, s->derivative[axis], pixel_derivative(axis, view));
        arrival.derivative[axis] = normalised(times(of_t.value, rate), of_t.exponent);
    }
#endif
    return arrival;
}

/* Sets w = f(Z + d) - f(Z) and its derivatives, and returns the slot that names the next BLA step.
 * Lanes may be at different phases, so a vector computes each of the formula's distinct steps,
 * and each lane keeps the one for its phase. */
INLINE vexponent begin_iteration(state *s, const landed *at, const bla_step *j,
                                 const view_args *view) {
    const floatexp from = normalised(at->from.value, at->from.exponent);
    const vexponent scale = greater(at->rebases ? from.exponent : at->scale, LEAST_SCALE);
    const step_inputs in = {j, at->rebases, scale, lesser(from.exponent - scale, MAX_UNIT_SHIFT),
                            view};
    value z = {choose_significands(at->rebases, ZERO_SIGNIFICANDS, at->reference), from.value};
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES)
        z.derivative[axis] = high_parts(at->arrival.derivative[axis].value);
#endif
    value result = z;
    vexponent growth = 0;
    const vword phase = word_in(j, BLA_PHASE);
    EACH_INDEX (kind, STEPS) {
        const step_facts step = facts_of(kind);
        if (!step.phases)
            continue;
        const bool is_default = kind == 0 && (WIDTH > 1 || STEPS == 1);
        const vmask is_own = is_default ? phase == phase : ((vword)step.phases >> phase & 1) != 0;
        if (WIDTH == 1 && !any_lane(is_own))
            continue;
        const value own = apply_step(kind, z, &in);
        result.difference = choose_significands(is_own, own.difference, result.difference);
        growth = is_own ? (step.degree - 1) * scale : growth;
#if DERIVATIVES
        EACH_INDEX (axis, DERIVATIVES)
            result.derivative[axis] =
                choose_complex(is_own, own.derivative[axis], result.derivative[axis]);
#endif
    }
    s->w = normalised(result.difference, from.exponent + growth);
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES)
        s->derivative[axis] = normalised(from_high_parts(result.derivative[axis]),
                                         at->arrival.derivative[axis].exponent + growth);
#endif
    const vexponent critical = slot_in(view->tables.critical, s->w.exponent) +
                               AS_EXPONENT(phase) * (int)view->tables.critical.count;
    return at->rebases ? critical : own_slot(j, s->w.exponent - integer_of(j, BLA_LOWEST_SLOT));
}
