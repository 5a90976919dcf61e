#include "engine/launch/attempt_runner.h"

#include "engine/reference/compare.h"
#include "engine/reference/deep_general.h"

enum { MOST_PIXELS = 1 << 18 };

/* The pixels of a part that are still in doubt. */
typedef struct {
    size_t count;
    pixel_coord *places;
    uint32_t *indices; /* in the part */
    planes results;
} pending_pixels;

static void list_doubtful(pending_pixels *left, const region *part, const planes *out) {
    left->count = 0;
    for (size_t i = 0; i < part->pixels; i++) {
        if (out && !is_in_doubt(out->samples[i].offset))
            continue;
        left->places[left->count] = region_pixel(part, i);
        left->indices[left->count++] = (uint32_t)i;
    }
}

/* Moves the results that are not in doubt to `out`, and keeps the other pixels. */
static void settle(pending_pixels *left, planes out) {
    size_t kept = 0;
    for (size_t i = 0; i < left->count; i++) {
        planes_copy(planes_from(out, left->indices[i]), planes_from(left->results, i), 1);
        left->places[kept] = left->places[i];
        left->indices[kept] = left->indices[i];
        kept += is_in_doubt(left->results.samples[i].offset);
    }
    left->count = kept;
}

static bool run_part(pipeline *p, const kernel_stage *common, const region *part, planes out,
                     double weight, pending_pixels *left, failure *why) {
    const perturbed_view *view = common->params->perturbed;
    /* Half of a pixel's progress is for its first attempt, and half for being settled. */
    weight /= view->attempt_count ? 2 : 1;
    p->attempt = view->attempts;
    TRY(!view->attempt_count || pipeline_run(p, part, out, weight, why));
    list_doubtful(left, part, view->attempt_count ? &out : NULL);
    TRY(report_progress(common->watcher, (double)(part->pixels - left->count) * weight, why));
    while (left->count && ++p->attempt < view->attempts + view->attempt_count) {
        const region listed = {.pixels = left->count, .list = left->places};
        TRY(pipeline_run(p, &listed, left->results, 0, why));
        settle(left, out);
        TRY(report_progress(common->watcher, (double)(listed.pixels - left->count) * weight, why));
    }
    kernel_params direct = *common->params; /* which shares the view */
    direct.scalar = define_in_mpfr;
    TRY(scalar_compute(&direct, &(region){.pixels = left->count, .list = left->places},
                       left->results, common->watcher, weight, why));
    settle(left, out);
    return true;
}

bool run_attempts(pipeline *p, const kernel_stage *common, const region *area, planes out,
                  double weight, failure *why) {
    const channel_set channels = common->params->channels;
    const size_t most = MAX(MIN(area->pixels, MOST_PIXELS), 1);
    pending_pixels left = {0};
    planes on_host = {0};
    bool ok = (left.places = allocate(most, sizeof *left.places, why)) &&
              (left.indices = allocate(most, sizeof *left.indices, why)) &&
              planes_allocate(&left.results, most, channels, why) &&
              (!out.on_device || planes_allocate(&on_host, most, channels, why));
    for (size_t first = 0; ok && first < area->pixels;) {
        const region part = region_part(area, first, most);
        const planes here = planes_from(out, first);
        ok = run_part(p, common, &part, out.on_device ? on_host : here, weight, &left, why);
        if (ok && out.on_device)
            ok = device_planes_write(out.on_device, here.first, common->queue, on_host, part.pixels,
                                     why);
        first += part.pixels;
    }
    planes_free(&on_host);
    planes_free(&left.results);
    free(left.indices);
    free(left.places);
    return ok;
}
