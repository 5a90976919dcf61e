/* A formula's degree is not known, nor need it have one. So the smooth value comes from the test
 * that ended the orbit: it interpolates between how the two sides of that test stood after the last
 * step and after the one before. That is continuous from one count to the next, whether the orbit
 * escapes or converges. */
#include "fractal/general/orbit_rule.h"

#include <math.h>

/* One side of a comparison, after the last step and after the one before. */
typedef struct {
    value_id last, before;
} side_history;

/* The orbit goes on while `low` is below `high`. */
typedef struct {
    side_history low, high;
} end_test;

static side_history history_of(emitter *e, value_id side) {
    if (instruction_of(e, side)->variance != VARIES_BY_STEP)
        return (side_history){side, side};
    const value_id last = emit_variable(e, ZERO_VALUE), before = emit_variable(e, ZERO_VALUE);
    set_next(e, last, side);
    set_next(e, before, last);
    return (side_history){last, before};
}

static side_history chosen_side(emitter *e, value_id condition, side_history yes, side_history no) {
    return (side_history){emit_select(e, condition, yes.last, no.last),
                          emit_select(e, condition, yes.before, no.before)};
}

/* Of a comparison, or of the first that failed among several that are joined by "and". */
// NOLINTNEXTLINE(misc-no-recursion)
static bool find_test(emitter *e, value_id condition, uint32_t depth, end_test *out) {
    const instruction made = *instruction_of(e, condition);
    if (made.variance != VARIES_BY_STEP)
        return false;
    if (made.opcode == DO_LESS || made.opcode == DO_AT_MOST) {
        out->low = history_of(e, made.operands[0]);
        out->high = history_of(e, made.operands[1]);
        return true;
    }
    TRY(depth && made.opcode == DO_SELECT && made.operands[2] == ZERO_VALUE);
    end_test second;
    if (!find_test(e, made.operands[0], depth - 1, out))
        return find_test(e, made.operands[1], depth - 1, out);
    if (!find_test(e, made.operands[1], depth - 1, &second))
        return true;
    const value_id has_passed = emit_less(e, out->low.last, out->high.last);
    out->low = chosen_side(e, has_passed, second.low, out->low);
    out->high = chosen_side(e, has_passed, second.high, out->high);
    return true;
}

/* This is nearly log log x for a large x, and nearly -log log (1 / x) for a small one. Each step of
 * an orbit that escapes or converges as a power moves it by about the same amount. */
static value_id level_of(emitter *e, value_id x) {
    const value_id digits = emit_unary(e, DO_ROUGH_LOG2, x);
    const value_id size =
        emit_unary(e, DO_ROUGH_LOG2, emit_sum(e, emit_product(e, digits, digits), ONE_VALUE));
    return emit_select(e, emit_less(e, digits, ZERO_VALUE), emit_negation(e, size), size);
}

static value_id share_of(emitter *e, const end_test *test) {
    const value_id room =
        emit_difference(e, level_of(e, test->high.before), level_of(e, test->low.before));
    /* One step of sin or exp can pass the range of floats. All arithmetics stop at about its end,
     * so that they agree. */
    const value_id edge = level_of(e, test->high.last), end_of_floats = emit_number(e, 13.9);
    const value_id highest =
        emit_select(e, emit_less(e, edge, end_of_floats), end_of_floats, emit_number(e, 20));
    const value_id excess =
        emit_difference(e, emit_clamped(e, level_of(e, test->low.last), edge, highest), edge);
    const value_id share =
        emit_clamped(e, emit_quotient(e, room, emit_sum(e, room, excess)), ZERO_VALUE, ONE_VALUE);
    /* The first step has none before it. */
    return emit_select(e, emit_less(e, ONE_VALUE, emit_input(e, IN_FINAL_COUNT)), share, ONE_VALUE);
}

/* The angle spreads the roots of 1 over a palette, and the modulus parts roots that lie on one ray.
 * Both are taken about a point beside 0, as roots often lie at 0 or on the negative axis. */
static value_id root_place(emitter *e, complex_value z) {
    const value_id beside = emit_number(e, 0.03125);
    const complex_value w = complex_difference(e, z, (complex_value){beside, beside});
    const value_id turns = emit_scaled(e, emit_binary(e, DO_ATAN2, w.y, w.x), 0.5 / M_PI);
    const value_id size = emit_scaled(e, emit_unary(e, DO_ROUGH_LOG2, complex_norm(e, w)), 0.07);
    const value_id place = emit_sum(e, emit_sum(e, turns, size), emit_number(e, 0.5));
    return emit_clamped(e, place, emit_number(e, -100), emit_number(e, 100));
}

orbit_ending emit_ending(emitter *e, const orbit_rule *rule) {
    value_id *outputs = e->formula->outputs;
    outputs[OUT_X] = rule->z.x;
    outputs[OUT_Y] = rule->z.y;
    outputs[OUT_ROOT] = root_place(e, rule->z);
    outputs[OUT_SHARE] = ONE_VALUE;
    end_test test;
    if (!find_test(e, rule->goes_on, 3, &test))
        return (orbit_ending){ONE_VALUE, ONE_VALUE};
    outputs[OUT_SHARE] = share_of(e, &test);
    const value_id rises = emit_binary(e, DO_EQUAL, test.high.last, test.high.before);
    return (orbit_ending){emit_select(e, rises, test.low.last, test.high.last), rises};
}

/* For a measure m, the distance is m |ln m| over the length of its gradient. */
void emit_distance(emitter *e, value_id across, value_id down) {
    value_id *outputs = e->formula->outputs;
    const orbit_ending ending = e->formula->ending;
    complex_value gradient = {across, emit_negation(e, down)};
    const value_id outwards =
        emit_select(e, ending.rises, ending.measure, emit_negation(e, ending.measure));
    gradient = complex_scaled(e, gradient, emit_unary(e, DO_RECIPROCAL, outwards));
    const value_id digits = emit_unary(e, DO_ABS, emit_unary(e, DO_ROUGH_LOG2, ending.measure));
    outputs[OUT_DISTANCE] =
        emit_quotient(e, emit_scaled(e, digits, M_LN2), complex_modulus(e, gradient).x);
    outputs[OUT_RIGHTWARDS] = gradient.x;
    outputs[OUT_UPWARDS] = gradient.y;
}
