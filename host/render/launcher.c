#include "render/launcher.h"

#include "base/system.h"

#include <math.h>

static void release(reused_buffer *b) {
    device_release(&b->memory);
    b->size = 0;
}

void release_buffers(engine *e) {
    reused_buffer *const all[] = {&e->counter_buffer, &e->saved, &e->samples, &e->distances,
                                  &e->list};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        release(all[i]);
}

static bool reserve(engine *e, reused_buffer *b, size_t size, void *host, failure *why) {
    if (b->memory && b->size >= size && !host)
        return true;
    release(b);
    b->memory = device_allocate(e->device, size, host, why);
    b->size = b->memory && !host ? size : 0;
    return b->memory;
}

static bool run_kernel(engine *e, double *device_seconds, failure *why) {
    const bool is_deep = e->plan.arithmetic->deep.build != NULL;
    const kernel_argument arguments[] = {
        {&e->args, sizeof e->args},
        is_deep ? (kernel_argument){&e->task->deep, e->task->deep_size}
                : (kernel_argument){&e->task->view, e->task->view_size},
        {&e->counter_buffer.memory, sizeof(cl_mem)},
        {&e->saved.memory, sizeof(cl_mem)},
        {&e->samples.memory, sizeof(cl_mem)},
        {&e->distances.memory, sizeof(cl_mem)},
        {&e->list.memory, sizeof(cl_mem)},
        {is_deep ? &e->table.memory : &e->handover, sizeof(cl_mem)},
    };
    const launch l = {
        .kernel = e->kernel->kernel,
        .arguments = arguments,
        .argument_count = COUNT_OF(arguments),
        .items = e->items,
        .group = e->plan.group,
        .polls = e->plan.polls,
        .status = e->counter_buffer.memory,
        .status_copy = &e->counters,
        .status_size = sizeof e->counters,
    };
    return device_launch(e->device, &l, device_seconds, why);
}

bool launch_once(engine *e, failure *why) {
    const band_counters before = e->counters;
    double device_seconds = 0;
    e->args.budget = e->pacer.budget;
    /* Each work-item has its first slice already. A slice is at least a round, so a small budget
     * has fewer. */
    const uint32_t slices = MIN(e->args.budget / (e->args.batch + ROUND_COST), BUDGET_SLICES - 1);
    e->args.slices_end = before.slices + slices * e->items;
    const double start = now();
    if (!run_kernel(e, &device_seconds, why))
        return false;
    const double seconds = now() - start;
    e->stats.launches++;
    e->stats.kernel_seconds += device_seconds;
    e->stats.longest_launch = fmax(e->stats.longest_launch, seconds);
    if (e->plan.most_launches && e->stats.launches > e->plan.most_launches)
        return FAIL(why, ESC_ERROR_MISMATCH, "the kernel never finishes its pixels");
    if (e->counters.launches != before.launches + 1)
        return FAIL(why, ESC_ERROR_DEVICE, "the device did not run a kernel that it was given");
    if (e->counters.finished > e->args.pixels || e->counters.finished < before.finished)
        return FAIL(why, ESC_ERROR_DEVICE, "the device lost count of its pixels");
    pacer_learn(&e->pacer, seconds, e->counters.busy - before.busy, e->items);
    return report_progress(e->watcher, (e->counters.finished - before.finished) * e->weight, why);
}

/* Sets the launch's size and arguments for a band, and makes room for its saved state. */
static bool begin_band(engine *e, const band *b, failure *why) {
    const plan *p = &e->plan;
    const uint32_t pixels = (uint32_t)b->pixels, lanes = plan_lanes(p);
    const uint32_t strips = (uint32_t)MAX(divide_up(pixels, lanes), 1);
    e->items = (uint32_t)divide_up(MIN(plan_items(p), strips), p->group) * p->group;
    /* Every work-item should get several runs, or one of them may be left with all the work. */
    const uint32_t unit = p->shape == SHAPE_CPU ? lanes : 1;
    const uint32_t run = MAX(MIN(p->run, pixels / e->items / 8) / unit, 1) * unit;
    const saved_table saved = p->strategy->loop->saves(e, strips);
    e->args = (launch_args){
        .left = b->left,
        .top = b->top,
        .width = b->width,
        .row_reciprocal = (float)(1.0 / MAX(b->width, 1)),
        .is_listed = b->list != NULL,
        .resumes = e->handover != NULL,
        .pixels = pixels,
        .max_iter = e->task->max_iter,
        .smooth_scale = (float)(-1 / log2(e->task->power)),
        .batch = p->batch,
        .least_batch = p->keeps_batch ? p->batch : MIN(p->batch, 32),
        /* A pixel that never escapes overshoots the limit by up to a batch. */
        .most_batch = p->keeps_batch ? p->batch
                                     : MAX(p->batch, MIN(3 * p->batch, e->task->max_iter / 96 * 8)),
        .first_pass = p->first_pass,
        .run = run,
        .is_fresh = true,
        .stride = saved.columns | 1, /* odd, so that rows do not compete for the same cache sets */
    };
    e->counters = (band_counters){0};
    pacer_new_band(&e->pacer);
    const size_t vector_size = (size_t)p->width * p->arithmetic->word_bits / 8;
    return reserve(e, &e->saved, (size_t)saved.rows * e->args.stride * vector_size, NULL, why) &&
           reserve(e, &e->counter_buffer, sizeof e->counters, NULL, why) &&
           device_write(e->device, e->counter_buffer.memory, &e->counters, sizeof e->counters, why);
}

bool upload_table(engine *e, failure *why) {
    const buffer *table = &e->task->table;
    return reserve(e, &e->table, table->size, NULL, why) &&
           device_write(e->device, e->table.memory, table->data, table->size, why);
}

bool launch_warm_up(engine *e, failure *why) {
    double *idle = &e->kernel->idle_seconds, unused = 0;
    /* If the first launch is slow, a second tells whether they all will be. */
    for (int round = *idle > 0 ? 2 : 0; round < 2; round++) {
        const double start = now();
        if (!begin_band(e, &(band){0}, why) || !run_kernel(e, &unused, why))
            return false;
        *idle = fmax(now() - start, 1e-9);
        round += *idle < 1e-3;
    }
    return true;
}

/* A CPU's kernels write straight into the caller's field. */
static bool writes_in_place(const engine *e) {
    return natural_shape(e->device) == SHAPE_CPU;
}

static bool attach_output(engine *e, reused_buffer *b, void *host, size_t size, failure *why) {
    return !host || reserve(e, b, size, writes_in_place(e) ? host : NULL, why);
}

static bool collect_output(engine *e, const reused_buffer *b, void *host, size_t size,
                           failure *why) {
    return !host || (writes_in_place(e) ? device_share(e->device, b->memory, size, why)
                                        : device_read(e->device, b->memory, host, size, why));
}

static bool upload_list(engine *e, const band *b, failure *why) {
    const size_t size = b->pixels * sizeof(place);
    return !b->list || (reserve(e, &e->list, size, NULL, why) &&
                        device_write(e->device, e->list.memory, b->list, size, why));
}

static bool run_strategy(engine *e, failure *why) {
    const bool ok = e->plan.strategy->loop->run_band(e, why);
    e->stats.issued += (uint64_t)e->counters.issued[1] << 32 | e->counters.issued[0];
    e->stats.useful += (uint64_t)e->counters.useful[1] << 32 | e->counters.useful[0];
    return ok;
}

static bool launch_for_field(engine *e, const band *b, field out, failure *why) {
    const size_t sample_size = b->pixels * sizeof(sample),
                 distance_size = b->pixels * sizeof(float);
    const bool ok = begin_band(e, b, why) && upload_list(e, b, why) &&
                    attach_output(e, &e->samples, out.samples, sample_size, why) &&
                    attach_output(e, &e->distances, out.distances, distance_size, why) &&
                    run_strategy(e, why) &&
                    collect_output(e, &e->samples, out.samples, sample_size, why) &&
                    collect_output(e, &e->distances, out.distances, distance_size, why);
    if (writes_in_place(e)) {
        release(&e->samples);
        release(&e->distances);
    }
    return ok;
}

bool launch_band(engine *e, const band *b, field out, failure *why) {
    if (!e->finisher)
        return launch_for_field(e, b, out, why);
    /* The finisher's last strip reads beyond the last pixel. */
    const size_t words = HANDOVER_PLANES(e->task->has_distance) * b->pixels + MAX_LANES;
    if (!begin_band(e, b, why) || !upload_list(e, b, why) ||
        !reserve(e, &e->samples, words * sizeof(uint64_t), NULL, why) || !run_strategy(e, why))
        return false;
    engine *next = e->finisher;
    next->handover = e->samples.memory;
    next->weight = e->weight;
    next->stats = (engine_stats){0};
    const bool ok = launch_for_field(next, b, out, why);
    add_launches(&e->stats, &next->stats);
    return ok;
}
