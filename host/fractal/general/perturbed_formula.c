#include "fractal/general/perturbed_formula.h"

#include "fractal/general/derivative.h"
#include "fractal/general/finisher.h"
#include "fractal/general/kernel_text.h"
#include "fractal/general/routine.h"

#include <stdlib.h>

typedef struct {
    perturbed_formula *out;
    roles roles;
    perturber perturber;
    tangent tangents[MOST_VECTORS];
    value_id plain[MAX_INSTRUCTIONS]; /* the pixel's own value of each that a follower reads */
} derivation;

/* The values that a column of a Jacobian is for: the coordinates, and then the pixel's point. */
static value_id source_of(const derivation *d, emitter *e, uint32_t column) {
    const uint32_t count = d->roles.coordinate_count;
    return column < count ? d->roles.state[column].now : emit_input(e, IN_PIXEL_X + column - count);
}

static value_id vector_input(const derivation *d, uint32_t vector, uint32_t column) {
    return emit_input(d->perturber.kernel,
                      IN_FIRST_VECTOR + vector * (d->roles.coordinate_count + 2) + column);
}

static uint32_t first_follower_input(const perturbed_sizes *s) {
    return IN_FIRST_VECTOR + s->vectors * (s->coordinates + 2);
}

static value_id first_or_next(emitter *e, const variable *v, const value_id *values) {
    return emit_select(e, emit_input(e, IN_IS_START), values[v->first], values[v->next]);
}

static void emit_remainders(derivation *d) {
    const perturbed_sizes *sizes = &d->out->sizes;
    perturber *p = &d->perturber;
    emitter *e = p->kernel;
    value_id *results = d->out->results;
    p->first_input = first_follower_input(sizes) + sizes->followers;
    for (uint32_t i = 0; i < sizes->state; i++)
        emit_reference_value(p, d->roles.state[i].now);
    for (uint32_t column = 0; column < sizes->coordinates + 2; column++) {
        p->linear[source_of(d, e, column)] = vector_input(d, DIFFERENCE, column);
        for (uint32_t vector = ROUNDING; vector < sizes->vectors; vector++)
            d->tangents[vector].rates[vector_input(d, DIFFERENCE, column)] =
                vector == ROUNDING && column >= sizes->coordinates
                    ? ZERO_VALUE
                    : vector_input(d, vector, column);
    }
    d->tangents[ROUNDING].rounding = emit_input(e, IN_ROUNDING);
    emit_differences(p);
    for (uint32_t i = 0; i < sizes->state; i++)
        results[OUT_LEAVES] =
            emit_sum(e, results[OUT_LEAVES], first_or_next(e, &d->roles.state[i], p->leaves));
    for (uint32_t i = 0; i < sizes->coordinates; i++) {
        value_id *column = results + OUT_FIRST_VECTOR + i;
        *column = first_or_next(e, &d->roles.state[i], p->remainder);
        for (size_t vector = ROUNDING; vector < sizes->vectors; vector++)
            column[vector * sizes->coordinates] = emit_rate(e, &d->tangents[vector], *column);
    }
}

/* B + s P, with its tangents no longer scaled. */
static value_id own_value(derivation *d, value_id value) {
    perturber *p = &d->perturber;
    emitter *e = p->kernel;
    const value_id change = emit_scaled_difference(p, value);
    if (change == ZERO_VALUE)
        return emit_reference_value(p, value);
    const value_id own =
        emit(e, DO_FMA, emit_input(e, IN_FOLLOWER_SCALES), change, emit_reference_value(p, value));
    for (uint32_t vector = SPREAD; d->out->sizes.vectors > DOWNWARDS && vector <= DOWNWARDS;
         vector++) {
        tangent *t = &d->tangents[vector];
        const value_id rate = emit_rate(e, t, change);
        t->rates[own] = emit_product(e, emit_input(e, IN_FOLLOWER_SCALES + vector), rate);
    }
    return own;
}

static value_id plain_value(derivation *d, value_id value) {
    if (is_constant(d->perturber.kernel, value))
        return value;
    return d->roles.is_counted[value] ? own_value(d, value) : d->plain[value];
}

static value_id follow(derivation *d, value_id value) {
    emitter *e = d->perturber.kernel;
    const instruction made = *instruction_of(e, value);
    if (made.opcode == DO_INPUT)
        return own_value(d, value);
    if (made.opcode == DO_SECOND)
        return (value_id)(d->plain[made.operands[0]] + 1);
    value_id operands[3] = {ZERO_VALUE};
    for (uint32_t i = 0; i < operand_count((opcode)made.opcode); i++)
        operands[i] = plain_value(d, made.operands[i]);
    return emit(e, (opcode)made.opcode, operands[0], operands[1], operands[2]);
}

/* Nothing that decides the count reads a follower, so plain arithmetic is good enough for them. */
static void emit_followers(derivation *d) {
    const perturbed_sizes *sizes = &d->out->sizes;
    emitter *e = d->perturber.kernel;
    const uint32_t count = d->roles.follower_count, first = first_follower_input(sizes);
    value_id *results =
        d->out->results + OUT_FIRST_VECTOR + (size_t)sizes->vectors * sizes->coordinates;
    for (uint32_t i = 0; i < sizes->followers; i++) {
        value_id *own = &d->plain[d->roles.followers[i % count].now];
        if (i < count)
            *own = emit_input(e, first + i);
        else
            d->tangents[SPREAD + i / count - 1].rates[*own] = emit_input(e, first + i);
    }
    for (value_id value = 0; value < (value_id)e->formula->plain_instructions; value++)
        if (d->roles.is_followed[value] && !is_constant(e, value) && !d->plain[value])
            d->plain[value] = follow(d, value);
    for (uint32_t i = 0; i < count; i++) {
        const variable *v = &d->roles.followers[i];
        const value_id at_start = plain_value(d, v->first);
        results[i] = emit_select(e, emit_input(e, IN_IS_START), at_start, plain_value(d, v->next));
    }
    for (uint32_t i = count; i < sizes->followers; i++)
        results[i] = emit_rate(e, &d->tangents[SPREAD + i / count - 1], results[i % count]);
}

static void emit_next_z(derivation *d) {
    const emitter *e = d->perturber.kernel;
    for (uint32_t part = 0; part < 2; part++)
        d->out->results[OUT_NEXT_X + part] =
            plain_value(d, variable_of(e, e->formula->outputs[OUT_X + part])->next);
}

static void emit_jacobians(derivation *d) {
    emitter *e = d->perturber.reference;
    const uint32_t count = d->roles.coordinate_count;
    tangent *t = &d->tangents[DIFFERENCE];
    for (uint32_t column = 0; column < count + 2; column++) {
        memset(t, 0, sizeof *t);
        t->rates[source_of(d, e, column)] = ONE_VALUE;
        for (uint32_t row = 0; row < count; row++) {
            d->out->places.jacobians[0][row][column] = emit_rate(e, t, d->roles.state[row].first);
            d->out->places.jacobians[1][row][column] = emit_rate(e, t, d->roles.state[row].next);
        }
    }
}

static const general_formula *kept_formula(const emitter *e) {
    general_formula_hold(e->formula);
    return e->formula;
}

static bool make_reference(derivation *d, failure *why) {
    perturbed_formula *out = d->out;
    const perturber *p = &d->perturber;
    emit_jacobians(d);
    for (uint32_t i = 0; i < out->sizes.state; i++)
        out->places.state[i] = d->roles.state[i].now;
    for (uint32_t i = 0; i < p->recorded_count; i++) {
        out->places.recorded[i] = p->recorded[i].value;
        out->has_exponent[i] = p->recorded[i].has_exponent;
    }
    out->recorded_count = p->recorded_count;
    out->sizes.record = RECORD_GAP + out->sizes.coordinates + p->record_size;
    out->reference = kept_formula(p->reference);
    return p->reference->is_full || make_routine_of(p->reference, (value_id *)&out->places,
                                                    sizeof out->places / sizeof(value_id), why);
}

static bool make_remainders(derivation *d, channel_set channels, failure *why) {
    perturbed_formula *out = d->out;
    emitter *e = d->perturber.kernel;
    const uint32_t count =
        OUT_FIRST_VECTOR + out->sizes.vectors * out->sizes.coordinates + out->sizes.followers;
    emit_remainders(d);
    emit_followers(d);
    if (channels_from(channels, OF_ORBIT))
        emit_next_z(d);
    out->remainders = kept_formula(e);
    routine *r = &e->formula->routines[0][0];
    TRY(e->is_full || make_routine_of(e, out->results, count, why));
    if (r->code.size)
        write_function_text(r, "find_remainders", out->results, count);
    return buffer_is_whole(&r->text, why);
}

static bool derive(derivation *d, const general_formula *f, channel_set channels, failure *why) {
    perturbed_formula *out = d->out;
    const bool has_derivative = channels_from(channels, OF_DERIVATIVE);
    const bool has_index = has_channel(channels, CHANNEL_index);
    out->obstacle = find_roles(f, has_index, &d->roles);
    if (out->obstacle)
        return true;
    out->has_sums = d->roles.has_sums;
    out->sizes = (perturbed_sizes){d->roles.coordinate_count, d->roles.state_count,
                                   has_derivative ? MOST_VECTORS : DOWNWARDS,
                                   .followers = d->roles.follower_count * (has_derivative ? 3 : 1)};
    d->perturber.roles = &d->roles;
    TRY(d->perturber.kernel = emitter_copy(f, why));
    TRY(d->perturber.reference = emitter_copy(f, why));
    TRY(make_remainders(d, channels, why) && make_reference(d, why));
    TRY(buffer_is_whole(&out->remainders->numbers, why));
    TRY(buffer_is_whole(&out->reference->numbers, why));
    TRY(out->finisher = make_finisher(f, &d->roles, has_derivative, has_index, why));
    if (!routine_for(out->reference, 0)->code.size || !routine_for(out->remainders, 0)->code.size ||
        !routine_for(out->finisher, channels)->code.size)
        out->obstacle = "it is too long";
    return true;
}

bool perturb_formula(const general_formula *f, channel_set channels, perturbed_formula *out,
                     failure *why) {
    derivation *d = allocate(1, sizeof *d, why);
    TRY(d);
    d->out = out;
    const bool ok = derive(d, f, channels, why);
    emitter_destroy(d->perturber.kernel);
    emitter_destroy(d->perturber.reference);
    free(d);
    return ok;
}

void perturbed_formula_free(perturbed_formula *p) {
    general_formula_release(p->reference);
    general_formula_release(p->remainders);
    general_formula_release(p->finisher);
}
