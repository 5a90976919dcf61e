#include "render/launcher.h"

#include "base/system.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_OWN_ARGS_SIZE = 64 };

static void release_stage(renderer *r) {
    reused_buffer *const all[] = {&r->counter_buffer, &r->saved, &r->list, &r->handover};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        device_release(&all[i]->memory);
    device_planes_free(&r->own_output);
    r->own_pixels = 0;
}

void release_buffers(renderer *r) {
    renderer *const stages[] = {r, r->starter, r->finisher};
    for (size_t i = 0; i < COUNT_OF(stages); i++)
        if (stages[i])
            release_stage(stages[i]);
}

static bool reserve(renderer *r, reused_buffer *b, size_t size, failure *why) {
    if (b->memory && b->size >= size)
        return true;
    device_release(&b->memory);
    *b = (reused_buffer){device_allocate(r->device, size, NULL, why), size};
    return b->memory;
}

static bool upload(renderer *r, reused_buffer *b, const void *bytes, size_t size, failure *why) {
    TRY(reserve(r, b, size, why));
    return queue_write(r->queue, b->memory, bytes, size, why);
}

bool upload_table(renderer *r, failure *why) {
    if (r->params->table.size > r->device->max_allocation)
        return FAIL(why, ESC_ERROR_MEMORY,
                    "the BLA table takes %zu MB, and the device allows %zu MB in one piece%s",
                    r->params->table.size >> 20, (size_t)(r->device->max_allocation >> 20),
                    r->params->has_shortcuts ? "" : "; it is far smaller without --no-shortcuts");
    TRY(upload(r, &r->table, r->params->table.data, r->params->table.size, why));
    r->table_memory = r->table.memory;
    return true;
}

static bool run_kernel(renderer *r, const void *own, double *device_seconds, failure *why) {
    const kernel_params *params = r->params;
    const kernel_argument plain_view = {&params->view, params->view_size},
                          deep_view = {&params->deep, params->deep_size};
    kernel_argument arguments[9 + CHANNEL_COUNT] = {
        {&r->args, sizeof r->args},
        r->plan.arithmetic->deep.build ? deep_view : plain_view,
        {&r->counter_buffer.memory, sizeof(cl_mem)},
        {&r->saved.memory, sizeof(cl_mem)},
        {&r->list.memory, sizeof(cl_mem)},
        {&r->table_memory, sizeof(cl_mem)},
        {&r->handed, sizeof(cl_mem)},
        {&r->output->samples, sizeof(cl_mem)},
    };
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        arguments[8 + c] = (kernel_argument){&r->output->channels[c], sizeof(cl_mem)};
    const size_t own_size = r->plan.strategy->host->args_size;
    arguments[8 + CHANNEL_COUNT] = (kernel_argument){own, own_size};
    const launch l = {
        .kernel = r->kernel->kernel,
        .arguments = arguments,
        .argument_count = COUNT_OF(arguments) - !own_size,
        .items = r->items,
        .group = r->plan.group,
        .polls = r->plan.polls,
        .status = r->counter_buffer.memory,
        .status_copy = &r->counters,
        .status_size = sizeof r->counters,
    };
    return queue_launch(r->queue, &l, device_seconds, why);
}

bool launch_once(renderer *r, const void *own, failure *why) {
    const band_counters before = r->counters;
    double device_seconds = 0;
    r->args.budget = r->pacer.budget;
    /* Each work-item has its first slice already. A slice is at least a round, so a small budget
     * has fewer. */
    const uint32_t slices = MIN(r->args.budget / (r->args.batch + ROUND_COST), BUDGET_SLICES - 1);
    r->args.slices_end = before.slices + slices * r->items;
    const double start = now();
    TRY(run_kernel(r, own, &device_seconds, why));
    const double seconds = now() - start;
    add_launches(&r->stats, &(render_stats){.launches = 1,
                                            .kernel_seconds = device_seconds,
                                            .longest_launch = seconds});
    if (r->plan.most_launches && r->stats.launches > r->plan.most_launches)
        return FAIL(why, ESC_ERROR_MISMATCH, "the kernel never finishes its pixels");
    if (r->counters.launches != before.launches + 1)
        return FAIL(why, ESC_ERROR_DEVICE, "the device did not run a kernel that it was given");
    if (r->counters.finished > r->args.pixels || r->counters.finished < before.finished)
        return FAIL(why, ESC_ERROR_DEVICE, "the device lost count of its pixels");
    pacer_learn(&r->pacer, seconds, r->counters.busy - before.busy, r->items);
    return report_progress(r->watcher, (r->counters.finished - before.finished) * r->weight, why);
}

uint32_t turns_for(const renderer *r, uint32_t pixels) {
    return (uint32_t)divide_up(pixels, (uint64_t)r->items * plan_lanes(&r->plan));
}

uint32_t longest_round(const renderer *r) {
    return MAX(MIN(r->pacer.budget / 8, 2048) / r->args.batch, 1) * r->args.batch;
}

uint32_t affordable_rounds(const renderer *r) {
    const uint32_t start =
        r->args.is_fresh ? ROUND_COST + r->args.first_pass * TESTED_STEP_COST : 0;
    const uint32_t step = plan_is_unchecked(&r->plan, r->params) ? 1 : TESTED_STEP_COST;
    return MAX(r->pacer.budget / (start + r->args.batch * step + ROUND_COST), 1);
}

static size_t counters_size(const renderer *r) {
    return sizeof(band_counters) +
           (r->plan.counts_issued ? r->args.pixels * sizeof(lane_steps) : 0);
}

static bool clear_counters(renderer *r, failure *why) {
    void *zeros = allocate(1, counters_size(r), why);
    const bool ok = zeros && upload(r, &r->counter_buffer, zeros, counters_size(r), why);
    free(zeros);
    r->counters = (band_counters){0};
    return ok;
}

static bool read_lane_steps(renderer *r, lane_steps *out, failure *why) {
    assert(r->plan.counts_issued);
    band_counters *all = allocate(1, counters_size(r), why);
    const bool ok =
        all && queue_read(r->queue, r->counter_buffer.memory, all, counters_size(r), why);
    if (ok)
        memcpy(out, all + 1, r->args.pixels * sizeof *out);
    free(all);
    return ok;
}

/* Sets the launch's size and arguments for a band, and makes room for its saved state. */
static bool begin_band(renderer *r, const region *band, failure *why) {
    assert(band->pixels <= MAX_BAND_PIXELS);
    const plan *p = &r->plan;
    const uint32_t strips = (uint32_t)MAX(divide_up(band->pixels, plan_lanes(p)), 1);
    r->items = (uint32_t)divide_up(MIN(plan_items(p), strips), p->group) * p->group;
    const saved_table saved = p->strategy->host->saves(r, strips);
    r->args = (launch_args){
        .left = band->left,
        .top = band->top,
        .width = band->width,
        .row_reciprocal = (float)(1.0 / MAX(band->width, 1)),
        .is_listed = band->list != NULL,
        .resumes = r->handed != NULL,
        .pixels = (uint32_t)band->pixels,
        .max_iter = {(uint32_t)r->params->max_iter, (uint32_t)(r->params->max_iter >> 32)},
        .log_bailout = (float)r->params->log_bailout,
        .batch = p->batch,
        .first_pass = p->first_pass,
        .is_fresh = true,
        .warp = (uint32_t)MAX(r->kernel->warp, 1),
        .jitter = r->params->jitter,
        .axes = {(float)r->params->across.x, (float)r->params->across.y, (float)r->params->down.x,
                 (float)r->params->down.y},
        .stride = saved.columns | 1, /* odd, so that rows do not compete for the same cache sets */
    };
    pacer_new_band(&r->pacer);
    const size_t vector_size = (size_t)p->width * p->arithmetic->word_bits / 8;
    TRY(reserve(r, &r->saved, (size_t)saved.rows * r->args.stride * vector_size, why));
    if (band->list)
        TRY(upload(r, &r->list, band->list, band->pixels * sizeof *band->list, why));
    return clear_counters(r, why);
}

bool launch_warm_up(renderer *r, failure *why) {
    static const uint8_t no_args[MAX_OWN_ARGS_SIZE];
    assert(r->plan.strategy->host->args_size <= sizeof no_args);
    double *idle = &r->kernel->idle_seconds, unused = 0;
    r->output = &r->own_output;
    /* If the first launch is slow, a second tells whether they all will be. */
    for (int round = *idle > 0 ? 2 : 0; round < 2; round++) {
        const double start = now();
        TRY(begin_band(r, &(region){0}, why));
        TRY(run_kernel(r, no_args, &unused, why));
        *idle = fmax(now() - start, 1e-9);
        round += *idle < 1e-3;
    }
    return true;
}

static bool run_strategy(renderer *r, const region *band, const device_planes *out, size_t first,
                         failure *why) {
    assert(first <= UINT32_MAX);
    TRY(begin_band(r, band, why));
    r->output = out;
    r->args.first_output = (uint32_t)first;
    const bool ok = r->plan.strategy->host->run_band(r, why);
    r->output = NULL;
    r->stats.issued += (uint64_t)r->counters.issued[1] << 32 | r->counters.issued[0];
    r->stats.useful += (uint64_t)r->counters.useful[1] << 32 | r->counters.useful[0];
    return ok;
}

/* A CPU's kernels write straight into the caller's planes. */
static bool launch_in_place(renderer *r, const region *band, planes out, device_planes *shared,
                            failure *why) {
    const size_t sample_size = band->pixels * sizeof(sample), size = band->pixels * sizeof(float);
    TRY(shared->samples = device_allocate(r->device, sample_size, out.samples, why));
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        if (has_channel(r->params->channels, c))
            TRY(shared->channels[c] = device_allocate(r->device, size, out.channels[c], why));
    TRY(run_strategy(r, band, shared, 0, why));
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        if (shared->channels[c])
            TRY(queue_share(r->queue, shared->channels[c], size, why));
    return queue_share(r->queue, shared->samples, sample_size, why);
}

static bool launch_for_planes(renderer *r, const region *band, planes out, failure *why) {
    if (out.on_device)
        return run_strategy(r, band, out.on_device, out.first, why);
    if (natural_shape(r->device) == SHAPE_CPU) {
        device_planes shared = {0};
        const bool ok = launch_in_place(r, band, out, &shared, why);
        device_planes_free(&shared);
        return ok;
    }
    if (r->own_pixels < band->pixels) {
        device_planes_free(&r->own_output);
        r->own_pixels = 0;
        TRY(device_planes_allocate(&r->own_output, r->device, band->pixels, r->params->channels,
                                   why));
        r->own_pixels = band->pixels;
    }
    TRY(run_strategy(r, band, &r->own_output, 0, why));
    return device_planes_read(&r->own_output, r->queue, out, band->pixels, why);
}

static bool launch_and_hand_over(renderer *r, renderer *next, const region *band, failure *why) {
    /* The next one's last strip reads beyond the last pixel. */
    const size_t count = HANDOVER_PLANES(derivative_count(r->params), statistic_count(r->params));
    const size_t words = count * band->pixels + MAX_LANES;
    TRY(reserve(r, &r->handover, words * sizeof(uint64_t), why));
    next->handed = r->handover.memory;
    return run_strategy(r, band, &(device_planes){.samples = r->handover.memory}, 0, why);
}

static bool launch_stages(renderer *r, const region *band, planes out, failure *why) {
    renderer *const plain[] = {r->finisher, r->starter};
    const size_t count = r->starter ? 2 : 1;
    for (size_t i = 0; i < count; i++) {
        plain[i]->weight = r->weight;
        plain[i]->stats = (render_stats){0};
    }
    bool ok = !r->starter || launch_and_hand_over(r->starter, r, band, why);
    ok = ok && launch_and_hand_over(r, r->finisher, band, why);
    ok = ok && launch_for_planes(r->finisher, band, out, why);
    for (size_t i = 0; i < count; i++)
        add_launches(&r->stats, &plain[i]->stats);
    return ok;
}

bool launch_band(renderer *r, const region *band, planes out, failure *why) {
    TRY(r->finisher ? launch_stages(r, band, out, why) : launch_for_planes(r, band, out, why));
    return !out.steps || read_lane_steps(r, out.steps, why);
}
