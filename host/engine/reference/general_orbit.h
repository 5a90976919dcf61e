/* The definition of a general formula's counts, in each floating-point arithmetic: an interpreter
 * of the same instructions, with the same functions, that a kernel is written from. */
#pragma once

#include "engine/reference/float_orbit.h"
#include "engine/reference/general_result.h"
#include "engine/reference/interpreter.h"
#include "fractal/general/perturbed_formula.h"

typedef struct {
    const routine *routine;
    number inputs[INPUT_COUNT + MOST_HANDED];
    number seen[MAX_LIVE_VARIABLES]; /* earlier variables, for Brent's method */
    number values[MAX_INSTRUCTIONS]; /* The variables come first. */
} interpreter;

/* Returns the orbit's c. */
ALWAYS_INLINE significands set_inputs(const kernel_params *p, pixel_coord pixel,
                                      const handover *given, number inputs[INPUT_COUNT]) {
    const real_view *view = &p->view.VIEW;
    significands own = pixel_point(p, pixel),
                 julia = {tabled(view->julia_x), tabled(view->julia_y)};
    if (given) {
        julia = unpacked(given->start->c);
        own = view->is_julia ? unpacked(given->start->z) : julia;
    }
    const number all[INPUT_COUNT] = {
        [IN_PIXEL_X] = own.x,
        [IN_PIXEL_Y] = own.y,
        [IN_JULIA_X] = julia.x,
        [IN_JULIA_Y] = julia.y,
        [IN_IS_JULIA] = number_of((real)view->is_julia),
        [IN_COLUMN] = number_of(given ? 0 : (real)pixel.col),
        [IN_ROW] = number_of(given ? 0 : (real)pixel.row),
        [IN_WIDTH] = number_of(2 * view->middle_col + 1),
        [IN_HEIGHT] = number_of(2 * view->middle_row + 1),
        [IN_LIMIT] = number_of((real)p->max_iter),
        [IN_ACROSS_X] = tabled(view->across_x),
        [IN_ACROSS_Y] = tabled(view->across_y),
        [IN_DOWN_X] = tabled(view->down_x),
        [IN_DOWN_Y] = tabled(view->down_y),
        [IN_FINAL_LIMIT] = number_of((real)p->max_iter),
    };
    memcpy(inputs, all, sizeof all);
    return view->is_julia ? julia : own;
}

/* All change at once, as one may take the old value of another. */
static void update_variables(interpreter *in, bool is_start) {
    const routine *r = in->routine;
    number next[MAX_LIVE_VARIABLES];
    for (uint32_t i = 0; i < r->variable_count; i++)
        next[i] = in->values[is_start ? r->variables[i].first : r->variables[i].next];
    memcpy(in->values, next, r->variable_count * sizeof *next);
}

/* Call this after each step. */
static bool has_repeated(interpreter *in, uint64_t n) {
    const size_t size = in->routine->watched_count * sizeof(number);
    if (n > 1 && !memcmp(in->seen, in->values, size))
        return true;
    if (is_power_of_two(n))
        memcpy(in->seen, in->values, size);
    return false;
}

static significands z_in(const interpreter *in) {
    return (significands){in->values[in->routine->outputs[OUT_X]],
                          in->values[in->routine->outputs[OUT_Y]]};
}

/* The orbit took `notes.work` steps from z_`first`. */
static pixel_result end_of(const kernel_params *p, const interpreter *in, uint64_t first,
                           orbit_notes notes, const orbit_statistics *statistics, handover *given) {
    float outputs[OUTPUT_COUNT];
    for (output_id i = 0; i < OUTPUT_COUNT; i++)
        outputs[i] = (float)in->values[in->routine->outputs[i]].high;
    orbit last = {0};
    move_to(&last, z_in(in));
    keep_last_z(given, &last);
    const bool is_inside = in->values[RUNNING_VARIABLE].high != 0;
    return general_result(p->channels, is_inside ? 0 : first + notes.work, notes, outputs,
                          statistics);
}

ALWAYS_INLINE pixel_result define_general(const kernel_params *p, pixel_coord pixel, handover *from,
                                          reporter *watcher) {
    const routine *r = p->routine;
    const channel_set followed = p->has_statistics ? channels_from(p->channels, OF_ORBIT) : 0;
    handover *given = p->takes_points ? from : NULL;
    interpreter in; /* too large to clear, and each value is written before it is read */
    in.routine = r;
    const significands c = set_inputs(p, pixel, given, in.inputs);
    orbit_statistics statistics = p->perturbed ? from->statistics : first_statistics();
    period_search search = {given ? POINT_SPACING : p->view.VIEW.pixel_size, .step_count = 1};
    orbit_notes notes = {0};
    const uint64_t first = p->perturbed ? from->n : 0;
    const uint32_t handed = p->perturbed ? handed_numbers(&p->perturbed->formula.sizes) : 0;
    for (uint32_t i = 0; i < handed; i++)
        in.inputs[INPUT_COUNT + i] = number_of((real)from->handed[i]);
    run_instructions(r, 0, r->first_of_step, in.inputs, in.values);
    update_variables(&in, true);
    /* Steps and the finish share one call, as each call is a copy of the whole interpreter. */
    for (bool goes_on = in.values[RUNNING_VARIABLE].high != 0 && first < p->max_iter;;) {
        in.inputs[IN_FINAL_COUNT] = number_of((real)(first + notes.work));
        run_instructions(r, goes_on ? r->first_of_step : r->first_of_finish,
                         goes_on ? r->first_of_finish : r->length, in.inputs, in.values);
        if (!goes_on)
            return end_of(p, &in, first, notes, &statistics, given);
        update_variables(&in, false);
        const uint64_t n = ++notes.work;
        const point z = high_point(z_in(&in));
        if (followed)
            update_statistics(&statistics, followed, p->stripe_density, z,
                              rounded_difference(z_in(&in), c), high_point(c));
        const uint64_t period =
            p->measures_periods ? seek_period(&search, n, z, fabs(z.x) + fabs(z.y)) : 0;
        if (period)
            return with_period(period);
        notes.is_periodic =
            p->finds_periods && !p->measures_periods && p->allows_cycles && has_repeated(&in, n);
        goes_on = in.values[RUNNING_VARIABLE].high != 0 && first + n < p->max_iter &&
                  !notes.is_periodic && !is_cancelled(n * 64, watcher);
    }
}

DEFINE_SCALAR(fastest_general, define_general)
