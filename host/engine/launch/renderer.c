#include "engine/launch/renderer.h"

#include "base/os/system.h"
#include "engine/launch/attempt_runner.h"
#include "engine/launch/mirror.h"
#include "engine/reference/compare.h"

#include <stdlib.h>

/* What one thread holds while it renders a region. */
typedef struct {
    os_mutex lock;
    pipeline pipeline; /* with no stages, for the scalar reference */
    render_stats stats;
} render_slot;

struct renderer {
    device *device;   /* NULL for the scalar reference */
    uint32_t opening; /* the device's `openings` when this renderer was made */
    plan plan;
    const kernel_params *params;
    reporter *watcher;
    cl_mem table; /* the BLA table or a routine's constants, which the pipelines borrow */
    /* The second slot takes a region that arrives while the first is busy, and runs it on the
     * device's other queue. */
    render_slot slots[2];
    size_t slot_count;
    mirror_store mirror; /* The first slot's lock guards it. */
};

static const buffer *table_of(const kernel_params *params) {
    if (!params->routine || params->perturbed)
        return &params->table;
    return params->arithmetic->word_bits == 64 ? &params->routine->doubles
                                               : &params->routine->floats;
}

static bool upload_table(renderer *r, failure *why) {
    const buffer *table = table_of(r->params);
    if (table->size > r->device->max_allocation)
        return FAIL(why, ESC_ERROR_MEMORY,
                    "the BLA table takes %zu MB, and the device allows %zu MB in one piece%s",
                    table->size >> 20, (size_t)(r->device->max_allocation >> 20),
                    r->params->has_shortcuts ? "" : "; it is far smaller without --no-shortcuts");
    TRY(r->table = device_allocate(r->device, table->size, NULL, why));
    return queue_write(r->device->queues, r->table, table->data, table->size, why);
}

static bool open_pipelines(renderer *r, failure *why) {
    device *d = r->device;
    if (r->plan.arithmetic->needs_fp64 && !d->has_fp64)
        return REFUSE(why, "--precision %s needs fp64, which %s lacks; leave it at auto",
                      r->plan.arithmetic->name, d->name);
    TRY(device_open(d, why));
    r->opening = d->openings;
    const stage_list list = list_stages(d, &r->plan, r->params);
    if (!list.count)
        return true;
    if (r->plan.arithmetic->deep.build || r->params->routine)
        TRY(upload_table(r, why));
    for (size_t i = 0; i < r->slot_count; i++) {
        assert(d->queues[i].queue);
        const kernel_stage common = {&d->queues[i], r->table, &r->slots[i].stats,
                                     .watcher = r->watcher};
        TRY(pipeline_open(&r->slots[i].pipeline, &list, &common, why));
    }
    /* The kernel may have limited the size of a group. */
    r->plan = r->slots->pipeline.stages[list.main].plan;
    return true;
}

renderer *renderer_create(device *d, const plan *p, const kernel_params *params, reporter *watcher,
                          failure *why) {
    assert(!d || p->arithmetic == params->arithmetic);
    renderer *r = allocate(1, sizeof *r, why);
    if (!r)
        return NULL;
    r->device = d;
    r->plan = d ? *p : (plan){.arithmetic = params->arithmetic};
    r->params = params;
    r->watcher = watcher;
    r->slot_count = r->plan.overlaps ? 2 : 1;
    for (size_t i = 0; i < r->slot_count; i++)
        mutex_init(&r->slots[i].lock);
    if (!d || open_pipelines(r, why))
        return r;
    renderer_destroy(r);
    return NULL;
}

void renderer_destroy(renderer *r) {
    if (!r)
        return;
    for (size_t i = 0; i < r->slot_count; i++) {
        pipeline_close(&r->slots[i].pipeline);
        mutex_destroy(&r->slots[i].lock);
    }
    device_release(&r->table);
    mirror_store_free(&r->mirror);
    free(r);
}

void add_renderer_stats(render_stats *total, const renderer *r) {
    for (size_t i = 0; i < r->slot_count; i++) {
        const render_stats *own = &r->slots[i].stats;
        add_launches(total, own);
        total->started = own->started > 0 ? MIN(total->started, own->started) : total->started;
        total->ended = MAX(total->ended, own->ended);
    }
}

renderer_info renderer_describe(renderer *r) {
    const pipeline *first = &r->slots->pipeline;
    renderer_info info = {r->device,
                          r->device ? r->device->name : "reference",
                          &r->plan,
                          r->params,
                          r->watcher,
                          &r->slots->stats,
                          .kernel_count = first->count};
    for (size_t i = 0; i < first->count; i++)
        info.kernels[i] = first->stages[i].kernel;
    return info;
}

static bool can_mirror(const renderer *r, const region *area, planes out) {
    const kernel_params *params = r->params;
    return r->plan.mirrors && params->has_shortcuts && params->allows_mirror && !area->list &&
           !out.on_device && area->width == params->width &&
           (size_t)params->width * (params->height / 2) <= MAX_MIRRORED_PIXELS;
}

static bool render_in_slot(renderer *r, render_slot *slot, const region *area, planes out,
                           double weight, failure *why) {
    if (!r->device) {
        const double start = now();
        TRY(scalar_compute(r->params, area, out, r->watcher, weight, why));
        trace_span(trace_of(r->watcher), SPAN_LAUNCH, "reference", start, "the scalar reference");
        return true;
    }
    if (r->opening != r->device->openings || !r->device->context)
        return FAIL(why, ESC_ERROR_DEVICE, "the device has been reset after a fault");
    const kernel_stage common = {&r->device->queues[slot - r->slots], .watcher = r->watcher,
                                 .params = r->params};
    if (r->params->perturbed)
        return run_attempts(&slot->pipeline, &common, area, out, weight, why);
    if (can_mirror(r, area, out))
        return run_mirrored(&r->mirror, &slot->pipeline, area, out, weight, why);
    return pipeline_run(&slot->pipeline, area, out, weight, why);
}

static render_slot *lock_slot(renderer *r, bool needs_first) {
    const bool may_pass = r->slot_count > 1 && !needs_first;
    if (may_pass && mutex_try_lock(&r->slots[0].lock))
        return &r->slots[0];
    render_slot *slot = &r->slots[may_pass];
    mutex_lock(&slot->lock);
    return slot;
}

bool render_region(renderer *r, const region *area, planes out, double weight, failure *why) {
    assert(r->params->max_iter > 0);
    assert(out.on_device ? out.on_device->device == r->device : out.samples != NULL);
    assert(!out.starts == !r->params->takes_points && !out.last_z == !r->params->keeps_z);
    assert(!out.notes || !r->device);
    /* Only the first slot may use the mirror store, and copying rows saves enough to be worth
     * waiting for that slot. */
    render_slot *slot = lock_slot(r, can_mirror(r, area, out));
    if (slot->stats.started == 0)
        slot->stats.started = now();
    const bool ok = render_in_slot(r, slot, area, out, weight, why);
    slot->stats.ended = now();
    mutex_unlock(&slot->lock);
    return ok;
}
