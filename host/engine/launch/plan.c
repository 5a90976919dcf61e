#include "engine/launch/plan.h"

#include "base/text.h"
#include "engine/launch/tuning.h"
#include "engine/opencl/rates.h"

/* Drivers for CPUs offer more, which would hold more lanes than sort_lanes() can count. */
enum { MOST_LOCAL_BYTES = 256 << 10 };

const char *shape_name(shape s) {
    return s == SHAPE_CPU ? "cpu" : "gpu";
}

shape natural_shape(const device *d) {
    /* A CPU driver with no vectors of its own, such as llvmpipe, makes them from work-items. */
    return d->is_cpu && d->native_floats > 1 ? SHAPE_CPU : SHAPE_GPU;
}

static void shape_for_cpu(plan *p, const device *d) {
    const uint32_t floats = d->native_floats >= 16 ? 16 : d->native_floats >= 8 ? 8 : 4;
    p->width = floats * 32 / p->arithmetic->word_bits;
    p->vectors = p->arithmetic->cpu_vectors;
    p->batch = p->arithmetic->cpu_batch;
    /* AMD's Zen has separate adders, so the halved steps save it nothing, and it needs more vectors
     * in flight. */
    const bool is_zen = contains(d->name, "AMD");
    p->halving = !is_zen;
    /* Vectors narrower than 16 floats also leave execution ports free for one more vector. */
    p->vectors += (is_zen || floats < 16) && p->vectors >= 5;
    /* A device with no vectors would only take minutes to build so long a strip. */
    if (d->native_floats <= 1)
        p->width = p->vectors = 1;
    p->first_pass = 32;
    p->group = 1;
    p->items_per_unit = 1;
    p->run = 1024;
}

static void shape_for_gpu(plan *p, const device *d) {
    p->width = 1;
    p->vectors = 1;
    const bool is_deep = p->arithmetic->deep.build;
    /* Strategies that take every orbit through memory at each batch need longer batches. */
    p->batch = is_deep ? 2 : 32;
    if (p->strategy->host->saves_every_pixel)
        p->batch *= 4;
    p->first_pass = is_deep ? 16 : 24;
    const bool has_slow_steps = p->arithmetic->needs_fp64 && has_slow_fp64(d);
    p->refill_cost = has_slow_steps ? 1 : MAX(16 / p->arithmetic->step_cost, 1);
    p->group = d->is_cpu ? 16 : 64;
    /* Enough work-items that a dependent instruction never waits. More would only lengthen the
     * tail, when the last few pixels leave the device mostly idle. */
    p->items_per_unit = d->is_cpu ? 32 : MAX(6 * d->unit_lanes, 64);
    p->run = 16;
    /* A user's strategy is promised its pixels row by row. */
    p->interleaves_rows = !p->strategy->text;
    /* Of the drivers for CPUs, only Intel's runs a sub-group in lockstep. */
    p->wants_ballot = p->strategy->host->has_spares && !d->has_faulty_ballot &&
                      (d->is_gpu || contains(d->platform, "Intel"));
}

plan default_plan(const device *d, const arithmetic *a, const strategy *s, shape wanted) {
    plan p = {
        .arithmetic = a,
        .strategy = s,
        .shape = wanted == SHAPE_AUTO ? natural_shape(d) : wanted,
        /* On a CPU, a table of every pixel's state should fit the cache. */
        .band_pixels = !d->is_cpu                   ? MAX_BAND_PIXELS
                       : s->host->saves_every_pixel ? 1 << 14
                       : a->deep.build              ? 1 << 17
                                                    : MAX_BAND_PIXELS,
        .launch_seconds = 0.015,
        /* Stay well within the driver's cap on loop trips: a work-item can overshoot the budget by
         * a batch and its replay, and has other loops too. */
        .most_work = d->max_loop_trips ? d->max_loop_trips / 4 : 1U << 29,
        .units = d->compute_units,
        .local_bytes = (uint32_t)MIN(d->local_memory, MOST_LOCAL_BYTES),
        .halving = 1,
        .polls = !d->is_cpu,
        .emulates_fma = has_slow_fma(d) && !a->needs_fp64,
    };
    if (p.shape == SHAPE_CPU)
        shape_for_cpu(&p, d);
    else
        shape_for_gpu(&p, d);
    return p;
}

void plan_set_lanes(plan *p, uint32_t lanes) {
    while (lanes % p->width)
        p->width /= 2;
    p->vectors = lanes / p->width;
    p->keeps_lanes = true;
}

plan choose_plan(device *d, const arithmetic *a, const engine_choices *wanted, reporter *log) {
    const strategy *usual = find_strategy("replenish");
    plan p = default_plan(d, a, wanted->strategy ? wanted->strategy : usual, wanted->shape);
    if (p.strategy == usual)
        apply_tuning(&p, d, log);
    if (wanted->lanes)
        plan_set_lanes(&p, wanted->lanes);
    p.items = wanted->work_items;
    p.is_group_chosen = wanted->group != 0;
    if (p.is_group_chosen)
        p.group = wanted->group;
    p.keeps_batch = wanted->batch != 0;
    if (p.keeps_batch)
        p.batch = wanted->batch;
    return p;
}

bool plan_is_unchecked(const plan *p, const kernel_params *params) {
    /* A replay needs a second copy of the state, and this one would not fit Intel's registers. */
    const bool is_too_wide =
        p->shape == SHAPE_GPU && params->least_square && !formula_is_analytic(&params->formula);
    return params->allows_unchecked && p->batch > 1 && !p->arithmetic->deep.build && !is_too_wide;
}

bool plan_ends_cycles(const plan *p, const kernel_params *params) {
    return params->has_shortcuts &&
           (p->arithmetic->deep.build ? params->deep_ends_cycles : params->allows_cycles);
}

/* See `state`, `seed` and `snapshot` in cl/arithmetic/general.cl and deep_general.cl. */
static uint32_t general_numbers(const plan *p, const kernel_params *params) {
    const routine *r = params->routine;
    if (params->perturbed && p->arithmetic->deep.build) {
        enum { POSITION_AND_STATUS = 2, OFFSET = 3 };
        const perturbed_sizes *s = &params->perturbed->formula.sizes;
        return s->vectors * (s->coordinates + 1) + MAX(s->followers, 1) + POSITION_AND_STATUS +
               OFFSET + (plan_ends_cycles(p, params) ? s->coordinates + 3 : 0);
    }
    return r->variable_count + r->invariant_count + (params->has_statistics ? 2 : 0) +
           (plan_ends_cycles(p, params) ? r->watched_count : 0);
}

uint32_t plan_orbit_words(const plan *p, const kernel_params *params) {
    enum { REMAINING_AND_PIXEL = 2 };
    const arithmetic *a = p->arithmetic;
    /* A deep orbit's cycle snapshot also has an exponent and a BLA step's number, and comes with a
     * count of checks. */
    const uint32_t snapshot = (a->has_pairs ? 4U : 2U) + (a->deep.build ? 3U : 0U);
    /* An enclosure has an error, and its snapshot has that and the derivatives too. */
    const uint32_t enclosure = !params->least_square         ? 0
                               : plan_ends_cycles(p, params) ? 2 + 2 * derivative_count(params)
                                                             : 1;
    const uint32_t derivative = !a->deep.build ? 2 : a->has_pairs ? 5 : 3;
    const bool has_reserve = params->has_wide_counts && a->word_bits == 32;
    const uint32_t common =
        REMAINING_AND_PIXEL + (uint32_t)has_reserve + 2 * statistic_count(params);
    if (params->routine)
        return common + general_numbers(p, params) * (a->has_pairs ? 2 : 1);
    return common + a->orbit_words + enclosure + (plan_ends_cycles(p, params) ? snapshot : 0U) +
           derivative * derivative_count(params);
}

static bool has_spares(const plan *p) {
    return p->shape == SHAPE_GPU && p->strategy->host->has_spares;
}

/* See group_memory in cl/strategy/replenish_gpu.cl. */
size_t plan_local_bytes(const plan *p, const kernel_params *params, uint32_t group) {
    enum { COUNTERS = 512, PIXEL_SUPPLY = 16 };
    const size_t spare =
        divide_up((size_t)plan_orbit_words(p, params) * p->arithmetic->word_bits, 64) * 8;
    const size_t item = p->vectors * spare + (p->arithmetic->deep.build ? PIXEL_SUPPLY : 0);
    return COUNTERS + (has_spares(p) ? group * item : 0);
}

uint32_t plan_most_group(const plan *p, const kernel_params *params) {
    /* Smaller groups share the usual one's kernel. */
    enum { USUAL_GROUP = 64 };
    uint32_t group = has_spares(p) ? MAX(p->group, USUAL_GROUP) : MAX_GROUP;
    while (group > 1 && plan_local_bytes(p, params, group) > p->local_bytes)
        group /= 2;
    return group;
}
