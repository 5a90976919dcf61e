#include "render/renderer.h"

#include "base/system.h"
#include "render/launcher.h"
#include "scalar/compare.h"

#include <stdlib.h>

enum { SMALLEST_BAND = 1024 };

static pacer first_pacer(const plan *p, const formula *f, double idle_seconds) {
    /* A guess that is safe on the slowest device: a compute unit does 1e8 plain steps a second. */
    const double lanes_a_unit = (double)p->items_per_unit * plan_lanes(p);
    const double budget = p->launch_seconds * 1e8 / p->arithmetic->step_cost / lanes_a_unit /
                          (f->step_count * f->operation_count);
    return pacer_start(p->launch_seconds, idle_seconds, budget,
                       MAX(p->most_work / f->step_count, 1));
}

static bool prepare_kernel(renderer *r, failure *why) {
    plan *p = &r->plan;
    if (p->arithmetic->needs_fp64 && !r->device->has_fp64)
        return REFUSE(why, "--precision %s needs fp64, which %s lacks; leave it at auto",
                      p->arithmetic->name, r->device->name);
    /* A hybrid's plain step is a round of all its steps. */
    const uint32_t round = p->arithmetic->deep.build ? 1 : r->params->formula.step_count;
    if (!p->keeps_batch && !p->is_in_rounds) {
        p->batch = MIN(p->batch, MAX(p->batch / round / 2 * 2, 8));
        p->first_pass = (uint32_t)divide_up(p->first_pass, round);
    }
    p->is_in_rounds = true;
    const program_spec program = plan_program(p, r->params);
    TRY(r->kernel = get_kernel(r->device, &program, r->watcher, why));
    r->queue = r->device->queues;
    r->opening = r->device->openings;
    r->orbit_words = plan_orbit_words(p, r->params);
    p->group = (uint32_t)MIN(MIN(p->group, plan_most_group(p, r->params)), r->kernel->max_group);
    TRY(launch_warm_up(r, why));
    r->pacer = first_pacer(p, &r->params->formula, r->kernel->idle_seconds);
    return true;
}

static bool add_plain_stage(const renderer *r, const kernel_params *params, renderer **stage,
                            failure *why) {
    TRY(*stage = allocate(1, sizeof *r, why));
    **stage = (renderer){.device = r->device,
                         .plan = finishing_plan(&r->plan, r->device),
                         .params = params,
                         .watcher = r->watcher};
    return prepare_kernel(*stage, why);
}

static bool prepare_device(renderer *r, failure *why) {
    TRY(prepare_kernel(r, why));
    if (!r->plan.arithmetic->deep.build)
        return true;
    TRY(add_plain_stage(r, r->params, &r->finisher, why));
    if (r->params->periods)
        TRY(add_plain_stage(r, r->params->periods, &r->starter, why));
    return upload_table(r, why);
}

/* The same kernel and table, with no other buffer yet. */
static renderer *copy_stage(const renderer *r, failure *why) {
    renderer *copy = allocate(1, sizeof *copy, why);
    if (copy)
        *copy = (renderer){.device = r->device,
                           .plan = r->plan,
                           .params = r->params,
                           .watcher = r->watcher,
                           .queue = &r->device->queues[1],
                           .kernel = r->kernel,
                           .opening = r->opening,
                           .orbit_words = r->orbit_words,
                           .pacer = r->pacer,
                           .table_memory = r->table.memory};
    return copy;
}

static bool make_twin(renderer *r, failure *why) {
    assert(r->device->queues[1].queue);
    TRY(r->twin = copy_stage(r, why));
    pthread_mutex_init(&r->twin->lock, NULL);
    if (r->finisher)
        TRY(r->twin->finisher = copy_stage(r->finisher, why));
    if (r->starter)
        TRY(r->twin->starter = copy_stage(r->starter, why));
    return true;
}

renderer *renderer_create(device *d, const plan *p, const kernel_params *params, reporter *watcher,
                          failure *why) {
    assert(!d || p->arithmetic == params->arithmetic);
    renderer *r = allocate(1, sizeof *r, why);
    if (!r)
        return NULL;
    *r = (renderer){.device = d,
                    .plan = d ? *p : (plan){.arithmetic = params->arithmetic},
                    .params = params,
                    .watcher = watcher};
    pthread_mutex_init(&r->lock, NULL);
    if (!d || (prepare_device(r, why) && (!p->overlaps || make_twin(r, why))))
        return r;
    renderer_destroy(r);
    return NULL;
}

static void destroy_one(renderer *r) {
    release_buffers(r);
    free(r->starter);
    free(r->finisher);
    device_release(&r->table.memory);
    planes_free(&r->upper_half);
    free(r->has_row);
    pthread_mutex_destroy(&r->lock);
    free(r);
}

void renderer_destroy(renderer *r) {
    if (r && r->twin)
        destroy_one(r->twin);
    if (r)
        destroy_one(r);
}

void add_renderer_stats(render_stats *total, const renderer *r) {
    for (; r; r = r->twin) {
        add_launches(total, &r->stats);
        total->started =
            r->stats.started > 0 ? MIN(total->started, r->stats.started) : total->started;
        total->ended = MAX(total->ended, r->stats.ended);
    }
}

renderer_info renderer_describe(renderer *r) {
    return (renderer_info){r->device,  r->device ? r->device->name : "reference",
                           &r->plan,   r->params,
                           r->watcher, &r->stats};
}

/* The largest part of `whole`, from the pixel `first` on, that is itself a region of at most
 * `most`.
 */
static region next_band(const region *whole, size_t first, size_t most) {
    const size_t pixels = MIN(whole->pixels - first, most);
    if (whole->list)
        return (region){.pixels = pixels, .list = whole->list + first};
    const pixel_coord start = region_pixel(whole, first);
    const size_t rest_of_row = whole->left + whole->width - start.col;
    if (rest_of_row < whole->width || pixels < whole->width) {
        const size_t width = MIN(pixels, rest_of_row);
        return (region){start.col, start.row, (uint32_t)width, width, NULL};
    }
    return (region){start.col, start.row, whole->width, pixels - pixels % whole->width, NULL};
}

static bool launch_bands(renderer *r, const region *area, planes out, failure *why) {
    for (size_t first = 0; first < area->pixels;) {
        const region band = next_band(area, first, MIN(r->plan.band_pixels, MAX_BAND_PIXELS));
        if (launch_band(r, &band, planes_from(out, first), why)) {
            TRY(measure_periods(r->params, &band, planes_from(out, first), r->watcher, why));
            first += band.pixels;
            continue;
        }
        if (why->status != ESC_ERROR_MEMORY || r->plan.band_pixels <= SMALLEST_BAND)
            return false;
        release_buffers(r);
        r->plan.band_pixels = (uint32_t)MIN(r->plan.band_pixels, band.pixels) / 2 + 1;
    }
    return true;
}

static bool can_mirror(const renderer *r, const region *area, planes out) {
    const kernel_params *params = r->params;
    return r->plan.mirrors && params->has_shortcuts && params->allows_mirror && !area->list &&
           !out.on_device && area->width == params->width &&
           (size_t)params->width * (params->height / 2) <= MAX_MIRRORED_PIXELS;
}

/* Launches only the rows whose mirror images have not been computed before. */
static bool launch_mirrored(renderer *r, const region *area, planes out, failure *why) {
    const uint32_t width = area->width, height = r->params->height, half = height / 2;
    const uint32_t end = area->top + (uint32_t)(area->pixels / width);
    if (!r->has_row) {
        planes_free(&r->upper_half);
        TRY(planes_allocate(&r->upper_half, (size_t)width * half, r->params->channels, why));
        TRY(r->has_row = allocate(height, sizeof(bool), why));
    }
    for (uint32_t row = area->top, next = 0; row < end; row = next) {
        const planes here = planes_from(out, (size_t)(row - area->top) * width);
        next = row + 1;
        if (r->has_row[height - 1 - row]) {
            planes_copy(here, planes_from(r->upper_half, (size_t)(height - 1 - row) * width),
                        width);
            TRY(report_progress(r->watcher, width * r->weight, why));
            continue;
        }
        while (next < end && next != height - half && !r->has_row[height - 1 - next])
            next++;
        const region rows = region_of_rows(width, row, next - row);
        TRY(launch_bands(r, &rows, here, why));
        for (uint32_t kept = row; kept < MIN(next, half); kept++) {
            planes_copy(planes_from(r->upper_half, (size_t)kept * width),
                        planes_from(here, (size_t)(kept - row) * width), width);
            r->has_row[kept] = true;
        }
    }
    return true;
}

static bool render_locked(renderer *r, const region *area, planes out, double weight,
                          failure *why) {
    if (!r->device)
        return scalar_compute(r->params, area, out, r->watcher, weight, why);
    if (r->opening != r->device->openings || !r->device->context)
        return FAIL(why, ESC_ERROR_DEVICE, "the device has been reset after a fault");
    r->weight = weight / (1 + (r->starter != NULL) + (r->finisher != NULL));
    return can_mirror(r, area, out) ? launch_mirrored(r, area, out, why)
                                    : launch_bands(r, area, out, why);
}

bool render_region(renderer *r, const region *area, planes out, double weight, failure *why) {
    assert(r->params->max_iter > 0);
    assert(out.on_device ? out.on_device->device == r->device : out.samples != NULL);
    assert(!out.notes || !r->device);
    /* Rows that may be copied from their mirror images are worth waiting for. */
    if (!r->twin || can_mirror(r, area, out)) {
        pthread_mutex_lock(&r->lock);
    } else if (pthread_mutex_trylock(&r->lock)) {
        r = r->twin;
        pthread_mutex_lock(&r->lock);
    }
    if (r->stats.started == 0)
        r->stats.started = now();
    const bool ok = render_locked(r, area, out, weight, why);
    r->stats.ended = now();
    pthread_mutex_unlock(&r->lock);
    return ok;
}
