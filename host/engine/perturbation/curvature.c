#include "engine/perturbation/curvature.h"

#define UNBOUNDED floatexp_inverse(FLOATEXP_ZERO)
#define UNCHANGED ((change_bound){FLOATEXP_ZERO, FLOATEXP_ZERO, FLOATEXP_ZERO})

void curvature_open(curvature *c, const perturbed_formula *f) {
    const routine *r = routine_for(f->reference, 0);
    c->formula = f;
    for (uint32_t i = 0; i < f->sizes.state; i++) {
        const variable *v = &r->variables[f->places.state[i]];
        c->is_needed[v->now] = c->is_needed[v->first] = c->is_needed[v->next] = true;
    }
    for (uint32_t place = r->first_of_finish; place--;) {
        const instruction *made = &code_of(r)[place];
        for (uint32_t i = 0; c->is_needed[place] && i < operand_count((opcode)made->opcode); i++)
            c->is_needed[made->operands[i]] = true;
        if (c->is_needed[place] && is_twofold(made))
            c->is_needed[place + 1] = true;
    }
}

static floatexp size_of(mpfr_srcptr value) {
    if (!mpfr_number_p(value))
        return UNBOUNDED;
    long exponent = 0;
    const double significand = mpfr_get_d_2exp(&exponent, value, MPFR_RNDN);
    return make_floatexp(fabs(significand), 0, exponent);
}

static floatexp gap_between(mpfr_srcptr a, mpfr_srcptr b) {
    MPFR_DECL_INIT(gap, 53);
    mpfr_sub(gap, a, b, MPFR_RNDN);
    return size_of(gap);
}

static change_bound sum_of(change_bound a, change_bound b) {
    return (change_bound){floatexp_add(a.first, b.first), floatexp_add(a.second, b.second),
                          floatexp_larger(a.nearness, b.nearness)};
}

/* Of a function of `a` that is smooth within `radius`, and has about this slope there. */
static change_bound function_of(change_bound a, floatexp slope, floatexp radius) {
    const floatexp nearness = floatexp_mul(a.first, floatexp_inverse(radius));
    const floatexp second = floatexp_add(a.second, floatexp_mul(a.first, nearness));
    return (change_bound){floatexp_mul(slope, a.first), floatexp_mul(slope, second),
                          floatexp_larger(a.nearness, nearness)};
}

/* `own`, where something jumps or folds once `watched` has changed by `gap`. */
static change_bound short_of(change_bound own, change_bound watched, floatexp gap) {
    const floatexp per_gap = floatexp_inverse(gap);
    own.nearness = floatexp_larger(own.nearness, watched.nearness);
    own.nearness = floatexp_larger(own.nearness, floatexp_mul(watched.first, per_gap));
    own.nearness =
        floatexp_larger(own.nearness, floatexp_root(floatexp_mul(watched.second, per_gap)));
    return own;
}

/* The nearness at which a product's terms of third order, from `a` and the second order of `b`,
 * catch up with those of second order. It is unbounded at the 0 of z^3, which has none. */
static floatexp third_order(change_bound a, floatexp size_of_a, change_bound b) {
    const floatexp by_a = short_of(UNCHANGED, a, size_of_a).nearness;
    const floatexp by_b = floatexp_mul(b.second, floatexp_inverse(b.first));
    return floatexp_is_less(by_a, by_b) ? by_a : by_b;
}

static change_bound product_bound(const curvature *c, const value_id *of) {
    const change_bound a = c->bounds[of[0]], b = c->bounds[of[1]];
    const floatexp of_a = c->sizes[of[1]], of_b = c->sizes[of[0]];
    const floatexp second = sum_of_products(a.second, of_a, b.second, of_b);
    const floatexp third = floatexp_larger(third_order(a, of_b, b), third_order(b, of_a, a));
    return (change_bound){sum_of_products(a.first, of_a, b.first, of_b),
                          floatexp_add(second, floatexp_mul(a.first, b.first)),
                          floatexp_larger(floatexp_larger(a.nearness, b.nearness), third)};
}

static change_bound angle_bound(const curvature *c, const general_orbit *o, const value_id *of) {
    const floatexp radius = floatexp_larger(c->sizes[of[0]], c->sizes[of[1]]);
    const change_bound y = c->bounds[of[0]];
    const change_bound own =
        function_of(sum_of(y, c->bounds[of[1]]), floatexp_inverse(radius), radius);
    return mpfr_sgn(value_in_last_step(o, of[1])) < 0 ? short_of(own, y, c->sizes[of[0]]) : own;
}

static change_bound floor_bound(const curvature *c, const general_orbit *o, value_id a) {
    MPFR_DECL_INIT(nearest, 128);
    mpfr_rint(nearest, value_in_last_step(o, a), MPFR_RNDN);
    return short_of(UNCHANGED, c->bounds[a], gap_between(value_in_last_step(o, a), nearest));
}

static change_bound bound_of(const curvature *c, const general_orbit *o, value_id place) {
    const instruction *made = &code_of(o->routine)[place];
    const value_id *of = made->operands;
    const uint32_t count = operand_count((opcode)made->opcode);
    const change_bound a = count > 0 ? c->bounds[of[0]] : UNCHANGED;
    const change_bound b = count > 1 ? c->bounds[of[1]] : UNCHANGED;
    const floatexp own = c->sizes[place], of_a = count > 0 ? c->sizes[of[0]] : own;
    switch ((opcode)made->opcode) {
    case DO_NEGATE:
    case DO_SECOND: /* whose first has a bound for both */
        return a;
    case DO_ABS:
        return short_of(a, a, of_a);
    case DO_ADD:
    case DO_SIGNED_ADD:
    case DO_HASH:
        return sum_of(a, b);
    case DO_MULTIPLY:
    case DO_SIGNED_MULTIPLY:
        return product_bound(c, of);
    case DO_FMA:
        return sum_of(product_bound(c, of), c->bounds[of[2]]);
    case DO_RECIPROCAL:
        return function_of(a, floatexp_mul(own, own), of_a);
    case DO_ROOT:
        return function_of(a, floatexp_inverse(own), of_a);
    case DO_LOG:
    case DO_ROUGH_LOG2:
        return function_of(a, floatexp_inverse(of_a), of_a);
    case DO_EXP:
    case DO_POWER_OF_TWO:
        return function_of(a, own, FLOATEXP_ONE);
    case DO_SIN_COS:
    case DO_SINH_COSH:
        return function_of(a, floatexp_larger(own, c->sizes[place + 1]), FLOATEXP_ONE);
    case DO_ATAN2:
        return angle_bound(c, o, of);
    case DO_FLOOR:
        return floor_bound(c, o, of[0]);
    case DO_LESS:
    case DO_AT_MOST:
    case DO_EQUAL:
        return short_of(UNCHANGED, sum_of(a, b),
                        gap_between(value_in_last_step(o, of[0]), value_in_last_step(o, of[1])));
    case DO_SELECT:
        return sum_of((change_bound){FLOATEXP_ZERO, FLOATEXP_ZERO, a.nearness},
                      mpfr_zero_p(value_in_last_step(o, of[0])) ? c->bounds[of[2]] : b);
    case DO_INPUT:
        return (change_bound){floatexp_real(of[0] <= IN_PIXEL_Y), FLOATEXP_ZERO, FLOATEXP_ZERO};
    case DO_VARIABLE:
    case DO_CONSTANT:
    case DO_NUMBER:
    case DO_PI:
    case DO_DIVIDE:
    case DO_TO_DOUBLE:
    case DO_PARAMETER:
        break;
    }
    return UNCHANGED;
}

/* For the whole state, if the pixel's point changes, and with `moves_state` the coordinates too. */
static change_bound state_bound(curvature *c, const general_orbit *o, bool is_start,
                                bool moves_state) {
    const perturbed_formula *f = c->formula;
    const routine *r = o->routine;
    for (uint32_t i = 0; i < f->sizes.state; i++) {
        c->bounds[f->places.state[i]] = UNCHANGED;
        c->bounds[f->places.state[i]].first =
            floatexp_real(moves_state && i < f->sizes.coordinates);
    }
    for (uint32_t i = r->variable_count; i < (is_start ? r->first_of_step : r->first_of_finish);
         i++)
        if (c->is_needed[i])
            c->bounds[i] = bound_of(c, o, (value_id)i);
    change_bound all = UNCHANGED;
    for (uint32_t i = 0; i < f->sizes.state; i++) {
        const variable *v = &r->variables[f->places.state[i]];
        const change_bound own = c->bounds[is_start ? v->first : v->next];
        all = (change_bound){floatexp_larger(all.first, own.first),
                             floatexp_larger(all.second, own.second),
                             floatexp_larger(all.nearness, own.nearness)};
    }
    return all;
}

static floatexp over_slope(floatexp second, int64_t exponent) {
    return floatexp_mul(second, make_floatexp(1, 0, -exponent));
}

bool bound_step(curvature *c, const general_orbit *o, bool is_start, linear_step *step) {
    const routine *r = o->routine;
    for (uint32_t i = 0; i < (is_start ? r->first_of_step : r->first_of_finish); i++)
        if (c->is_needed[i])
            c->sizes[i] = size_of(value_in_last_step(o, (value_id)i));
    const change_bound all = state_bound(c, o, is_start, true);
    const change_bound of_offset = state_bound(c, o, is_start, false);
    const int64_t slope = step->of_state.exponent, offset_slope = step->of_offset.exponent;
    step->per_state = floatexp_larger(over_slope(all.second, slope), all.nearness);
    step->per_offset =
        floatexp_larger(over_slope(of_offset.second, offset_slope), of_offset.nearness);
    /* The terms in both the difference and the offset. */
    if (!floatexp_is_zero(of_offset.first) && slope > offset_slope)
        step->per_offset = floatexp_larger(step->per_offset, over_slope(all.second, slope));
    return all.nearness.exponent < -ZERO_EXPONENT / 4;
}
