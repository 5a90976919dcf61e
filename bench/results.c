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
        .defines = c->defines,
        .swept_value = c->swept_value,
        .width = w->params.width,
        .height = w->params.height,
        .max_iter = w->params.max_iter,
        .lanes = p ? plan_lanes(p) : 1,
        .vector_width = p ? p->width : 1,
        .batch = p ? p->batch : 1,
        .group = p ? p->group : 0,
        .work_items = p ? plan_items(p) : 0,
        .iterations = w->iterations,
        .timing = c->timing,
        .speedup = NAN,
        .use = unknown_lane_use,
        .time_split = {NAN, NAN, NAN, NAN},
        .limit = NAN,
        .is_baseline = c->is_baseline,
        .is_default = true,
        .guesses = p && p->strategy->guesses,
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

void describe_contender(const result *r, const char *swept, buffer *out) {
    buffer_printf(out, "%s", r->strategy);
    if (*r->swept_value)
        buffer_printf(out, ", %s %s", swept, r->swept_value);
}

/* Whether a row before `r` has this caveat, and with `of_same_strategy` that strategy too. */
static bool is_repeated(const result *rows, const result *r, bool of_same_strategy) {
    for (; rows < r; rows++)
        if (rows->use.caveat == r->use.caveat &&
            (!of_same_strategy || rows->strategy == r->strategy))
            return true;
    return false;
}

void describe_caveats(const result *rows, size_t count, const char *separator, buffer *out) {
    for (const result *first = rows; first < rows + count; first++) {
        if (!first->use.caveat || is_repeated(rows, first, false))
            continue;
        buffer_printf(out, "%s* Partly counted for", separator);
        for (const result *r = first; r < rows + count; r++)
            if (r->use.caveat == first->use.caveat && !is_repeated(rows, r, true))
                buffer_printf(out, "%s %s", r == first ? "" : ",", r->strategy);
        buffer_printf(out, ": %s.", first->use.caveat);
    }
}

static void write_result(const result *r, bool marks_default, buffer *out) {
    const timing *t = &r->timing;
    const double rate = result_rate(r).value;
    char text[NUMBER_TEXT_SIZE];
    buffer_printf(out, " %5u %5u", r->lanes, r->batch);
    if (!t->is_timed) {
        buffer_printf(out, " WRONG: %s", t->fault);
        return;
    }
    buffer_printf(out, " %4u %9.2f %6s %9.2f %8.2f %7.1fx", t->runs, t->wall.value * 1e3,
                  percent(relative_error(t->wall), text), t->kernel.value * 1e3, rate / 1e9,
                  r->speedup);
    buffer_printf(out, " %8s%s", percent(lane_share(r), text), r->use.caveat ? "*" : " ");
    buffer_printf(out, "%8s", percent(rate / r->limit, text));
    for (time_part part = TIME_IDLE_LANES; part < TIME_PARTS; part++) {
        format_text(text, sizeof text, "%.2f", 1e3 * r->time_split[part]);
        buffer_printf(out, " %8s", isfinite(r->time_split[part]) ? text : "-");
    }
    if (r->guesses)
        buffer_printf(out, "  guesses: %" PRIu64 " wrong pixels", t->wrong_pixels);
    buffer_printf(out, "%s%s", marks_default && r->is_default && !r->is_baseline ? "  default" : "",
                  is_noisy(t->wall) && isfinite(t->wall.low) ? "  noisy" : "");
}

void print_results(reporter *out, const result *rows, size_t count, const char *swept) {
    int width = 0;
    bool has_sweep = false;
    buffer text = {0}, name = {0};
    for (size_t i = 0; i < count; i++) {
        buffer_truncate(&name, 0);
        describe_contender(&rows[i], swept, &name);
        width = MAX(width, (int)name.size);
        has_sweep |= !rows[i].is_default;
    }
    buffer_printf(&text, "\n");
    describe_scene(rows, &text);
    buffer_printf(&text, ": %.3g iterations\n  %*s %8s %8s\n", rows->iterations, width + 89,
                  "ms idle", "ms idle", "ms of");
    buffer_printf(&text, "  %-*s %5s %5s %4s %9s %6s %9s %8s %8s %8s %8s %8s %8s %8s", width,
                  "strategy", "lanes", "batch", "runs", "median ms", "+/-", "kernel ms", "G iter/s",
                  "speed-up", "lane use", "of limit", "lanes", "cores", "overhead");
    for (size_t i = 0; i < count; i++) {
        buffer_truncate(&name, 0);
        describe_contender(&rows[i], swept, &name);
        buffer_printf(&text, "\n  %-*s", width, buffer_text(&name));
        write_result(&rows[i], has_sweep, &text);
    }
    describe_caveats(rows, count, "\n  ", &text);
    report(out, ESC_LOG_RESULT, "%s", buffer_text(&text));
    buffer_free(&text);
    buffer_free(&name);
}

json_t *number_or_null(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *provenance(const device *d) {
    return json_pack("{s:o, s:o, s:o, s:s}", "device", json_text(d->name), "platform",
                     json_text(d->platform), "driver", json_text(d->driver), "version",
                     ESCAPADE_VERSION);
}

static json_t *list_runs(const timing *t) {
    json_t *list = json_array();
    for (uint32_t i = 0; i < t->runs; i++) {
        if (json_array_append_new(list, json_real(t->seconds[i]))) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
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
        {"correct", json_boolean(t->is_timed && !t->wrong_pixels)},
        {"runs", json_integer(t->runs)},
        {"median_seconds", number_or_null(t->wall.value)},
        {"min_seconds", number_or_null(t->least)},
        {"max_seconds", number_or_null(t->most)},
        {"kernel_seconds", number_or_null(t->kernel.value)},
        {"iterations_per_second", number_or_null(rate)},
        {"speedup", number_or_null(r->speedup)},
        {"lane_utilisation", number_or_null(lane_share(r))},
        {"limit_iterations_per_second", number_or_null(r->limit)},
        {"share_of_limit", number_or_null(rate / r->limit)},
        {"device", json_text(r->device->name)},
        {"platform", json_text(r->device->platform)},
        {"driver", json_text(r->device->driver)},
        {"version", json_string(ESCAPADE_VERSION)},
        {"ci_low_seconds", number_or_null(t->wall.low)},
        {"ci_high_seconds", number_or_null(t->wall.high)},
        {"noisy", json_boolean(t->is_timed && is_noisy(t->wall))},
        {"winner", json_boolean(r->is_winner)},
        {"default", json_boolean(r->is_default)},
        {"group", json_integer(r->group)},
        {"work_items", json_integer(r->work_items)},
        {"defines", json_text(r->defines ? r->defines : "")},
        {"fault", json_text(t->fault)},
        {"guesses", json_boolean(r->guesses)},
        {"wrong_pixels", t->is_timed ? json_integer((json_int_t)t->wrong_pixels) : json_null()},
        {"lane_use_is_partial", json_boolean(r->use.caveat)},
        {"useful_seconds", number_or_null(r->time_split[TIME_USEFUL])},
        {"idle_lane_seconds", number_or_null(r->time_split[TIME_IDLE_LANES])},
        {"idle_core_seconds", number_or_null(r->time_split[TIME_IDLE_UNITS])},
        {"overhead_seconds", number_or_null(r->time_split[TIME_OVERHEAD])},
        {"run_seconds", list_runs(t)},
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
