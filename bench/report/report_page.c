#include "report/report_page.h"

#include "markup.h"
#include "page.h"
#include "report/report.h"

#include <string.h>

static const char *text_in(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static double number_in(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

static void write_devices(const json_t *devices, buffer *out) {
    append_element(out, "h2", "Devices");
    if (!json_array_size(devices))
        append_element(out, "p", "No OpenCL device was found. The first check below says why.");
    for (size_t i = 0; i < json_array_size(devices); i++) {
        const json_t *d = json_array_get(devices, i);
        append_element(out, "p",
                       "%zu: %s, a %s with %.0f compute units at %.0f MHz, %.1f GiB and %s", i,
                       text_in(d, "name"), text_in(d, "type"), number_in(d, "compute_units"),
                       number_in(d, "megahertz"), number_in(d, "memory") / (1 << 30),
                       json_is_true(json_object_get(d, "fp64")) ? "fp64" : "no fp64");
        append_element(out, "p class=\"device\"", "%s, driver %s; %s", text_in(d, "platform"),
                       text_in(d, "driver"), text_in(d, "opencl"));
    }
}

static void write_checks(const json_t *checks, buffer *out) {
    append_element(out, "h2", "Checks");
    for (size_t i = 0; i < json_array_size(checks); i++) {
        const json_t *check = json_array_get(checks, i);
        const bool is_ok = !strcmp(text_in(check, "outcome"), "ok");
        buffer_printf(out, is_ok ? "<details>" : "<details open>");
        append_element(out, is_ok ? "summary" : "summary class=\"wrong\"", "%s: %s (%.0f s)",
                       text_in(check, "name"), text_in(check, "outcome"),
                       number_in(check, "seconds"));
        append_element(out, "pre", "%s", text_in(check, "log"));
        buffer_printf(out, "</details>\n");
    }
}

static void write_results(const json_t *results, buffer *out) {
    if (!json_array_size(results))
        return;
    append_element(out, "h2", "Speed");
    buffer_printf(out, "<table><tr><th>scene</th><th>strategy</th><th>billions of iterations a "
                       "second</th><th>lane use</th></tr>\n");
    const char *device_name = "";
    for (size_t i = 0; i < json_array_size(results); i++) {
        const json_t *row = json_array_get(results, i);
        if (strcmp(device_name, text_in(row, "device")) != 0) {
            device_name = text_in(row, "device");
            buffer_printf(out, "<tr>");
            append_element(out, "th colspan=\"4\"", "%s", device_name);
            buffer_printf(out, "</tr>");
        }
        const double use = number_in(row, "lane_utilisation");
        buffer_printf(out, json_is_true(json_object_get(row, "winner")) ? "<tr class=\"winner\">"
                                                                        : "<tr>");
        append_element(out, "td", "%s, %s", text_in(row, "scene"), text_in(row, "precision"));
        append_element(out, "td", "%s", text_in(row, "strategy"));
        if (json_is_true(json_object_get(row, "correct")))
            append_element(out, "td", "%.2f", number_in(row, "iterations_per_second") / 1e9);
        else
            append_element(out, "td", "wrong");
        if (use > 0)
            append_element(out, "td", "%.0f%%%s", 100 * use,
                           json_is_true(json_object_get(row, "lane_use_is_partial"))
                               ? " (partly counted)"
                               : "");
        buffer_printf(out, "</tr>\n");
    }
    buffer_printf(out, "</table>\n");
}

/* A '<' can occur only within a string, where its escape means the same and cannot end the element.
 */
static bool write_data(json_t *root, buffer *out, failure *why) {
    buffer data = {0};
    const bool ok = write_json(json_incref(root), &data, why);
    buffer_printf(out, "%s", REPORT_DATA_TAG);
    for (const char *at = buffer_text(&data); *at; at++)
        buffer_append(out, *at == '<' ? "\\u003c" : at, *at == '<' ? 6 : 1);
    buffer_printf(out, "</script>\n");
    buffer_free(&data);
    return ok;
}

bool write_report_page(json_t *root, buffer *out, failure *why) {
    begin_page("A report on OpenCL devices", out);
    append_element(out, "p class=\"device\"", "escapade %s, for %s", text_in(root, "version"),
                   text_in(root, "system"));
    append_element(out, "p class=\"verdict\"", "%s", text_in(root, "summary"));
    write_devices(json_object_get(root, "devices"), out);
    write_checks(json_object_get(root, "checks"), out);
    write_results(json_object_get(root, "results"), out);
    append_element(
        out, "p class=\"note\"",
        "This file holds no user name or path, and has been sent nowhere. `escapade bench "
        "compare` reads the speeds in it.");
    TRY(write_data(root, out, why));
    buffer_printf(out, "</body></html>\n");
    return true;
}
