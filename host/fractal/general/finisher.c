#include "fractal/general/finisher.h"

#include "abi/perturbed_abi.h"
#include "fractal/general/derivative.h"
#include "fractal/general/orbit_rule.h"
#include "fractal/general/routine.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    emitter *e;
    const roles *roles;
    uint32_t vectors;
    uint32_t next_input;
    tangent tangents[MOST_VECTORS];
    /* What rounding may leave in a square whose root has cancelled to 0, and so has no slope. */
    value_id least_error;
    value_id doubts[MAX_INSTRUCTIONS]; /* flags */
} finisher;

static value_id take_input(finisher *f) {
    return emit_input(f->e, f->next_input++);
}

static value_id least_number(emitter *e) {
    return emit_number(e, ldexp(1, UNDERFLOW_EXPONENT));
}

static void set_pixel_rates(finisher *f) {
    emitter *e = f->e;
    for (uint32_t part = 0; part < 2; part++) {
        const value_id pixel = emit_input(e, IN_PIXEL_X + part);
        const value_id down = emit_input(e, IN_DOWN_X + part);
        f->tangents[ROUNDING].rates[pixel] =
            emit_sum(e, emit_product(e, f->tangents[ROUNDING].rounding, pixel), least_number(e));
        f->tangents[SPREAD].rates[pixel] =
            emit_sum(e, emit_scaled(e, down, SPREAD_SLOPE), emit_input(e, IN_ACROSS_X + part));
        f->tangents[DOWNWARDS].rates[pixel] = down;
    }
}

/* In the order of HANDED_NUMBERS, after its first. */
static void start_from_inputs(finisher *f) {
    emitter *e = f->e;
    const roles *r = f->roles;
    for (uint32_t i = 0; i < r->state_count; i++)
        variable_of(e, r->state[i].now)->first = take_input(f);
    for (tangent *t = &f->tangents[ROUNDING]; t < f->tangents + f->vectors; t++) {
        for (const variable *v = r->state; v < r->state + r->coordinate_count; v++) {
            const value_id first = variable_of(e, v->now)->first, rate = take_input(f);
            t->rates[v->now] =
                emit_variable(e, t->rounding ? emit_widened(e, rate, t->rounding, first) : rate);
        }
    }
    for (uint32_t i = 0; i < r->follower_count; i++)
        variable_of(e, r->followers[i].now)->first = take_input(f);
    for (uint32_t vector = SPREAD; f->vectors > DOWNWARDS && vector <= DOWNWARDS; vector++)
        for (uint32_t i = 0; i < r->follower_count; i++)
            f->tangents[vector].rates[r->followers[i].now] = emit_variable(e, take_input(f));
}

static void step_tangents(finisher *f, tangent *t, const variable *all, uint32_t count) {
    for (const variable *v = all; v < all + count; v++) {
        const value_id rate = emit_rate(f->e, t, v->next);
        set_next(f->e, t->rates[v->now],
                 t->rounding ? emit_widened(f->e, rate, t->rounding, v->next) : rate);
    }
}

static value_id size_of(emitter *e, value_id a) {
    return emit_unary(e, DO_ABS, a);
}

/* Whether an error is larger than `room`, and also more than a tiny move of the pixel would make.
 */
static value_id is_doubtful(emitter *e, value_id error, value_id room, value_id spread) {
    const value_id passes_room = emit_less(e, room, error);
    return emit_and(e, passes_room, emit_less(e, emit_scaled(e, spread, SHARE_OF_SPREAD), error));
}

static value_id doubt_in_state(finisher *f) {
    emitter *e = f->e;
    value_id sizes[DOWNWARDS] = {ZERO_VALUE};
    for (uint32_t i = 0; i < f->roles->coordinate_count; i++) {
        const value_id now = f->roles->state[i].now;
        for (uint32_t vector = 0; vector < COUNT_OF(sizes); vector++)
            sizes[vector] = emit_sum(e, sizes[vector],
                                     size_of(e, vector ? f->tangents[vector].rates[now] : now));
    }
    const value_id rounding = emit_product(e, f->tangents[ROUNDING].rounding, sizes[DIFFERENCE]);
    f->least_error = emit_product(e, rounding, rounding);
    return is_doubtful(e, sizes[ROUNDING], emit_scaled(e, sizes[DIFFERENCE], SHARE_OF_SIZE),
                       sizes[SPREAD]);
}

/* Whether the order of `a` and `b` is in doubt, where `gap` is how far apart they are. One estimate
 * of an error may be small by chance, so this leaves a wide margin. */
static value_id doubt_in_order(finisher *f, value_id a, value_id b, value_id gap) {
    emitter *e = f->e;
    const value_id of_a =
        emit_sum(e, size_of(e, emit_rate(e, &f->tangents[ROUNDING], a)), f->least_error);
    const value_id error = emit_sum(e, of_a, size_of(e, emit_rate(e, &f->tangents[ROUNDING], b)));
    const value_id spread_of_a = emit_rate(e, &f->tangents[SPREAD], a);
    const value_id spread = emit_difference(e, spread_of_a, emit_rate(e, &f->tangents[SPREAD], b));
    return is_doubtful(e, error, emit_scaled(e, size_of(e, gap), 1. / 32), size_of(e, spread));
}

/* The doubt that an instruction adds, if it can jump, or has no bound on its slope. */
static value_id own_doubt(finisher *f, const instruction *made) {
    emitter *e = f->e;
    const value_id a = made->operands[0], b = made->operands[1];
    if (made->opcode == DO_LESS || made->opcode == DO_AT_MOST || made->opcode == DO_EQUAL)
        return doubt_in_order(f, a, b, emit_difference(e, a, b));
    if (made->opcode == DO_ATAN2) {
        const value_id is_left = emit_less(e, b, ZERO_VALUE);
        return emit_and(e, is_left, doubt_in_order(f, a, ZERO_VALUE, a));
    }
    if (made->opcode == DO_LOG || made->opcode == DO_RECIPROCAL)
        return emit_less(e, size_of(e, a), least_number(e));
    if (made->opcode == DO_ROOT)
        return doubt_in_order(f, a, ZERO_VALUE, a);
    if (made->opcode != DO_FLOOR)
        return ZERO_VALUE;
    const value_id nearest = emit_unary(e, DO_FLOOR, emit_sum(e, a, emit_number(e, 0.5)));
    return doubt_in_order(f, a, ZERO_VALUE, emit_difference(e, a, nearest));
}

static value_id doubt_in_step(finisher *f) {
    emitter *e = f->e;
    const roles *r = f->roles;
    value_id any = doubt_in_state(f);
    for (value_id value = 0; value < (value_id)e->formula->plain_instructions; value++) {
        const instruction made = *instruction_of(e, value);
        if (!r->is_counted[value] || is_constant(e, value))
            continue;
        f->doubts[value] = emit_inherited_flag(e, &made, made.operands[0], f->doubts);
        if (has_smooth_operand(r, &made))
            f->doubts[value] = emit_sum(e, f->doubts[value], own_doubt(f, &made));
    }
    for (uint32_t i = 0; i < r->state_count; i++)
        any = emit_sum(e, any, f->doubts[r->state[i].next]);
    return any;
}

static void end_in_doubt(finisher *f, value_id at_start) {
    emitter *e = f->e;
    value_id *outputs = e->formula->outputs;
    const value_id doubt = emit_variable(e, at_start), found = doubt_in_step(f);
    variable *running = &e->formula->variables[RUNNING_VARIABLE];
    set_next(e, doubt, found);
    running->first = emit_select(e, at_start, ZERO_VALUE, running->first);
    running->next = emit_select(e, found, ZERO_VALUE, running->next);
    outputs[OUT_SHARE] = emit_select(e, doubt, emit_number(e, DOUBTFUL_SHARE), outputs[OUT_SHARE]);
}

static void emit_finisher(finisher *f) {
    emitter *e = f->e;
    const roles *r = f->roles;
    f->tangents[ROUNDING].rounding = emit_number(e, ldexp(1, ROUNDING_EXPONENT));
    const value_id is_in_doubt = take_input(f);
    set_pixel_rates(f);
    start_from_inputs(f);
    for (tangent *t = &f->tangents[ROUNDING]; t < f->tangents + f->vectors; t++) {
        step_tangents(f, t, r->state, r->coordinate_count);
        if (f->vectors > DOWNWARDS && !t->rounding)
            step_tangents(f, t, r->followers, r->follower_count);
    }
    end_in_doubt(f, is_in_doubt);
    if (f->vectors <= DOWNWARDS)
        return;
    const value_id down = emit_rate(e, &f->tangents[DOWNWARDS], e->formula->ending.measure);
    const value_id spread = emit_rate(e, &f->tangents[SPREAD], e->formula->ending.measure);
    emit_distance(e, emit_difference(e, spread, emit_scaled(e, down, SPREAD_SLOPE)), down);
}

const general_formula *make_finisher(const general_formula *f, const roles *r, bool has_derivative,
                                     bool has_index, failure *why) {
    finisher *own = allocate(1, sizeof *own, why);
    emitter *e = own ? emitter_copy(f, why) : NULL;
    const general_formula *made = NULL;
    if (e) {
        own->e = e;
        own->roles = r;
        own->vectors = has_derivative ? MOST_VECTORS : DOWNWARDS;
        own->next_input = INPUT_COUNT;
        emit_finisher(own);
        if (buffer_is_whole(&e->formula->numbers, why) &&
            (e->is_full || make_routine(e, has_derivative, has_index, why)))
            made = e->formula;
    }
    general_formula_hold(made);
    emitter_destroy(e);
    free(own);
    return made;
}
