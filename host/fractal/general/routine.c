#include "fractal/general/routine.h"

#include "fractal/general/kernel_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What a value is needed for. */
enum { FOR_COUNT = 1, FOR_STEP = 2, FOR_FINISH = 4 };

typedef struct {
    const emitter *emitter;
    const general_formula *formula;
    routine *routine;
    uint8_t needs[MAX_INSTRUCTIONS];
    value_id places[MAX_INSTRUCTIONS]; /* in the routine */
} selection;

/* One pass from the last instruction to the first. Returns whether another is needed, which it is
 * when a variable has led to a later instruction. */
static bool spread_needs(selection *s) {
    const general_formula *f = s->formula;
    bool has_news = false;
    for (uint32_t value = f->instruction_count; value--;) {
        const instruction *made = &f->instructions[value];
        const uint8_t needs = s->needs[value];
        if (!needs || made->variance <= VARIES_BY_PARAMETER)
            continue;
        for (uint32_t i = 0; i < operand_count((opcode)made->opcode); i++)
            s->needs[made->operands[i]] |= needs;
        if (made->opcode != DO_VARIABLE)
            continue;
        const variable *v = &f->variables[made->operands[0]];
        const uint8_t of_next = (uint8_t)(FOR_STEP | (needs & FOR_COUNT));
        has_news |= (s->needs[v->next] & of_next) != of_next;
        s->needs[v->next] |= of_next;
        s->needs[v->first] |= FOR_STEP;
    }
    return has_news;
}

static void place(selection *s, value_id value, instruction copy) {
    s->places[value] = (value_id)s->routine->length++;
    buffer_append(&s->routine->code, &copy, sizeof copy);
}

static void place_constant(selection *s, value_id value) {
    routine *r = s->routine;
    MPFR_DECL_INIT(rest, 64);
    mpfr_srcptr exact = s->emitter->constants[value];
    const double high = mpfr_get_d(exact, MPFR_RNDN);
    mpfr_sub_d(rest, exact, high, MPFR_RNDN);
    const double doubles[] = {high, isfinite(high) ? mpfr_get_d(rest, MPFR_RNDN) : 0};
    const float single = mpfr_get_flt(exact, MPFR_RNDN);
    const float floats[] = {single, isfinite(single) ? (float)(high - single) : 0};
    const value_id index = (value_id)(r->sources.size / sizeof value);
    place(s, value, (instruction){DO_CONSTANT, VARIES_BY_PARAMETER, {index}});
    buffer_append(&r->sources, &value, sizeof value);
    buffer_append(&r->doubles, doubles, sizeof doubles);
    buffer_append(&r->floats, floats, sizeof floats);
}

static void place_copy(selection *s, value_id value) {
    instruction copy = s->formula->instructions[value];
    for (uint32_t i = 0; i < operand_count((opcode)copy.opcode); i++)
        copy.operands[i] = s->places[copy.operands[i]];
    place(s, value, copy);
    if (is_twofold(&copy))
        place(s, (value_id)(value + 1),
              (instruction){DO_SECOND, copy.variance, {s->places[value]}});
}

/* Places the instructions of this variance that have any of these needs. */
static void place_part(selection *s, variance when, uint8_t needs) {
    for (value_id value = 0; value < s->formula->instruction_count; value++) {
        const instruction *made = &s->formula->instructions[value];
        if (!(s->needs[value] & needs) || MAX(made->variance, VARIES_BY_PARAMETER) != when)
            continue;
        if (when == VARIES_BY_PARAMETER)
            place_constant(s, value);
        else if (made->opcode != DO_VARIABLE && made->opcode != DO_SECOND)
            place_copy(s, value);
    }
}

/* Returns false if there are too many. */
static bool place_variables(selection *s, bool are_watched) {
    routine *r = s->routine;
    for (uint32_t i = 0; i < s->formula->variable_count; i++) {
        const variable *v = &s->formula->variables[i];
        if (!s->needs[v->now] || ((s->needs[v->now] & FOR_COUNT) != 0) != are_watched)
            continue;
        if (r->variable_count == MAX_LIVE_VARIABLES)
            return false;
        place(s, v->now, (instruction){DO_VARIABLE, VARIES_BY_STEP, {(value_id)r->variable_count}});
        r->origins[r->variable_count] = v->now;
        r->variables[r->variable_count++] = *v;
    }
    return true;
}

static double step_cost_of(const routine *r) {
#define AS_COST(name, function, cost) [DO_##name] = (cost),
    static const uint8_t costs[DO_PARAMETER + 1] = {KERNEL_INSTRUCTIONS(AS_COST)};
    double sum = r->variable_count;
    /* A routine with no variables has only a start. */
    for (uint32_t i = r->variable_count ? r->first_of_step : 0; i < r->first_of_finish; i++)
        sum += costs[code_of(r)[i].opcode];
    return sum / 4;
}

static bool place_all(selection *s, const value_id outputs[OUTPUT_COUNT]) {
    routine *r = s->routine;
    TRY(place_variables(s, true));
    r->watched_count = r->variable_count;
    TRY(place_variables(s, false));
    place_part(s, VARIES_BY_PARAMETER, UINT8_MAX);
    place_part(s, VARIES_BY_PIXEL, UINT8_MAX);
    r->first_of_step = r->length;
    place_part(s, VARIES_BY_STEP, FOR_STEP);
    for (variable *v = r->variables; v < r->variables + r->variable_count; v++)
        *v = (variable){s->places[v->now], s->places[v->first], s->places[v->next]};
    r->first_of_finish = r->length;
    place_part(s, VARIES_BY_STEP, FOR_FINISH);
    for (output_id i = 0; i < OUTPUT_COUNT; i++)
        r->outputs[i] = s->places[outputs[i]];
    /* The scalar definition has room for no more values. */
    return r->length <= MAX_INSTRUCTIONS;
}

static bool is_whole(const routine *r, failure *why) {
    return buffer_is_whole(&r->code, why) && buffer_is_whole(&r->sources, why) &&
           buffer_is_whole(&r->doubles, why) && buffer_is_whole(&r->floats, why);
}

static selection *new_selection(const emitter *e, routine *r, failure *why) {
    selection *s = allocate(1, sizeof *s, why);
    if (s) {
        s->emitter = e;
        s->formula = e->formula;
        s->routine = r;
    }
    return s;
}

static bool fill_routine(selection *s, const value_id outputs[OUTPUT_COUNT], failure *why) {
    routine *r = s->routine;
    while (spread_needs(s))
        ;
    const bool fits = place_all(s, outputs);
    TRY(is_whole(r, why));
    if (fits)
        r->step_cost = step_cost_of(r);
    else
        buffer_free(&r->code);
    return true;
}

bool make_routine(const emitter *e, bool has_derivative, bool has_index, failure *why) {
    general_formula *f = e->formula;
    routine *r = &f->routines[has_derivative][has_index];
    selection *s = new_selection(e, r, why);
    TRY(s);
    value_id outputs[OUTPUT_COUNT];
    for (output_id i = 0; i < OUTPUT_COUNT; i++) {
        const bool is_wanted = i == OUT_INDEX ? has_index : i < OUT_DISTANCE || has_derivative;
        outputs[i] = is_wanted ? f->outputs[i] : ZERO_VALUE;
        s->needs[outputs[i]] |= FOR_FINISH;
    }
    s->needs[f->variables[RUNNING_VARIABLE].now] |= FOR_COUNT;
    /* An index follows z, which the end test need not read. */
    for (output_id i = OUT_X; has_index && i <= OUT_Y; i++)
        s->needs[outputs[i]] |= FOR_COUNT;
    const bool ok = fill_routine(s, outputs, why);
    free(s);
    TRY(ok);
    if (r->code.size)
        write_kernel_text(r);
    return buffer_is_whole(&r->text, why);
}

bool make_routine_of(const emitter *e, value_id *values, size_t count, failure *why) {
    selection *s = new_selection(e, &e->formula->routines[0][0], why);
    TRY(s);
    for (size_t i = 0; i < count; i++)
        s->needs[values[i]] |= FOR_STEP;
    const bool ok = fill_routine(s, (const value_id[OUTPUT_COUNT]){ZERO_VALUE}, why);
    for (size_t i = 0; i < count; i++)
        values[i] = s->places[values[i]];
    free(s);
    return ok;
}
