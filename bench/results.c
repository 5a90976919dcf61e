#include "results.h"

#include "base/json.h"
#include "base/text.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

result describe_result(const char *scene_name, const workload *w, const device *d,
                       const contender *c) {
    const plan *p = c->device && !c->step ? &c->plan : NULL;
    return (result){
        .device = d,
        .scene = scene_name,
        .precision = w->arithmetic->name,
        .strategy = c->step ? c->step->name
                    : p     ? p->strategy->name
                            : "reference",
        .shape = p ? shape_name(p->shape) : "scalar",
        .width = w->params.width,
        .height = w->params.height,
        .max_iter = w->params.max_iter,
        .lanes = p ? plan_lanes(p) : 1,
        .vector_width = p ? p->width : 1,
        .batch = p ? p->batch : 1,
        .iterations = w->iterations,
        .timing = c->timing,
        .speedup = NAN,
        .utilisation = NAN,
        .limit = NAN,
        .is_baseline = c->is_baseline,
        .is_default = true,
        .goes_through_memory = p && p->strategy->host->saves_every_pixel,
    };
}

void describe_scene(const result *r, buffer *out) {
    buffer_printf(out, "%s, %s, %ux%u, max-iter %" PRIu64, r->scene, r->precision, r->width,
                  r->height, r->max_iter);
}

static const char *percent(double share, char out[NUMBER_TEXT_SIZE]) {
    format_text(out, NUMBER_TEXT_SIZE, "%.1f%%", 100 * share);
    return isfinite(share) ? out : "-";
}

static void print_result(reporter *out, const result *r, int name_width, bool marks_default) {
    const timing *t = &r->timing;
    char error[NUMBER_TEXT_SIZE], use[NUMBER_TEXT_SIZE], share[NUMBER_TEXT_SIZE];
    if (!t->is_right) {
        report(out, ESC_LOG_RESULT, "  %-*s %5u %5u WRONG: %s", name_width, r->strategy, r->lanes,
               r->batch, t->fault);
        return;
    }
    const double rate = result_rate(r).value;
    report(out, ESC_LOG_RESULT, "  %-*s %5u %5u %4u %9.2f %6s %9.2f %8.2f %7.1fx %8s %8s%s%s",
           name_width, r->strategy, r->lanes, r->batch, t->runs, t->wall.value * 1e3,
           percent(relative_error(t->wall), error), t->kernel.value * 1e3, rate / 1e9, r->speedup,
           percent(r->utilisation, use), percent(rate / r->limit, share),
           marks_default && r->is_default && !r->is_baseline ? "  default" : "",
           is_noisy(t->wall) && isfinite(t->wall.low) ? "  noisy" : "");
}

void print_results(reporter *out, const result *rows, size_t count) {
    int name_width = 0;
    bool has_sweep = false;
    for (size_t i = 0; i < count; i++) {
        name_width = MAX(name_width, (int)strlen(rows[i].strategy));
        has_sweep |= !rows[i].is_default;
    }
    buffer heading = {0};
    describe_scene(rows, &heading);
    report(out, ESC_LOG_RESULT, "\n%s: %.3g iterations", buffer_text(&heading), rows->iterations);
    buffer_free(&heading);
    report(out, ESC_LOG_RESULT, "  %-*s %5s %5s %4s %9s %6s %9s %8s %8s %8s %8s", name_width,
           "strategy", "lanes", "batch", "runs", "median ms", "+/-", "kernel ms", "G iter/s",
           "speed-up", "lane use", "of limit");
    for (size_t i = 0; i < count; i++)
        print_result(out, &rows[i], name_width, has_sweep);
}

json_t *number_or_null(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *provenance(const device *d) {
    return json_pack("{s:o, s:o, s:o, s:s}", "device", json_text(d->name), "platform",
                     json_text(d->platform), "driver", json_text(d->driver), "version",
                     ESCAPADE_VERSION);
}

/* The CSV's columns are in this order too, so a new key goes at the end. */
json_t *result_record(const result *r) {
    const timing *t = &r->timing;
    const double rate = result_rate(r).value;
    const struct {
        const char *key;
        json_t *value;
    } members[] = {
        {"scene", json_text(r->scene)},
        {"precision", json_string(r->precision)},
        {"strategy", json_text(r->strategy)},
        {"shape", json_string(r->shape)},
        {"width", json_integer(r->width)},
        {"height", json_integer(r->height)},
        {"max_iter", json_integer((json_int_t)r->max_iter)},
        {"lanes", json_integer(r->lanes)},
        {"vector_width", json_integer(r->vector_width)},
        {"batch", json_integer(r->batch)},
        {"iterations",
         r->iterations < 9e18 ? json_integer((json_int_t)r->iterations) : json_real(r->iterations)},
        {"correct", json_boolean(t->is_right)},
        {"runs", json_integer(t->is_right ? t->runs : 0)},
        {"median_seconds", number_or_null(t->wall.value)},
        {"min_seconds", number_or_null(t->least)},
        {"max_seconds", number_or_null(t->most)},
        {"kernel_seconds", number_or_null(t->kernel.value)},
        {"iterations_per_second", number_or_null(rate)},
        {"speedup", number_or_null(r->speedup)},
        {"lane_utilisation", number_or_null(r->utilisation)},
        {"limit_iterations_per_second", number_or_null(r->limit)},
        {"share_of_limit", number_or_null(rate / r->limit)},
        {"device", json_text(r->device->name)},
        {"platform", json_text(r->device->platform)},
        {"driver", json_text(r->device->driver)},
        {"version", json_string(ESCAPADE_VERSION)},
        {"ci_low_seconds", number_or_null(t->wall.low)},
        {"ci_high_seconds", number_or_null(t->wall.high)},
        {"noisy", json_boolean(t->is_right && is_noisy(t->wall))},
        {"winner", json_boolean(r->is_winner)},
        {"default", json_boolean(r->is_default)},
    };
    json_t *object = json_object();
    bool is_whole = true;
    for (size_t i = 0; i < COUNT_OF(members); i++)
        is_whole &= !json_object_set_new(object, members[i].key, members[i].value);
    if (is_whole)
        return object;
    json_decref(object);
    return NULL;
}
