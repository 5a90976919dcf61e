#include "fractal/fractint/palette_index.h"

#include <math.h>

enum { COLORS = 256, LONGEST_TABLE = 32767 };

typedef struct {
    emitter *e;
    const fractint_settings *settings;
    const orbit_rule *rule;
    value_id count, limit; /* Fractint's own */
    value_id pass;         /* the number of the one under way */
    value_id is_counted;   /* Running statistics take in this pass. */
} indexer;

static value_id number(const indexer *x, double value) {
    return emit_number(x->e, value);
}

static value_id floor_of(const indexer *x, value_id a) {
    return emit_unary(x->e, DO_FLOOR, a);
}

static value_id plus(const indexer *x, value_id a, double addend) {
    return emit_sum(x->e, a, number(x, addend));
}

/* The remainder of a whole number. The half keeps the quotient clear of rounding. */
static value_id remainder_of(const indexer *x, value_id whole, double divisor) {
    const value_id times = floor_of(x, emit_scaled(x->e, plus(x, whole, 0.5), 1 / divisor));
    return emit_difference(x->e, whole, emit_scaled(x->e, times, divisor));
}

/* A variable that takes `value` in each counted pass where the condition holds. */
static value_id latest(const indexer *x, value_id own, value_id condition, value_id value) {
    set_next(x->e, own, emit_select(x->e, emit_and(x->e, x->is_counted, condition), value, own));
    return own;
}

static value_id by_angle(const indexer *x) {
    const value_id angle = emit_binary(x->e, DO_ATAN2, x->rule->z.y, x->rule->z.x);
    const double half_turn = x->settings->reset > 2002 ? COLORS : 180;
    return floor_of(x, emit_scaled(x->e, emit_unary(x->e, DO_ABS, angle), half_turn / M_PI));
}

static value_id by_near_pass(const indexer *x) {
    emitter *e = x->e;
    const double proximity = fabs(x->settings->proximity);
    const value_id norm = complex_norm(e, x->rule->next_z);
    const value_id near =
        latest(x, emit_variable(e, ZERO_VALUE), emit_is_within(x->e, norm, proximity), norm);
    return floor_of(x, emit_scaled(e, near, proximity > 1e-300 ? COLORS / proximity : 0));
}

static value_id by_total_distance(const indexer *x) {
    emitter *e = x->e;
    const value_id length =
        complex_modulus(e, complex_difference(e, x->rule->next_z, x->rule->z)).x;
    const value_id total = emit_variable(e, ZERO_VALUE);
    return floor_of(x, latest(x, total, ONE_VALUE, emit_sum(e, total, length)));
}

static value_id by_nearest_pass(const indexer *x, bool gives_pass) {
    emitter *e = x->e;
    const value_id norm = complex_norm(e, x->rule->next_z);
    const value_id least = emit_variable(e, number(x, 100000)),
                   is_nearer = emit_less(e, norm, least);
    latest(x, least, is_nearer, norm);
    if (gives_pass)
        return latest(x, emit_variable(e, ZERO_VALUE), is_nearer, plus(x, x->pass, 1));
    return floor_of(x, emit_scaled(e, emit_unary(e, DO_ROOT, least), 75));
}

/* The entry for the axis that the orbit first came near, or 0. */
static value_id first_axis(const indexer *x) {
    emitter *e = x->e;
    const double proximity = fabs(x->settings->proximity);
    const complex_value z = x->rule->next_z;
    const value_id entry =
        emit_select(e, emit_is_within(x->e, z.x, proximity), number(x, 2),
                    emit_and(e, emit_is_within(x->e, z.y, proximity), number(x, 6)));
    const value_id first = emit_variable(e, ZERO_VALUE);
    return latest(x, first, emit_not(e, first), entry);
}

static value_id inside_value(const indexer *x) {
    emitter *e = x->e;
    switch (x->settings->inside) {
    case INSIDE_ZMAG:
        return floor_of(x, plus(x,
                                emit_product(e, complex_norm(e, x->rule->z),
                                             floor_of(x, emit_scaled(e, x->limit, 0.5))),
                                1));
    case INSIDE_BOF60:
    case INSIDE_BOF61:
        return by_nearest_pass(x, x->settings->inside == INSIDE_BOF61);
    case INSIDE_FMOD:
        return by_near_pass(x);
    case INSIDE_ATAN:
        return by_angle(x);
    case INSIDE_NUMBER:
    case INSIDE_MAXITER:
    case INSIDE_EPSILONCROSS:
        break;
    }
    return x->limit;
}

static value_id raw_outside_value(const indexer *x) {
    emitter *e = x->e;
    const complex_value z = x->rule->z;
    switch (x->settings->outside) {
    case OUTSIDE_REAL:
    case OUTSIDE_IMAG:
        return emit_sum(e, plus(x, x->count, 7),
                        emit_truncated(e, x->settings->outside == OUTSIDE_REAL ? z.x : z.y));
    case OUTSIDE_MULT:
        return emit_select(e, z.y,
                           emit_truncated(e, emit_product(e, x->count, emit_quotient(e, z.x, z.y))),
                           x->count);
    case OUTSIDE_SUMM:
        return emit_sum(e, x->count, emit_truncated(e, emit_sum(e, z.x, z.y)));
    case OUTSIDE_ATAN:
        return by_angle(x);
    case OUTSIDE_FMOD:
        return by_near_pass(x);
    case OUTSIDE_TDIS:
        return by_total_distance(x);
    case OUTSIDE_NUMBER:
    case OUTSIDE_ITER:
        break;
    }
    return emit_clamped(e, x->count, ONE_VALUE, x->limit);
}

static value_id decomposition(const indexer *x) {
    emitter *e = x->e;
    const double sectors = x->settings->decomp;
    const value_id turns =
        emit_scaled(e, emit_binary(e, DO_ATAN2, x->rule->z.y, x->rule->z.x), 0.5 / M_PI);
    const value_id sector =
        floor_of(x, emit_scaled(e, emit_difference(e, turns, floor_of(x, turns)), sectors));
    return plus(x, emit_clamped(e, sector, ZERO_VALUE, number(x, sectors - 1)), sectors < COLORS);
}

static value_id outside_value(const indexer *x) {
    emitter *e = x->e;
    const fractint_settings *s = x->settings;
    if (s->decomp > 0)
        return decomposition(x);
    value_id value = raw_outside_value(x);
    const value_id is_usable =
        emit_and(e, emit_less(e, ZERO_VALUE, value), emit_binary(e, DO_AT_MOST, value, x->limit));
    if (s->outside != OUTSIDE_FMOD)
        value = emit_select(e, is_usable, value, number(x, s->reset >= 1961));
    if (s->biomorph < 0)
        return value;
    const double size = sqrt(fabs(s->bailout));
    const value_id is_near_axis = emit_or(e, emit_is_within(x->e, x->rule->z.x, size),
                                          emit_is_within(x->e, x->rule->z.y, size));
    return emit_select(e, is_near_axis, number(x, s->biomorph), value);
}

static value_id by_logmap(const indexer *x, value_id value) {
    emitter *e = x->e;
    const double logmap = x->settings->logmap, least = fabs(logmap) > 1 ? fabs(logmap) : 0;
    const value_id is_tabled = emit_less(e, x->limit, number(x, LONGEST_TABLE + 1));
    value = emit_select(e, is_tabled, emit_clamped(e, value, ZERO_VALUE, x->limit), value);
    const value_id low = emit_clamped(e, number(x, least), ZERO_VALUE, plus(x, x->limit, -2));
    const value_id above = emit_difference(e, value, low);
    const opcode curve = logmap < -1 ? DO_ROOT : DO_LOG;
    const value_id rate = emit_quotient(e, number(x, COLORS - (least > 0 ? 2 : 1)),
                                        emit_unary(e, curve, emit_difference(e, x->limit, low)));
    const value_id place = emit_product(e, rate, emit_unary(e, curve, above));
    /* Rounding must not take the limit itself below the last entry. */
    value_id entry = floor_of(x, plus(x, place, 1.0001));
    /* Entries go one to a count until the curve catches up. */
    const value_id linear = plus(x, above, logmap < -1 || (least > 0 && x->settings->reset < 2002));
    if (logmap != -1)
        entry = emit_select(e, emit_less(e, place, above), entry, linear);
    return emit_select(e, emit_less(e, number(x, logmap >= -1), above), entry, ONE_VALUE);
}

/* A negative number -w gives the next range two entries, which alternate every w counts. */
static value_id by_ranges(const indexer *x, value_id value) {
    emitter *e = x->e;
    const fractint_settings *s = x->settings;
    value_id index = ZERO_VALUE;
    double first = 0, entry = 0;
    for (size_t i = 0; i < s->range_count; i++) {
        const bool is_striped = s->ranges[i] < 0 && i + 1 < s->range_count;
        value_id own = number(x, entry);
        if (is_striped) {
            const double width = fmax(-s->ranges[i++], 1);
            const value_id phase = remainder_of(x, plus(x, value, -first), 2 * width);
            own = emit_sum(e, own, emit_binary(e, DO_AT_MOST, number(x, width), phase));
        }
        index = emit_select(e, emit_less(e, value, number(x, first)), index, own);
        first = fmax(first, s->ranges[i] + 1);
        entry += 1 + is_striped;
    }
    return index;
}

static value_id entry_of(const indexer *x, value_id value) {
    emitter *e = x->e;
    value = emit_clamped(e, value, ZERO_VALUE, number(x, 1 << 23));
    if (x->settings->range_count)
        value = by_ranges(x, emit_clamped(e, value, ZERO_VALUE, x->limit));
    else if (x->settings->logmap != 0)
        value = by_logmap(x, value);
    return emit_and(e, value, plus(x, remainder_of(x, plus(x, value, -1), COLORS - 1), 1));
}

static value_id by_potential(const indexer *x) {
    emitter *e = x->e;
    const double *terms = x->settings->potential;
    const value_id halvings = emit_unary(e, DO_EXP, emit_scaled(e, plus(x, x->count, 2), -M_LN2));
    const value_id level =
        emit_product(e, emit_unary(e, DO_LOG, complex_norm(e, x->rule->z)), halvings);
    const value_id height =
        emit_unary(e, DO_ROOT, emit_clamped(e, level, ZERO_VALUE, number(x, 1e30)));
    const value_id entry = floor_of(x, plus(x, emit_scaled(e, height, -terms[1]), terms[0] - 1));
    return emit_clamped(e, entry, ONE_VALUE, number(x, COLORS - 1));
}

void emit_palette_index(emitter *e, const orbit_rule *rule, const fractint_settings *s) {
    general_formula *f = e->formula;
    indexer x = {e, s, .rule = rule};
    x.count = plus(&x, emit_input(e, IN_FINAL_COUNT), -s->lag);
    x.limit = plus(&x, emit_input(e, IN_FINAL_LIMIT), 1 - s->lag);
    const value_id passes = emit_variable(e, number(&x, 0.0 - s->lag));
    x.pass = plus(&x, passes, 1);
    set_next(e, passes, x.pass);
    x.is_counted =
        s->lag > 0 ? emit_and(e, emit_less(e, ZERO_VALUE, x.pass), rule->goes_on) : rule->goes_on;

    const value_id is_inside = f->variables[RUNNING_VARIABLE].now;
    value_id index = entry_of(&x, emit_select(e, is_inside, inside_value(&x), outside_value(&x)));
    if (s->outside == OUTSIDE_NUMBER)
        index = emit_select(e, is_inside, index, number(&x, fmod(floor(s->outside_index), COLORS)));
    if (s->inside == INSIDE_EPSILONCROSS) {
        const value_id axis = first_axis(&x);
        index = emit_select(e, axis, entry_of(&x, axis), index);
    }
    if (s->potential[0] != 0)
        index =
            emit_select(e, is_inside, number(&x, fmin(fmax(floor(s->potential[0]), 1), COLORS - 1)),
                        by_potential(&x));
    if (s->inside == INSIDE_NUMBER)
        index = emit_select(e, is_inside, ZERO_VALUE, index);
    f->outputs[OUT_INDEX] = index;
    f->index_needs_whole_orbit =
        s->inside == INSIDE_ZMAG || s->inside == INSIDE_ATAN || s->inside == INSIDE_FMOD;
}
