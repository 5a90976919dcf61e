#include "job/stats.h"

#include "base/system.h"
#include "scene/location_json.h"

#include <math.h>

static engine_stats with_crew(engine_stats all, const crew *c) {
    for (size_t i = 0; i < c->count; i++) {
        const engine_stats *one = engine_statistics(source_engine(c->sources[i]));
        add_launches(&all, one);
        all.started = one->started > 0 ? fmin(all.started, one->started) : all.started;
        all.ended = fmax(all.ended, one->ended);
    }
    return all;
}

bool summarise_run(const picture *drawn, double started, buffer *json, failure *why) {
    buffer names = {0};
    const scene *s = drawn->scene;
    const crew *c = drawn->aa > 1 ? &drawn->fine_crew : &drawn->crew;
    const engine_stats all =
        with_crew(with_crew((engine_stats){.started = now()}, &drawn->crew), &drawn->fine_crew);
    for (size_t i = 0; i < c->count; i++)
        buffer_printf(&names, "%s%s", i ? " + " : "",
                      engine_device_name(source_engine(c->sources[i])));
    const plan *p = engine_plan(source_engine(c->sources[0]));
    const char *strategy_name = plan_strategy_name(p);
    const double compute = fmax(all.ended - all.started, 0), total = now() - started;
    json_t *stats = json_pack(
        "{s:o, s:s, s:s, s:s, s:I, s:I, s:I, s:I, s:f, s:{s:f, s:f, s:f, s:f}, s:s}", "device",
        json_text(buffer_text(&names)), "strategy", strategy_name, "precision", c->arithmetic->name,
        "shape", p->strategy ? shape_name(p->shape) : "scalar", "lanes",
        (json_int_t)MAX(plan_lanes(p), 1), "batch", (json_int_t)MAX(p->batch, 1), "max_iter",
        (json_int_t)s->max_iter, "launches", (json_int_t)all.launches, "longest_launch_seconds",
        all.longest_launch, "seconds", "setup", all.started - started, "compute", compute,
        "kernels", all.kernel_seconds, "total", total, "version", esc_version());
    report(drawn->watcher, ESC_LOG_NOTE,
           "%ux%u, up to %u iterations: %s, %s, on %s; %.3f s, %.3f s of it computing",
           s->grid.width, s->grid.height, s->max_iter, c->arithmetic->name, strategy_name,
           buffer_text(&names), total, compute);
    buffer_free(&names);
    return write_json(stats, json, why);
}
