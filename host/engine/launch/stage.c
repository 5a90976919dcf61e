#include "engine/launch/stage.h"

#include "base/os/system.h"
#include "base/text.h"
#include "engine/reference/proof.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_OWN_ARGS_SIZE = 64 };

void stage_release(kernel_stage *s) {
    device_release(&s->counter_buffer.memory);
    device_release(&s->saved.memory);
    device_release(&s->list.memory);
}

bool reserve_buffer(device *d, reused_buffer *b, size_t size, failure *why) {
    if (b->memory && b->size >= size)
        return true;
    device_release(&b->memory);
    *b = (reused_buffer){device_allocate(d, size, NULL, why), size};
    return b->memory;
}

static bool upload(kernel_stage *s, reused_buffer *b, const void *bytes, size_t size,
                   failure *why) {
    TRY(reserve_buffer(s->queue->device, b, size, why));
    return queue_write(s->queue, b->memory, bytes, size, why);
}

static bool run_kernel(kernel_stage *s, const void *own, double *device_seconds, failure *why) {
    const kernel_params *params = s->params;
    const kernel_argument plain = {s->band.route.view ? s->band.route.view : &params->view,
                                   params->view_size},
                          deep_view = {&params->deep, params->deep_size},
                          attempt = {s->band.route.attempt, sizeof(attempt_view)};
    kernel_argument arguments[11 + CHANNEL_COUNT] = {
        {&s->band.args, sizeof s->band.args},
        !s->plan.arithmetic->deep.build ? plain
        : params->perturbed             ? attempt
                                        : deep_view,
        {&s->counter_buffer.memory, sizeof(cl_mem)},
        {&s->saved.memory, sizeof(cl_mem)},
        {&s->list.memory, sizeof(cl_mem)},
        {&s->table, sizeof(cl_mem)},
        {&s->band.route.handed, sizeof(cl_mem)},
        {&s->band.route.output->samples, sizeof(cl_mem)},
    };
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        arguments[8 + c] = (kernel_argument){&s->band.route.output->channels[c], sizeof(cl_mem)};
    const size_t own_size = s->plan.strategy->host->args_size;
    arguments[8 + CHANNEL_COUNT] = (kernel_argument){&s->band.route.last_z, sizeof(cl_mem)};
    arguments[9 + CHANNEL_COUNT] = (kernel_argument){&s->band.route.proofs, sizeof(cl_mem)};
    arguments[10 + CHANNEL_COUNT] = (kernel_argument){own, own_size};
    const launch l = {
        .kernel = s->kernel->kernel,
        .arguments = arguments,
        .argument_count = COUNT_OF(arguments) - !own_size,
        .items = s->band.items,
        .group = s->plan.group,
        .polls = s->plan.polls,
        .status = s->counter_buffer.memory,
        .status_copy = &s->band.counters,
        .status_size = sizeof s->band.counters,
        .name = s->name,
        .timeout = s->plan.strategy->timeout,
    };
    return queue_launch(s->queue, &l, device_seconds, why);
}

/* Whether the kernel has had far more launches and budget than it needs to finish some pixel. */
static bool is_stuck(kernel_stage *s, bool has_finished_any) {
    enum { LEAST_LAUNCHES = 100, MARGIN = 256 };
    band_state *b = &s->band;
    b->stalled_launches = has_finished_any ? 0 : b->stalled_launches + 1;
    b->stalled_budget = has_finished_any ? 0 : b->stalled_budget + b->args.budget;
    const double a_step = TESTED_STEP_COST + (double)ROUND_COST / b->args.batch;
    const double a_strip = ((double)s->params->max_iter + b->args.batch) * a_step;
    return b->stalled_launches > LEAST_LAUNCHES &&
           b->stalled_budget > MARGIN * a_strip * turns_for(s, b->args.pixels);
}

static uint64_t joined_words(const uint32_t words[2]) {
    return (uint64_t)words[1] << 32 | words[0];
}

/* The work-items that the device runs at one time. */
static uint32_t parallel_items(const kernel_stage *s) {
    const device *d = s->queue->device;
    return s->plan.units * (s->plan.shape == SHAPE_CPU ? 1
                            : d->is_gpu                ? d->unit_lanes
                                                       : s->band.args.warp);
}

/* A launch holds the whole device until its longest work-item ends. Work-items that stopped only
 * because the launch did were busy throughout, even if some were slower than others. */
static double capacity_of_launch(const kernel_stage *s, const band_counters *before) {
    const band_counters *after = &s->band.counters;
    const double issued = (double)(joined_words(after->issued) - joined_words(before->issued));
    const bool were_all_busy =
        after->busy - before->busy >= MAX(s->band.items, parallel_items(s)) && !band_is_finished(s);
    const double held = (double)after->longest * plan_lanes(&s->plan) * parallel_items(s);
    return were_all_busy ? issued : fmax(issued, held);
}

bool launch_once(kernel_stage *s, const void *own, failure *why) {
    s->band.counters.longest = 0;
    const band_counters before = s->band.counters;
    if (s->plan.counts_issued)
        TRY(queue_write(s->queue, s->counter_buffer.memory, &before, sizeof before, why));
    double device_seconds = 0;
    s->band.args.budget = s->pacer.budget;
    /* Each work-item starts with one slice of budget, and the pool holds the rest. A slice covers
     * at least one batch, so a small budget has fewer slices. */
    const uint32_t slices =
        MIN(s->band.args.budget / (s->band.args.batch + ROUND_COST), BUDGET_SLICES - 1);
    s->band.args.slices_end = before.slices + slices * s->band.items;
    const double start = now();
    TRY(run_kernel(s, own, &device_seconds, why));
    const double seconds = now() - start;
    add_launches(s->stats, &(render_stats){.launches = 1,
                                           .kernel_seconds = device_seconds,
                                           .longest_launch = seconds});
    if (s->plan.counts_issued)
        s->stats->capacity += capacity_of_launch(s, &before);
    if (is_stuck(s, s->band.counters.finished != before.finished))
        return FAIL(why, ESC_ERROR_MISMATCH, "the kernel stops finishing pixels after %u of %u",
                    s->band.counters.finished, s->band.args.pixels);
    if (s->band.counters.launches != before.launches + 1)
        return FAIL(why, ESC_ERROR_DEVICE, "the device did not run a kernel that it was given");
    if (s->band.counters.finished > s->band.args.pixels ||
        s->band.counters.finished < before.finished)
        return FAIL(why, ESC_ERROR_DEVICE, "the device lost count of its pixels");
    pacer_learn(&s->pacer,
                (launch_timing){.budget = s->band.args.budget,
                                .wall_seconds = seconds,
                                .device_seconds = fmin(device_seconds, seconds),
                                .busy = s->band.counters.busy - before.busy,
                                .resident = s->band.items - (s->band.counters.late - before.late)});
    return report_progress(
        s->watcher, (s->band.counters.finished - before.finished) * s->band.route.weight, why);
}

uint32_t turns_for(const kernel_stage *s, uint32_t pixels) {
    return (uint32_t)divide_up(pixels, (uint64_t)s->band.items * plan_lanes(&s->plan));
}

uint32_t longest_round(const kernel_stage *s) {
    return MAX(MIN(s->pacer.budget / 8, 2048) / s->band.args.batch, 1) * s->band.args.batch;
}

uint32_t affordable_batches(const kernel_stage *s) {
    const uint32_t start =
        s->band.args.is_fresh ? ROUND_COST + s->band.args.first_pass * TESTED_STEP_COST : 0;
    const uint32_t step = plan_is_unchecked(&s->plan, s->params) ? 1 : TESTED_STEP_COST;
    return MAX(s->pacer.budget / (start + s->band.args.batch * step + ROUND_COST), 1);
}

static size_t counters_size(const kernel_stage *s) {
    return sizeof(band_counters) +
           (s->plan.counts_issued ? s->band.args.pixels * sizeof(lane_steps) : 0);
}

/* A user's strategy has its scratch buffer after them. */
static bool clear_counters(kernel_stage *s, failure *why) {
    const strategy *own = s->plan.strategy;
    const size_t scratch_words = (size_t)own->scratch_per_item * s->band.items +
                                 (size_t)own->scratch_per_pixel * s->band.args.pixels;
    const size_t size = counters_size(s) + scratch_words * sizeof(uint32_t);
    TRY(reserve_buffer(s->queue->device, &s->counter_buffer, size, why));
    void *zeros = allocate(1, size, why);
    const bool ok = zeros && upload(s, &s->counter_buffer, zeros, size, why);
    free(zeros);
    s->band.counters = (band_counters){0};
    return ok;
}

bool stage_read_lane_steps(kernel_stage *s, lane_steps *out, failure *why) {
    assert(s->plan.counts_issued);
    band_counters *all = allocate(1, counters_size(s), why);
    const bool ok =
        all && queue_read(s->queue, s->counter_buffer.memory, all, counters_size(s), why);
    if (ok)
        memcpy(out, all + 1, s->band.args.pixels * sizeof *out);
    free(all);
    return ok;
}

static uint32_t interleaved_pixels(const plan *p, const region *band) {
    if (!p->interleaves_rows || band->list || !band->width)
        return 0;
    return (uint32_t)(band->pixels - band->pixels % ((size_t)INTERLEAVED_ROWS * band->width));
}

/* Sets the launch's size and arguments for a band, and makes room for its saved state. */
static bool begin_band(kernel_stage *s, const region *band, failure *why) {
    assert(band->pixels <= MAX_BAND_PIXELS);
    const plan *p = &s->plan;
    const uint32_t strips = (uint32_t)MAX(divide_up(band->pixels, plan_lanes(p)), 1);
    s->band.items = (uint32_t)divide_up(MIN(plan_items(p), strips), p->group) * p->group;
    const saved_table saved = p->strategy->host->saves(s, strips);
    s->band.args = (launch_args){
        .left = band->left,
        .top = band->top,
        .width = band->width,
        .row_reciprocal = (float)(1.0 / MAX(band->width, 1)),
        .is_listed = band->list != NULL,
        .resumes = s->band.route.handed && !s->params->takes_points,
        .pixels = (uint32_t)band->pixels,
        .interleaved = interleaved_pixels(p, band),
        .first_output = (uint32_t)s->band.route.first_output,
        .max_iter = {(uint32_t)s->params->max_iter, (uint32_t)(s->params->max_iter >> 32)},
        .log_bailout = (float)s->params->log_bailout,
        .smooth_shift = (float)smooth_shift(s->params->formula.steps),
        .batch = p->batch,
        .first_pass = p->first_pass,
        .is_fresh = true,
        .warp = (uint32_t)MAX(s->kernel->warp, 1),
        .proof_shift = s->band.route.proof_shift,
        .proof_width = (uint32_t)divide_up(band->width, 1U << s->band.route.proof_shift),
        .jitter = s->params->jitter,
        .axes = {(float)s->params->across.x, (float)s->params->across.y, (float)s->params->down.x,
                 (float)s->params->down.y},
        .stride = saved.columns | 1, /* odd, so that rows do not compete for the same cache sets */
    };
    s->band.stalled_launches = 0;
    s->band.stalled_budget = 0;
    pacer_new_band(&s->pacer);
    const size_t vector_size = (size_t)p->width * p->arithmetic->word_bits / 8;
    TRY(reserve_buffer(s->queue->device, &s->saved,
                       (size_t)saved.rows * s->band.args.stride * vector_size, why));
    if (band->list)
        TRY(upload(s, &s->list, band->list, band->pixels * sizeof *band->list, why));
    return clear_counters(s, why);
}

/* Runs a new kernel on no pixels, since some drivers finish compiling only at its first launch. */
static bool warm_up(kernel_stage *s, failure *why) {
    static const uint8_t no_args[MAX_OWN_ARGS_SIZE];
    static const device_planes nowhere;
    assert(s->plan.strategy->host->args_size <= sizeof no_args);
    double *idle = &s->kernel->idle_seconds, unused = 0;
    static const attempt_view no_attempt;
    s->band.route = (band_route){.output = &nowhere, .attempt = &no_attempt};
    /* Measures the overhead of a launch, once for each kernel. If the first launch is slow, a
     * second tells whether they all will be. */
    for (int attempt = *idle > 0 ? 2 : 0; attempt < 2; attempt++) {
        const double start = now();
        TRY(begin_band(s, &(region){0}, why));
        TRY(run_kernel(s, no_args, &unused, why));
        *idle = fmax(now() - start, 1e-9);
        attempt += *idle < 1e-3;
    }
    return true;
}

/* A guess at the plain steps that a compute unit takes in a second, which must not be too high. */
static double least_step_rate(const device *d, const plan *p) {
    enum { OPERATIONS_A_STEP = 4, MARGIN = 16 };
    const device_rates *rates = &d->rates;
    if (rates->f32_rate == 0 || p->shape == SHAPE_CPU)
        return 1e8; /* which is safe on the slowest device */
    const double cost = p->arithmetic->needs_fp64 ? rates->fp64_cost : rates->fma_cost;
    return rates->f32_rate / d->compute_units / fmax(cost, 1) / OPERATIONS_A_STEP / MARGIN;
}

static pacer first_pacer(const device *d, const plan *p, const kernel_params *params,
                         double idle_seconds) {
    const formula *f = &params->formula;
    const double step_cost =
        p->arithmetic->step_cost * (params->least_square ? ENCLOSURE_STEP_COST : 1);
    const double lanes_a_unit = (double)divide_up(plan_items(p), p->units) * plan_lanes(p);
    const double budget = p->launch_seconds * least_step_rate(d, p) / step_cost / lanes_a_unit /
                          (params->routine ? stage_routine(p, params)->step_cost
                                           : f->step_count * f->operation_count);
    return pacer_start(p->launch_seconds, idle_seconds, budget,
                       MAX(p->most_work / f->step_count, 1));
}

bool stage_open(kernel_stage *s, const stage_spec *spec, failure *why) {
    s->plan = spec->plan;
    s->params = spec->params;
    format_text(s->name, sizeof s->name, "%s, %s",
                s->params->least_square ? "proofs" : s->plan.strategy->name,
                s->plan.arithmetic->name);
    const size_t least_local = plan_local_bytes(&s->plan, s->params, 1);
    if (least_local > s->plan.local_bytes)
        return REFUSE(why, "--lanes %u needs %zu KiB of local memory here, and %s has %u KiB",
                      plan_lanes(&s->plan), least_local / 1024 + 1, s->queue->device->name,
                      s->plan.local_bytes / 1024);
    const program_spec program = stage_program(spec);
    TRY(s->kernel = get_kernel(s->queue->device, &program, s->watcher, why));
    s->orbit_words = plan_orbit_words(&s->plan, s->params);
    const size_t most_group = MIN(plan_most_group(&s->plan, s->params), s->kernel->max_group);
    if (s->plan.is_group_chosen && s->plan.group > most_group)
        report(s->watcher, ESC_LOG_WARNING, "%s takes groups of %zu, as it cannot have %u on %s",
               s->plan.strategy->name, most_group, s->plan.group, s->queue->device->name);
    s->plan.group = (uint32_t)MIN(s->plan.group, most_group);
    TRY(warm_up(s, why));
    s->pacer = first_pacer(s->queue->device, &s->plan, s->params, s->kernel->idle_seconds);
    return true;
}

bool stage_run(kernel_stage *s, const region *band, band_route route, failure *why) {
    assert(route.first_output <= UINT32_MAX);
    s->band.route = route;
    TRY(begin_band(s, band, why));
    const bool ok = s->plan.strategy->host->run_band(s, why);
    const band_counters *counted = &s->band.counters;
    s->stats->issued += joined_words(counted->issued);
    s->stats->useful += joined_words(counted->useful);
    return ok;
}
