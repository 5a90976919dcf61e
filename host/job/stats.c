#include "job/stats.h"

#include "base/system.h"
#include "scene/location_json.h"

#include <math.h>

static engine_stats totals(const crew *c, buffer *names) {
    engine_stats all = {.started = now()};
    for (size_t i = 0; i < c->count; i++) {
        engine *e = source_engine(c->sources[i]);
        const engine_stats *one = engine_statistics(e);
        buffer_printf(names, "%s%s", i ? " + " : "", engine_device_name(e));
        all.launches += one->launches;
        all.kernel_seconds += one->kernel_seconds;
        all.longest_launch = fmax(all.longest_launch, one->longest_launch);
        all.started = one->started > 0 ? fmin(all.started, one->started) : all.started;
        all.ended = fmax(all.ended, one->ended);
    }
    all.ended = fmax(all.ended, all.started);
    return all;
}

bool summarise_run(const crew *c, const scene *s, double started, reporter *log, buffer *json,
                   failure *why) {
    buffer names = {0};
    const engine_stats all = totals(c, &names);
    const plan *p = engine_plan(source_engine(c->sources[0]));
    const char *strategy_name = p->strategy ? p->strategy->name : "scalar";
    const double compute = all.ended - all.started, total = now() - started;
    json_t *stats = json_pack(
        "{s:o, s:s, s:s, s:s, s:I, s:I, s:I, s:I, s:f, s:{s:f, s:f, s:f, s:f}, s:s}", "device",
        json_text(buffer_text(&names)), "strategy", strategy_name, "precision", c->arithmetic->name,
        "shape", p->strategy ? shape_name(p->shape) : "scalar", "lanes",
        (json_int_t)MAX(plan_lanes(p), 1), "batch", (json_int_t)MAX(p->batch, 1), "max_iter",
        (json_int_t)s->max_iter, "launches", (json_int_t)all.launches, "longest_launch_seconds",
        all.longest_launch, "seconds", "setup", all.started - started, "compute", compute,
        "kernels", all.kernel_seconds, "total", total, "version", esc_version());
    report(log, ESC_LOG_NOTE,
           "%ux%u, up to %u iterations: %s, %s, on %s; %.3f s, %.3f s of it computing",
           s->grid.width, s->grid.height, s->max_iter, c->arithmetic->name, strategy_name,
           buffer_text(&names), total, compute);
    buffer_free(&names);
    return write_json(stats, json, why);
}
