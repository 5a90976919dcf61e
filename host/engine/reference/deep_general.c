#include "engine/reference/deep_general.h"

#include "engine/reference/direct.h"
#include "engine/reference/statistics.h"

typedef double real;
#define WORD_BITS 64
#define PAIRS 0
#define FMA fma

#include "engine/reference/interpreter.h"

typedef struct {
    attempt_view view;
    const double *table;
    const perturbed_formula *formula;
} constants;

#define COORDINATES (given->formula->sizes.coordinates)
#define STATE_SIZE (given->formula->sizes.state)
#define VECTOR_COUNT (given->formula->sizes.vectors)
#define FOLLOWERS (given->formula->sizes.followers)
#define RECORD_SIZE (given->formula->sizes.record)
#define COORDINATE_ROOM MOST_COORDINATES
#define VECTOR_ROOM MOST_VECTORS
#define FOLLOWER_ROOM MOST_FOLLOWER_NUMBERS
#define RECORD_ROOM MOST_RECORDED

INLINE bool any_lane(vmask mask) {
    return mask;
}

INLINE double table_entry(vword first, uint32_t offset, const constants *given) {
    return given->table[first + offset];
}

INLINE void load_entries(double *out, vword first, uint32_t count, const constants *given) {
    memcpy(out, given->table + first, count * sizeof *out);
}

INLINE void run_remainders(number *out, const number *in, const constants *given) {
    const routine *r = &given->formula->remainders->routines[0][0];
    number values[MAX_INSTRUCTIONS];
    run_instructions(r, 0, r->first_of_step, in, values);
    for (uint32_t i = 0; i < OUT_FIRST_VECTOR + VECTOR_COUNT * COORDINATES + FOLLOWERS; i++)
        out[i] = values[given->formula->results[i]];
}

#include "arithmetic/perturbed_orbit.h"

/* Brent's method, on the `turn`th call of advance_orbit(). */
static bool has_repeated(const perturbed_orbit *o, perturbed_orbit *seen, uint64_t turn,
                         const constants *given) {
    const scaled_vector *now = &o->vectors[DIFFERENCE], *then = &seen->vectors[DIFFERENCE];
    bool repeats = turn > 1 && o->position == seen->position && now->exponent == then->exponent;
    for (uint32_t i = 0; repeats && i < COORDINATES; i++)
        repeats = now->parts[i] == then->parts[i];
    if (is_power_of_two(turn))
        *seen = *o;
    return repeats && o->status == FOLLOWS_REFERENCE;
}

/* `from` says which attempt to make, and then takes the orbit to the finisher. */
ALWAYS_INLINE pixel_result define_attempt(const kernel_params *p, pixel_coord pixel, handover *from,
                                          reporter *watcher) {
    const constants given = {*from->attempt, (const double *)(const void *)p->table.data,
                             &p->perturbed->formula};
    const channel_set followed = channels_from(p->channels, OF_ORBIT);
    const point jitter = grid_jitter(p->jitter, pixel.col, pixel.row);
    const point c = {given.view.c_x, given.view.c_y};
    perturbed_orbit o = {0};
    const scaled_point offset =
        start_perturbed(&o, (pixel.col - given.view.middle_col) + jitter.x,
                        (pixel.row - given.view.middle_row) + jitter.y, &given);
    perturbed_orbit seen = o;
    uint64_t turns = 0;
    bool repeats = false;
    while (o.status == FOLLOWS_REFERENCE && from->n < p->max_iter && !repeats &&
           !is_cancelled(++turns * 1024, watcher)) {
        significands z = {0};
        const uint64_t taken = advance_orbit(&o, offset, p->max_iter - from->n, &z, &given);
        from->n += taken;
        if (followed && taken)
            update_statistics(&from->statistics, followed, p->stripe_density, high_point(z),
                              (point){z.x.high - c.x, z.y.high - c.y}, c);
        repeats = p->deep_ends_cycles && has_repeated(&o, &seen, turns, &given);
    }
    double handed[MOST_HANDED];
    for (uint32_t i = 0; i < handed_numbers(&given.formula->sizes); i++)
        handed[i] = handed_number(&o, i, &given);
    from->handed = handed;
    from->n = o.status == FOLLOWS_REFERENCE ? p->max_iter : from->n;
    pixel_result result = p->finish(p, pixel, from, watcher);
    from->handed = NULL;
    /* A plain step here is about three of the formula's own. */
    const double turn_cost = 2 * given.formula->remainders->routines[0][0].step_cost;
    result.notes.work =
        3 * (result.notes.work + (uint64_t)((double)turns * turn_cost / p->routine->step_cost));
    result.notes.is_periodic |= repeats;
    return result;
}

DEFINE_SCALAR(fastest_attempt, define_attempt)

pixel_result attempt_pixel(const kernel_params *p, const attempt_view *attempt, pixel_coord pixel,
                           reporter *watcher) {
    handover from = {.statistics = first_statistics(), .attempt = attempt};
    return fastest_attempt()(p, pixel, &from, watcher);
}

pixel_result define_in_mpfr(const kernel_params *p, pixel_coord pixel, handover *from,
                            reporter *watcher) {
    enum { MPFR_COST = 64 };
    (void)from;
    const request limited = request_with_limit(p->perturbed->request, p->max_iter);
    const point jitter = grid_jitter(p->jitter, pixel.col, pixel.row);
    const point place = {pixel.col + jitter.x, pixel.row + jitter.y};
    pixel_result result = direct_pixel(&limited, place, p->perturbed->bits, watcher);
    result.notes.work *= MPFR_COST;
    return result;
}

pixel_result define_deep_general(const kernel_params *p, pixel_coord pixel, handover *from,
                                 reporter *watcher) {
    const perturbed_view *view = p->perturbed;
    uint64_t work = 0;
    for (uint32_t i = 0; i < view->attempt_count; i++) {
        pixel_result result = attempt_pixel(p, &view->attempts[i], pixel, watcher);
        work += result.notes.work;
        result.notes.work = work;
        if (!is_in_doubt(result.offset))
            return result;
    }
    pixel_result result = define_in_mpfr(p, pixel, from, watcher);
    result.notes.work += work;
    return result;
}
