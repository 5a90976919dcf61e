#include "jobs/still/painter.h"

#include "base/os/system.h"
#include "color/paint_check.h"
#include "engine/reference/compare.h"

enum { SELF_CHECK_SIDE = 7 };

static bool open_kernel(painter *p, const renderer_info *info, failure *why) {
    TRY(paint_kernel_open(&p->kernel, info->device, p->most_samples, info->watcher, why));
    if (!p->kernel.kernel->has_passed) {
        TRY(check_painting(info->device, SELF_CHECK_SIDE, info->watcher, &(size_t){0}, why));
        record_pass(p->kernel.kernel);
    }
    return device_planes_allocate(&p->on_device, info->device, p->most_samples,
                                  info->params->channels, why);
}

bool painter_open(painter *p, renderer *r, size_t most_samples, bool needs_planes, bool verifies,
                  failure *why) {
    const renderer_info info = renderer_describe(r);
    const channel_set channels = info.params->channels;
    *p = (painter){.renderer = r, .verifies = verifies, .most_samples = most_samples};
    /* Samples that must cross to the host anyway are painted there. */
    needs_planes |= has_channel(channels, CHANNEL_period);
    if (info.device && info.plan->shape == SHAPE_GPU && !needs_planes &&
        !open_kernel(p, &info, why)) {
        if (info.device->has_faulted || why->status == ESC_ERROR_CANCELLED)
            return false;
        if (why->status != ESC_ERROR_MEMORY)
            report(info.watcher, ESC_LOG_WARNING, "colouring on the host, as %s cannot: %s",
                   info.device_name, why->message);
        paint_kernel_close(&p->kernel);
        device_planes_free(&p->on_device);
    }
    return (paints_on_device(p) && !verifies) ||
           planes_allocate(&p->planes, most_samples, channels, why);
}

void painter_close(painter *p) {
    planes_free(&p->planes);
    paint_kernel_close(&p->kernel);
    device_planes_free(&p->on_device);
    *p = (painter){0};
}

static bool verify_samples(painter *p, const region *samples, size_t drawn, tally *notes,
                           failure *why) {
    assert(TALLY_CHECKED + arithmetic_count <= COUNT_OF(notes->counts));
    const renderer_info info = renderer_describe(p->renderer);
    if (paints_on_device(p))
        TRY(device_planes_read(&p->on_device, info.device->queues, p->planes, samples->pixels,
                               why));
    if (info.device)
        TRY(check_planes(info.params, samples, p->planes, info.watcher, why));
    notes->counts[info.device ? TALLY_CHECKED + (info.params->arithmetic - arithmetics)
                              : TALLY_BY_REFERENCE] += drawn;
    return true;
}

bool painter_render(painter *p, const region *samples, double weight, size_t drawn, tally *notes,
                    failure *why) {
    assert(samples->pixels <= p->most_samples);
    const planes out = paints_on_device(p) ? (planes){.on_device = &p->on_device} : p->planes;
    TRY(render_region(p->renderer, samples, out, weight, why));
    for (size_t i = 0; out.samples && i < samples->pixels && !notes->counts[TALLY_ESCAPES]; i++)
        notes->counts[TALLY_ESCAPES] = out.samples[i].count != 0;
    return !p->verifies || verify_samples(p, samples, drawn, notes, why);
}

bool painter_upload(painter *p, planes from, size_t samples, failure *why) {
    assert(paints_on_device(p) && !p->verifies && samples <= p->most_samples);
    return device_planes_write(&p->on_device, 0, p->kernel.device->queues, from, samples, why);
}

bool painter_paint(painter *p, const look *l, const paint_area *a, void *out, size_t stride,
                   tally *notes, failure *why) {
    if (!paints_on_device(p)) {
        const double start = now();
        paint_rows(l, &p->planes, a, out, stride);
        trace_span(trace_of(renderer_describe(p->renderer).watcher), SPAN_COLORING, NULL, start,
                   "colouring");
        return true;
    }
    bool has_escape = notes->counts[TALLY_ESCAPES];
    TRY(paint_on_device(&p->kernel, l, &p->on_device, a, out, stride, &has_escape, why));
    notes->counts[TALLY_ESCAPES] = has_escape;
    if (!p->verifies)
        return true;
    notes->counts[TALLY_COLORS] += (uint64_t)a->columns * a->rows;
    return check_colors(l, &p->planes, a, out, stride, why);
}
