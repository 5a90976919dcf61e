#include "commands/stats.h"

#include "base/json.h"
#include "base/os/system.h"

#include <inttypes.h>
#include <math.h>

static void add_devices(render_stats *all, const device_set *set) {
    for (size_t i = 0; i < set->opened.count; i++)
        add_renderer_stats(all, set->renderers[i]);
}

bool summarise_run(const picture *drawn, double started, buffer *json, failure *why) {
    buffer names = {0};
    const device_set *set = drawn->settings.aa > 1 ? &drawn->fine : &drawn->coarse;
    const kernel_params *params = &drawn->coarse.params;
    render_stats all = {.started = now()};
    add_devices(&all, &drawn->coarse);
    add_devices(&all, &drawn->fine);
    for (size_t i = 0; i < set->opened.count; i++)
        buffer_printf(&names, "%s%s", i ? " + " : "",
                      renderer_describe(set->renderers[i]).device_name);
    const plan *p = renderer_describe(set->renderers[0]).plan;
    const char *strategy_name = plan_strategy_name(p);
    const double compute = fmax(all.ended - all.started, 0), total = now() - started;
    const uint32_t checked =
        drawn->coarse.choice.checked_pixels + drawn->fine.choice.checked_pixels;
    json_t *stats =
        json_pack("{s:o, s:s, s:s, s:s, s:I, s:I, s:I, s:I, s:I, s:f, s:{s:f, s:f, s:f, s:f}, s:s}",
                  "device", json_text(buffer_text(&names)), "strategy", strategy_name, "precision",
                  p->arithmetic->name, "shape", p->strategy ? shape_name(p->shape) : "scalar",
                  "lanes", (json_int_t)MAX(plan_lanes(p), 1), "batch", (json_int_t)MAX(p->batch, 1),
                  "max_iter", (json_int_t)params->max_iter, "checked_pixels", (json_int_t)checked,
                  "launches", (json_int_t)all.launches, "longest_launch_seconds",
                  all.longest_launch, "seconds", "setup", all.started - started, "compute", compute,
                  "kernels", all.kernel_seconds, "total", total, "version", ESCAPADE_VERSION);
    report(drawn->watcher, ESC_LOG_NOTE,
           "%ux%u, up to %" PRIu64 " iterations: %s, %s, on %s; %.3f s, %.3f s of it computing",
           params->width, params->height, params->max_iter, p->arithmetic->name, strategy_name,
           buffer_text(&names), total, compute);
    bool ok = write_json(stats, json, why);
    ok = ok && buffer_is_whole(&names, why);
    buffer_free(&names);
    return ok;
}
