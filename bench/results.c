#include "results.h"

#include "base/json.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

result describe_result(const char *scene_name, const workload *w, const device *d, const plan *p) {
    result r = {
        .precision = w->arithmetic->name,
        .strategy = d ? p->strategy->name : "reference",
        .shape = d ? shape_name(p->shape) : "scalar",
        .width = w->params.width,
        .height = w->params.height,
        .max_iter = w->params.max_iter,
        .lanes = d ? plan_lanes(p) : 1,
        .vector_width = d ? p->width : 1,
        .batch = d ? p->batch : 1,
        .iterations = w->iterations,
        .speedup = NAN,
        .utilisation = NAN,
        .limit = NAN,
    };
    format_text(r.scene, sizeof r.scene, "%s", scene_name);
    make_printable(r.scene, false);
    return r;
}

void print_result_heading(reporter *out, const result *first) {
    report(out, ESC_LOG_RESULT, "\n%s, %s, %ux%u, max-iter %u: %.3g iterations", first->scene,
           first->precision, first->width, first->height, first->max_iter, first->iterations);
    report(out, ESC_LOG_RESULT, "  %-10s %5s %5s %10s %7s %10s %9s %9s %9s %9s", "strategy",
           "lanes", "batch", "median ms", "spread", "kernel ms", "G iter/s", "speed-up", "lane use",
           "of limit");
}

static const char *percent(double share, char out[NUMBER_TEXT_SIZE]) {
    format_text(out, NUMBER_TEXT_SIZE, "%.1f%%", 100 * share);
    return isfinite(share) ? out : "-";
}

void print_result(reporter *out, const result *r) {
    const timing *t = &r->timing;
    char spread[NUMBER_TEXT_SIZE], use[NUMBER_TEXT_SIZE], share[NUMBER_TEXT_SIZE];
    if (!t->is_right) {
        report(out, ESC_LOG_RESULT, "  %-10s %5u %5u WRONG: %s", r->strategy, r->lanes, r->batch,
               t->fault);
        return;
    }
    report(out, ESC_LOG_RESULT, "  %-10s %5u %5u %10.2f %7s %10.2f %9.2f %8.1fx %9s %9s",
           r->strategy, r->lanes, r->batch, t->median * 1e3,
           percent(t->runs > 1 ? (t->most - t->least) / t->median : NAN, spread),
           t->kernel_median * 1e3, result_rate(r) / 1e9, r->speedup, percent(r->utilisation, use),
           percent(result_rate(r) / r->limit, share));
}

static json_t *number_or_null(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

/* The one list of a result's keys: the CSV's columns come from it too. */
static json_t *result_object(const result *r) {
    const timing *t = &r->timing;
    const struct {
        const char *key;
        json_t *value;
    } members[] = {
        {"scene", json_text(r->scene)},
        {"precision", json_string(r->precision)},
        {"strategy", json_string(r->strategy)},
        {"shape", json_string(r->shape)},
        {"width", json_integer(r->width)},
        {"height", json_integer(r->height)},
        {"max_iter", json_integer(r->max_iter)},
        {"lanes", json_integer(r->lanes)},
        {"vector_width", json_integer(r->vector_width)},
        {"batch", json_integer(r->batch)},
        {"iterations", json_integer((json_int_t)r->iterations)},
        {"correct", json_boolean(t->is_right)},
        {"runs", json_integer(t->is_right ? t->runs : 0)},
        {"median_seconds", number_or_null(t->median)},
        {"min_seconds", number_or_null(t->least)},
        {"max_seconds", number_or_null(t->most)},
        {"kernel_seconds", number_or_null(t->kernel_median)},
        {"iterations_per_second", number_or_null(result_rate(r))},
        {"speedup", number_or_null(r->speedup)},
        {"lane_utilisation", number_or_null(r->utilisation)},
        {"limit_iterations_per_second", number_or_null(r->limit)},
        {"share_of_limit", number_or_null(result_rate(r) / r->limit)},
    };
    json_t *object = json_object();
    for (size_t i = 0; i < COUNT_OF(members); i++)
        json_object_set_new(object, members[i].key, members[i].value);
    return object;
}

static json_t *provenance(const device *d) {
    return json_pack("{s:o, s:o, s:o, s:s}", "device", json_text(d->name), "platform",
                     json_text(d->platform), "driver", json_text(d->driver), "version",
                     ESCAPADE_VERSION);
}

bool results_as_json(const results *all, buffer *out, failure *why) {
    json_t *root = provenance(all->device), *rows = json_array();
    for (size_t i = 0; i < results_count(all); i++)
        json_array_append_new(rows, result_object(result_at(all, i)));
    json_object_set_new(root, "results", rows);
    json_object_update(root, all->extra);
    return write_json(root, out, why);
}

/* Text is always quoted, and kept from looking like a formula to a spreadsheet. */
static void append_cell(buffer *out, const json_t *value) {
    const char *text = json_string_value(value);
    if (text) {
        buffer_printf(out, "\"%s", *text && strchr("=+-@", *text) ? "'" : "");
        for (; *text; text++)
            buffer_append(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
        buffer_printf(out, "\"");
    } else if (json_is_boolean(value)) {
        buffer_printf(out, json_is_true(value) ? "true" : "false");
    } else if (json_is_number(value)) {
        buffer_printf(out, json_is_integer(value) ? "%.0f" : "%.9g", json_number_value(value));
    }
}

static void append_line(buffer *out, json_t *row, bool is_heading) {
    for (void *at = json_object_iter(row); at;) {
        if (is_heading)
            buffer_printf(out, "%s", json_object_iter_key(at));
        else
            append_cell(out, json_object_iter_value(at));
        at = json_object_iter_next(row, at);
        buffer_printf(out, at ? "," : "\n");
    }
}

bool results_as_csv(const results *all, buffer *out, failure *why) {
    for (size_t i = 0; i < results_count(all); i++) {
        json_t *row = result_object(result_at(all, i));
        out->lacked_memory |= json_object_update_new(row, provenance(all->device)) != 0;
        if (!i)
            append_line(out, row, true);
        append_line(out, row, false);
        json_decref(row);
    }
    return buffer_is_whole(out, why);
}
