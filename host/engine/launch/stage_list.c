#include "engine/launch/stage_list.h"

#include "engine/launch/formula_text.h"
#include "engine/launch/tuning.h"
#include "engine/perturbation/bla_table.h"

/* The plan for the plain kernels that run before and after a deep kernel. */
static plan plain_plan(const plan *deep, device *d) {
    plan p = default_plan(d, find_arithmetic(deep->arithmetic->deep.finisher), deep->strategy,
                          deep->shape);
    if (p.strategy == find_strategy("replenish"))
        apply_tuning(&p, d, NULL);
    p.band_pixels = deep->band_pixels;
    p.launch_seconds = deep->launch_seconds;
    p.polls = deep->polls;
    p.items = deep->items;
    p.group = deep->is_group_chosen ? deep->group : p.group;
    p.most_work = deep->most_work;
    return p;
}

/* Above this, a general formula's step is not worth a copy in each loop. */
#define SHORT_STEP_COST 24

/* A general formula's step is long, and is always tested, so refills are cheap beside it. */
static plan general_plan(plan p) {
    const bool is_deep = p.arithmetic->deep.build;
    if (is_deep && !p.keeps_lanes) {
        p.vectors = 1;
    } else if (p.shape == SHAPE_CPU && !p.keeps_lanes && p.width > 1) {
        /* Each operation on a vector of twice the native width is two that can overlap. */
        p.width = MIN(2 * p.width, 16);
        p.vectors = 2;
    }
    /* Deep lanes that start together also skip together, so they are refilled seldom. */
    p.first_pass = !is_deep ? 4 : p.shape == SHAPE_CPU ? 32 : 8;
    if (!p.keeps_batch)
        p.batch = MAX(p.first_pass, p.strategy->host->saves_every_pixel ? 16U : 4U);
    p.refill_cost = 1;
    return p;
}

/* One step of a plain kernel takes all of a hybrid formula's steps in turn, so the batch and the
 * first pass are shortened to match. */
static stage_spec spec_of(const char *purpose, plan p, const kernel_params *params) {
    const uint32_t steps = p.arithmetic->deep.build ? 1 : params->formula.step_count;
    if (params->routine && !p.suits_formula) {
        p = general_plan(p);
    } else if (!p.keeps_batch && !p.suits_formula) {
        p.batch = MIN(p.batch, MAX(p.batch / steps / 2 * 2, 8));
        p.first_pass = (uint32_t)divide_up(p.first_pass, steps);
    }
    p.suits_formula = true;
    return (stage_spec){purpose, p, params};
}

/* An enclosure's step is long, and has many operations that need not wait for each other. */
static plan proof_plan(const plan *own, device *d, const kernel_params *proof) {
    plan p = default_plan(d, proof->arithmetic, find_strategy("replenish"), own->shape);
    p.vectors = MIN(p.vectors, 2);
    p.first_pass = 0;
    p.run = MIN(p.run, 64);
    p.launch_seconds = own->launch_seconds;
    p.polls = own->polls;
    p.most_work = own->most_work;
    return p;
}

stage_list list_stages(device *d, const plan *p, const kernel_params *params) {
    stage_list list = {.has_proof = params->proof != NULL};
    if (params->proof)
        list.specs[list.count++] =
            spec_of("proves squares inside", proof_plan(p, d, params->proof), params->proof);
    if (!p->arithmetic->deep.build) {
        list.main = list.count;
        list.specs[list.count++] = spec_of("iterates every pixel", *p, params);
        return list;
    }
    if (params->perturbed && !params->perturbed->attempt_count)
        return list;
    const plan plain = plain_plan(p, d);
    if (params->periods)
        list.specs[list.count++] = spec_of("takes whole periods", plain, params->periods);
    list.main = list.count;
    list.specs[list.count++] = spec_of("perturbs the reference orbit", *p, params);
    list.specs[list.count++] = spec_of("finishes each pixel", plain, params);
    return list;
}

static bool is_short_formula(const kernel_params *params) {
    const formula *f = &params->formula;
    if (params->routine)
        return !params->perturbed && !params->arithmetic->has_pairs &&
               params->routine->step_cost <= SHORT_STEP_COST;
    return f->step_count == 1 && f->operation_count <= 2 && formula_degree(f) == 2 &&
           !statistic_count(params) && !params->least_square;
}

const routine *stage_routine(const plan *p, const kernel_params *params) {
    return params->perturbed && p->arithmetic->deep.build
               ? routine_for(params->perturbed->formula.remainders, 0)
               : params->routine;
}

/* cl/runtime/lanes.cl says what each switch means. */
program_spec stage_program(const stage_spec *spec) {
    const plan *p = &spec->plan;
    const arithmetic *a = p->arithmetic;
    const kernel_params *params = spec->params;
    const formula *f = &params->formula;
    const routine *general = params->routine;
    const bool is_unchecked = plan_is_unchecked(p, params);
    const bool is_deep = a->deep.build, hands_over = is_deep || params->hands_over;
    const bool carries_drift = is_deep && params->carries_drift;
    const perturbed_formula *perturbed = params->perturbed ? &params->perturbed->formula : NULL;
    const perturbed_sizes sizes = perturbed ? perturbed->sizes : (perturbed_sizes){0};
    const program_switch switches[] = {
        {"WIDTH", p->width},
        {"VECTORS", p->vectors},
        {"CPU_SHAPE", p->shape == SHAPE_CPU},
        {"MOST_GROUP", plan_most_group(p, params)},
        {"WANTS_BALLOT", p->wants_ballot},
        {"WORD_BITS", a->word_bits},
        {"ORBIT_WORDS", plan_orbit_words(p, params)},
        {"UNCHECKED", is_unchecked},
        {"HALVED", is_unchecked && p->halving && params->allows_halving},
        {"CYCLES", plan_ends_cycles(p, params)},
        {"CHANNELS", hands_over ? 0 : params->channels},
        {"STATISTIC_CHANNELS", channels_from(params->channels, OF_ORBIT)},
        {"STATISTICS", statistic_count(params)},
        {"STRIPE_DENSITY", params->stripe_density},
        {"ENCLOSES", params->least_square != 0},
        {"POINTS", params->takes_points},
        {"KEEPS_Z", params->keeps_z},
        {"GENERAL", general != NULL},
        {"VARIABLES", general ? general->variable_count : 0},
        {"WATCHED_VARIABLES", general ? general->watched_count : 0},
        {"INVARIANTS", general ? general->invariant_count : 0},
        {"HANDED", perturbed ? handed_numbers(&sizes) : 0},
        {"COORDINATES", sizes.coordinates},
        {"STATE_SIZE", sizes.state},
        {"FOLLOWERS", sizes.followers},
        {"RECORD_SIZE", sizes.record},
        {"JITTERS", params->jitter != 0},
        {"HAS_DERIVATIVE", params->has_derivative},
        {"STEPS", f->step_count},
        {"IS_SHORT_FORMULA", is_short_formula(params)},
        {"BLA_WORDS", bla_words(f, carries_drift)},
        {"CARRIES_DRIFT", carries_drift},
        {"ANALYTIC", formula_is_analytic(f)},
        {"HANDS_OVER", hands_over},
        {"DEEP", is_deep},
        {"WIDE_COUNTS", params->has_wide_counts},
        {"PAIRS", a->has_pairs},
        {"MARGINS", is_deep && params->uses_margins},
        {"NEEDS_FP64", a->needs_fp64},
        {"SOFT_FMA", p->emulates_fma},
        {"COUNT_ISSUED", p->counts_issued},
    };
    _Static_assert(COUNT_OF(switches) <= MAX_SWITCHES, "a program has room for them");
    program_spec program = {{a->file, p->strategy->file}, "iterate", .text = p->strategy->text};
    if (general) {
        program.files[0] = is_deep ? "arithmetic/deep_general.cl" : "arithmetic/general.cl";
        program.routine = stage_routine(p, params)->text.data;
    }
    memcpy(program.switches, switches, sizeof switches);
    write_formula_text(f, a, &program);
    return program;
}
