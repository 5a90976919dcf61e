#include "csv.h"

#include <string.h>

/* Text is always quoted, and kept from looking like a formula to a spreadsheet. */
static void append_cell(buffer *out, const json_t *value) {
    const char *text = json_string_value(value);
    if (text) {
        const char first = text[strspn(text, " \t\r\n")];
        buffer_printf(out, "\"%s", first && strchr("=+-@", first) ? "'" : "");
        for (; *text; text++)
            buffer_append(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
        buffer_printf(out, "\"");
    } else if (json_is_boolean(value)) {
        buffer_printf(out, json_is_true(value) ? "true" : "false");
    } else if (json_is_number(value)) {
        buffer_printf(out, json_is_integer(value) ? "%.0f" : "%.9g", json_number_value(value));
    }
    for (size_t i = 0; i < json_array_size(value); i++)
        buffer_printf(out, i ? " %.9g" : "%.9g", json_number_value(json_array_get(value, i)));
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

void records_as_csv(const json_t *records, buffer *out) {
    append_line(out, json_array_get(records, 0), true);
    for (size_t i = 0; i < json_array_size(records); i++)
        append_line(out, json_array_get(records, i), false);
}
