#include "render/engine.h"

#include "base/system.h"
#include "render/launcher.h"
#include "scalar/compare.h"

#include <stdlib.h>

enum { SMALLEST_BAND = 1024 };

static pacer first_pacer(const plan *p, double idle_seconds) {
    /* A guess that is safe on the slowest device: a compute unit does 1e8 plain steps a second. */
    const double lanes_a_unit = (double)p->items_per_unit * plan_lanes(p);
    const double budget = p->launch_seconds * 1e8 / p->arithmetic->step_cost / lanes_a_unit;
    return pacer_start(p->launch_seconds, idle_seconds, budget, p->most_work);
}

static bool prepare_device(engine *e, failure *why) {
    const problem *task = e->task;
    plan *p = &e->plan;
    if (p->arithmetic->needs_fp64 && !e->device->has_fp64)
        return REFUSE(why, "--precision %s needs fp64, which %s lacks; leave it at auto",
                      p->arithmetic->name, e->device->name);
    const program_spec r = plan_program(p, task);
    built_kernel *built = get_kernel(e->device, &r, e->watcher, why);
    if (!built)
        return false;
    e->kernel = built;
    e->opening = e->device->openings;
    e->is_unchecked = plan_is_unchecked(p, task);
    e->orbit_words = plan_orbit_words(p, task);
    p->group = (uint32_t)MIN(p->group, built->max_group);
    if (!launch_warm_up(e, why))
        return false;
    e->pacer = first_pacer(p, built->idle_seconds);
    return true;
}

static bool prepare_deep(engine *e, failure *why) {
    e->finisher = allocate(1, sizeof *e, why);
    if (!e->finisher)
        return false;
    *e->finisher = (engine){.device = e->device,
                            .plan = finishing_plan(&e->plan, e->device),
                            .task = e->task,
                            .watcher = e->watcher};
    return prepare_device(e->finisher, why) && upload_table(e, why);
}

engine *engine_create(device *d, const plan *p, const problem *task, reporter *watcher,
                      failure *why) {
    engine *e = allocate(1, sizeof *e, why);
    if (!e)
        return NULL;
    *e = (engine){.device = d, .plan = *p, .task = task, .watcher = watcher};
    if (!d || (prepare_device(e, why) && (!p->arithmetic->deep.build || prepare_deep(e, why))))
        return e;
    engine_destroy(e);
    return NULL;
}

void engine_destroy(engine *e) {
    for (engine *next = NULL; e; e = next) {
        next = e->finisher;
        release_buffers(e);
        device_release(&e->table.memory);
        free(e);
    }
}

/* The largest part of `whole`, from the pixel `first` on, that is itself a band of at most `most`.
 */
static band next_part(const band *whole, size_t first, size_t most) {
    const size_t pixels = MIN(whole->pixels - first, most);
    if (whole->list)
        return (band){.pixels = pixels, .list = whole->list + first};
    const place start = band_place(whole, first);
    const size_t rest_of_row = whole->left + whole->width - start.col;
    if (rest_of_row < whole->width || pixels < whole->width) {
        const size_t width = MIN(pixels, rest_of_row);
        return (band){start.col, start.row, (uint32_t)width, width, NULL};
    }
    return (band){start.col, start.row, whole->width, pixels - pixels % whole->width, NULL};
}

static bool compute_in_parts(engine *e, const band *b, field out, failure *why) {
    for (size_t first = 0; first < b->pixels;) {
        const band part = next_part(b, first, MIN(e->plan.band_pixels, MAX_BAND_PIXELS));
        if (launch_band(e, &part, field_from(out, first), why)) {
            first += part.pixels;
            continue;
        }
        if (why->status != ESC_ERROR_MEMORY || e->plan.band_pixels <= SMALLEST_BAND)
            return false;
        for (engine *stage = e; stage; stage = stage->finisher)
            release_buffers(stage);
        e->plan.band_pixels = (uint32_t)MIN(e->plan.band_pixels, part.pixels) / 2 + 1;
    }
    return true;
}

bool engine_compute(engine *e, const band *b, field out, double weight, failure *why) {
    if (e->device && (e->opening != e->device->openings || !e->device->queue))
        return FAIL(why, ESC_ERROR_DEVICE, "the device has been reset after a fault");
    e->weight = e->finisher ? weight / 2 : weight;
    if (e->stats.started == 0)
        e->stats.started = now();
    const bool ok = e->device ? compute_in_parts(e, b, out, why)
                              : reference_compute(e->task, b, out, e->watcher, weight, why);
    e->stats.ended = now();
    return ok;
}

const problem *engine_problem(const engine *e) {
    return e->task;
}

reporter *engine_watcher(const engine *e) {
    return e->watcher;
}

const plan *engine_plan(const engine *e) {
    return &e->plan;
}

const char *engine_device_name(const engine *e) {
    return e->device ? e->device->name : "reference";
}

engine_stats *engine_statistics(engine *e) {
    return &e->stats;
}
