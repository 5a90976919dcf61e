#include "engine/launch/pipeline.h"

#include "engine/reference/compare.h"
#include "engine/reference/proof.h"

enum { SMALLEST_BAND = 1024 };

bool pipeline_open(pipeline *p, const stage_list *list, const kernel_stage *common, failure *why) {
    *p = (pipeline){.count = list->count,
                    .main = list->main,
                    .has_proof = list->has_proof,
                    .band_pixels = MIN(list->specs[list->main].plan.band_pixels, MAX_BAND_PIXELS)};
    for (size_t i = 0; i < p->count; i++) {
        p->stages[i] = *common;
        TRY(stage_open(&p->stages[i], &list->specs[i], why));
    }
    return true;
}

void pipeline_close(pipeline *p) {
    for (size_t i = 0; i < p->count; i++)
        stage_release(&p->stages[i]);
    for (size_t i = 0; i < COUNT_OF(p->handovers); i++)
        device_release(&p->handovers[i].memory);
    for (size_t i = 0; i < COUNT_OF(p->proofs); i++)
        device_release(&p->proofs[i].memory);
    device_release(&p->starts.memory);
    device_release(&p->last_z.memory);
    device_planes_free(&p->output);
    p->output_pixels = 0;
}

/* A CPU's kernels write straight into the caller's planes. */
static bool run_in_place(kernel_stage *s, const region *band, band_route route, planes out,
                         device_planes *shared, failure *why) {
    device *d = s->queue->device;
    const size_t sample_size = band->pixels * sizeof(sample), size = band->pixels * sizeof(float);
    TRY(shared->samples = device_allocate(d, sample_size, out.samples, why));
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        if (has_channel(s->params->channels, c))
            TRY(shared->channels[c] = device_allocate(d, size, out.channels[c], why));
    route.output = shared;
    TRY(stage_run(s, band, route, why));
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        if (shared->channels[c])
            TRY(queue_share(s->queue, shared->channels[c], size, why));
    return queue_share(s->queue, shared->samples, sample_size, why);
}

static bool run_last_stage(pipeline *p, const region *band, band_route route, planes out,
                           failure *why) {
    kernel_stage *s = &p->stages[p->count - 1];
    device *d = s->queue->device;
    if (out.on_device) {
        route.output = out.on_device;
        route.first_output = out.first;
        return stage_run(s, band, route, why);
    }
    if (natural_shape(d) == SHAPE_CPU) {
        device_planes shared = {0};
        const bool ok = run_in_place(s, band, route, out, &shared, why);
        device_planes_free(&shared);
        return ok;
    }
    if (p->output_pixels < band->pixels) {
        device_planes_free(&p->output);
        p->output_pixels = 0;
        TRY(device_planes_allocate(&p->output, d, band->pixels, s->params->channels, why));
        p->output_pixels = band->pixels;
        /* If the caller has marked its planes as unwritten, a pixel that is left out then shows. */
        if (s->plan.strategy->text)
            TRY(device_planes_write(&p->output, 0, s->queue, out, band->pixels, why));
    }
    route.output = &p->output;
    TRY(stage_run(s, band, route, why));
    return device_planes_read(&p->output, s->queue, out, band->pixels, why);
}

static bool run_points_in_place(pipeline *p, const region *band, band_route route, planes out,
                                failure *why) {
    device_queue *q = p->stages->queue;
    const size_t size = band->pixels * sizeof *out.last_z;
    route.handed =
        device_allocate(q->device, band->pixels * sizeof *out.starts, (void *)out.starts, why);
    bool ok = route.handed;
    if (ok && out.last_z)
        ok = (route.last_z = device_allocate(q->device, size, out.last_z, why));
    ok = ok && run_last_stage(p, band, route, out, why);
    ok = ok && (!out.last_z || queue_share(q, route.last_z, size, why));
    device_release(&route.handed);
    device_release(&route.last_z);
    return ok;
}

static bool run_points(pipeline *p, const region *band, band_route route, planes out,
                       failure *why) {
    device_queue *q = p->stages->queue;
    if (natural_shape(q->device) == SHAPE_CPU)
        return run_points_in_place(p, band, route, out, why);
    const size_t start_size = band->pixels * sizeof *out.starts,
                 size = band->pixels * sizeof *out.last_z;
    TRY(reserve_buffer(q->device, &p->starts, start_size, why));
    TRY(queue_write(q, p->starts.memory, out.starts, start_size, why));
    if (out.last_z)
        TRY(reserve_buffer(q->device, &p->last_z, size, why));
    route.handed = p->starts.memory;
    route.last_z = p->last_z.memory;
    TRY(run_last_stage(p, band, route, out, why));
    return !out.last_z || queue_read(q, route.last_z, out.last_z, size, why);
}

static bool run_and_hand_over(kernel_stage *s, const region *band, band_route route,
                              reused_buffer *between, failure *why) {
    const perturbed_view *general = s->params->perturbed;
    const size_t count = statistic_count(s->params) +
                         (general ? HANDOVER_NUMBERS + handed_numbers(&general->formula.sizes)
                                  : HANDOVER_STATISTICS(derivative_count(s->params)));
    /* The next stage's last strip reads beyond the last pixel. */
    const size_t words = count * band->pixels + MAX_LANES;
    TRY(reserve_buffer(s->queue->device, between, words * sizeof(uint64_t), why));
    const device_planes orbits = {.samples = between->memory};
    route.output = &orbits;
    return stage_run(s, band, route, why);
}

/* Tries ever smaller squares, each of which is a pixel to the stage. One that lies in a square that
 * has been proved is skipped, just as a pixel is. Points `route` at the last results. */
static bool prove_squares(pipeline *p, const region *band, band_route *route, failure *why) {
    kernel_stage *s = p->stages;
    const size_t rows = band->pixels / band->width;
    for (uint32_t shift = LARGEST_SQUARE; shift >= s->params->least_square; shift--) {
        const region squares = region_of_rows((uint32_t)divide_up(band->width, 1U << shift), 0,
                                              (uint32_t)divide_up(rows, 1U << shift));
        reused_buffer *results = &p->proofs[shift % 2];
        TRY(reserve_buffer(s->queue->device, results, squares.pixels * sizeof(sample), why));
        const plain_view view = view_of_squares(s->params, band, shift);
        const device_planes output = {.samples = results->memory};
        const band_route own = {
            .proofs = route->proofs, .proof_shift = route->proofs != NULL, &view, &output};
        TRY(stage_run(s, &squares, own, why));
        route->proofs = results->memory;
        route->proof_shift = shift;
    }
    return true;
}

static bool run_band(pipeline *p, const region *band, planes out, double weight, failure *why) {
    band_route route = {.attempt = p->attempt,
                        .weight = weight / (double)(p->count - p->has_proof)};
    if (out.starts)
        return run_points(p, band, route, out, why);
    if (p->has_proof && !band->list && band->pixels >= (size_t)band->width << SMALLEST_SQUARE)
        TRY(prove_squares(p, band, &route, why));
    for (size_t i = p->has_proof; i + 1 < p->count; i++) {
        TRY(run_and_hand_over(&p->stages[i], band, route, &p->handovers[i], why));
        route = (band_route){p->handovers[i].memory, .weight = route.weight};
    }
    TRY(run_last_stage(p, band, route, out, why));
    return !out.steps || stage_read_lane_steps(&p->stages[p->main], out.steps, why);
}

bool pipeline_run(pipeline *p, const region *area, planes out, double weight, failure *why) {
    const kernel_stage *main_stage = &p->stages[p->main];
    for (size_t first = 0; first < area->pixels;) {
        const region band = region_part(area, first, p->band_pixels);
        const planes here = planes_from(out, first);
        if (run_band(p, &band, here, weight, why)) {
            TRY(measure_periods(main_stage->params, &band, here, main_stage->watcher, why));
            first += band.pixels;
            continue;
        }
        if (why->status != ESC_ERROR_MEMORY || p->band_pixels <= SMALLEST_BAND)
            return false;
        pipeline_close(p); /* This only frees the buffers, so the pipeline can run again. */
        p->band_pixels = (uint32_t)MIN(p->band_pixels, band.pixels) / 2 + 1;
    }
    return true;
}
