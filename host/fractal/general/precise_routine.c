#include "fractal/general/precise_routine.h"

#include "fractal/general/precise_instruction.h"

/* By GMP's allocator, which the numbers' own digits come from. */
static mpfr_t *allocate_numbers(size_t count, mpfr_prec_t bits) {
    void *(*allocate_bytes)(size_t) = NULL;
    mp_get_memory_functions(&allocate_bytes, NULL, NULL);
    mpfr_t *numbers = allocate_bytes(count * sizeof *numbers);
    for (size_t i = 0; i < count; i++)
        mpfr_init2(numbers[i], bits);
    return numbers;
}

static void free_numbers(mpfr_t *numbers, size_t count) {
    void (*free_bytes)(void *, size_t) = NULL;
    mp_get_memory_functions(NULL, NULL, &free_bytes);
    for (size_t i = 0; i < count; i++)
        mpfr_clear(numbers[i]);
    free_bytes(numbers, count * sizeof *numbers);
}

static size_t number_count(const routine *r) {
    return r->length + 2 * (size_t)r->variable_count;
}

static void set_constants(general_orbit *o, mpfr_prec_t bits) {
    const general_formula *f = o->formula;
    const value_id *sources = (const void *)o->routine->sources.data;
    const size_t count = o->routine->sources.size / sizeof *sources;
    /* They are in rising order, and a twofold instruction writes one further on. */
    const size_t needed = (size_t)sources[count - 1] + 2;
    mpfr_t *all = allocate_numbers(needed, MAX(bits, 256));
    for (uint32_t value = 0; value + 1 < needed; value++)
        if (f->instructions[value].variance <= VARIES_BY_PARAMETER)
            run_precisely(f, f->instructions, value, all);
    for (size_t i = 0; i < count; i++)
        mpfr_set(o->values[o->routine->variable_count + i], all[sources[i]], MPFR_RNDN);
    free_numbers(all, needed);
}

static void open_orbit(general_orbit *o, const request *req, point place, mpfr_prec_t bits) {
    const grid *g = &req->grid;
    o->values = allocate_numbers(number_count(o->routine), bits);
    set_constants(o, bits);
    const double plain[INPUT_COUNT] = {[IN_IS_JULIA] = req->is_julia,
                                       [IN_COLUMN] = round(place.x),
                                       [IN_ROW] = round(place.y),
                                       [IN_WIDTH] = g->width,
                                       [IN_HEIGHT] = g->height,
                                       [IN_LIMIT] = (double)req->max_iter,
                                       [IN_ACROSS_X] = g->across.x,
                                       [IN_ACROSS_Y] = g->across.y,
                                       [IN_DOWN_X] = g->down.x,
                                       [IN_DOWN_Y] = g->down.y,
                                       [IN_FINAL_LIMIT] = (double)req->max_iter};
    for (input_id i = 0; i < INPUT_COUNT; i++) {
        mpfr_init2(o->inputs[i], bits);
        mpfr_set_d(o->inputs[i], plain[i], MPFR_RNDN);
    }
    for (input_id i = IN_ACROSS_X; i <= IN_DOWN_Y; i++)
        mpfr_mul_2si(o->inputs[i], o->inputs[i], g->exponent, MPFR_RNDN);
    const point offset = grid_offset(g, place.x, place.y);
    add_scaled(o->inputs[IN_PIXEL_X], g->re, offset.x, g->exponent);
    add_scaled(o->inputs[IN_PIXEL_Y], g->im, offset.y, g->exponent);
    mpfr_set(o->inputs[IN_JULIA_X], req->julia_re, MPFR_RNDN);
    mpfr_set(o->inputs[IN_JULIA_Y], req->julia_im, MPFR_RNDN);
}

void general_orbit_open(general_orbit *o, const request *req, point place, mpfr_prec_t bits) {
    const general_formula *f = req->formula.general;
    *o = (general_orbit){f, .routine = routine_for(f, req->channels)};
    open_orbit(o, req, place, bits);
}

void derived_orbit_open(general_orbit *o, const general_formula *f, const request *req, point place,
                        mpfr_prec_t bits) {
    *o = (general_orbit){f, .routine = &f->routines[0][0]};
    open_orbit(o, req, place, bits);
}

static void run(general_orbit *o, uint32_t first, uint32_t end) {
    const instruction *code = code_of(o->routine);
    for (uint32_t i = first; i < end; i++) {
        if (code[i].opcode == DO_INPUT)
            mpfr_set(o->values[i], o->inputs[code[i].operands[0]], MPFR_RNDN);
        (o->is_adverse ? run_adversely : run_precisely)(o->formula, code, i, o->values);
    }
}

/* All change at once, as one may take the old value of another. */
static void update_variables(general_orbit *o, bool is_start) {
    const routine *r = o->routine;
    mpfr_t *next = o->values + r->length;
    for (uint32_t i = 0; i < r->variable_count; i++)
        mpfr_set(next[i], o->values[is_start ? r->variables[i].first : r->variables[i].next],
                 MPFR_RNDN);
    for (uint32_t i = 0; i < r->variable_count; i++)
        mpfr_swap(o->values[i], next[i]);
}

void general_orbit_start(general_orbit *o) {
    run(o, 0, o->routine->first_of_step);
    update_variables(o, true);
}

bool general_orbit_step(general_orbit *o) {
    run(o, o->routine->first_of_step, o->routine->first_of_finish);
    update_variables(o, false);
    o->count++;
    return !mpfr_zero_p(o->values[RUNNING_VARIABLE]);
}

bool general_orbit_repeats(general_orbit *o) {
    const routine *r = o->routine;
    mpfr_t *seen = o->values + r->length + r->variable_count;
    bool repeats = true;
    for (uint32_t i = 0; repeats && i < r->watched_count; i++)
        repeats = mpfr_equal_p(seen[i], o->values[i]);
    for (uint32_t i = 0; is_power_of_two(o->count) && i < r->watched_count; i++)
        mpfr_set(seen[i], o->values[i], MPFR_RNDN);
    return repeats;
}

void general_orbit_finish(general_orbit *o) {
    mpfr_set_uj(o->inputs[IN_FINAL_COUNT], o->count, MPFR_RNDN);
    run(o, o->routine->first_of_finish, o->routine->length);
}

void general_orbit_free(general_orbit *o) {
    free_numbers(o->values, number_count(o->routine));
    for (input_id i = 0; i < INPUT_COUNT; i++)
        mpfr_clear(o->inputs[i]);
}
