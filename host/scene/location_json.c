#include "scene/location_json.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

json_t *json_text(const char *text) {
    char *valid = strdup(text);
    for (char *at = valid; at && *at; at += utf8_length(at))
        if (!utf8_length(at))
            *at = '?';
    json_t *string = json_string(valid);
    free(valid);
    return string;
}

json_t *parse_json(const char *text, size_t flags, json_error_t *error) {
    locale_t previous = enter_c_locale();
    json_t *root = json_loads(text, flags, error);
    leave_c_locale(previous);
    return root;
}

static int append_chunk(const char *bytes, size_t size, void *out) {
    buffer_append(out, bytes, size);
    return 0;
}

static bool dump(json_t *value, size_t flags, buffer *out, failure *why) {
    locale_t previous = enter_c_locale();
    const bool ok =
        value && !json_dump_callback(value, append_chunk, out, flags | JSON_ENSURE_ASCII);
    leave_c_locale(previous);
    json_decref(value);
    return (ok || OUT_OF_MEMORY(why)) && buffer_is_whole(out, why);
}

bool write_json(json_t *value, buffer *out, failure *why) {
    if (!dump(value, JSON_INDENT(2) | JSON_REAL_PRECISION(9), out, why))
        return false;
    buffer_printf(out, "\n");
    return buffer_is_whole(out, why);
}

/* Numbers are written here, as Jansson has one precision for all, and 0.1 should stay 0.1. */
static bool write_part(const esc_options *options, option_id id, size_t part, buffer *out,
                       failure *why) {
    const char *text = option_part(options, id, part);
    char number[NUMBER_TEXT_SIZE];
    const option_kind kind = option_table[id].kind;
    if (kind == KIND_SWITCH)
        buffer_printf(out, option_is_on(options, id) ? "true" : "false");
    else if (kind == KIND_DECIMAL || kind == KIND_POSITIVE)
        buffer_printf(out, "\"%.*s\"", (int)decimal_length(text), text);
    else if ((kind == KIND_NUMBER || kind == KIND_INTEGER) && decimal_length(text))
        buffer_printf(out, "%s", format_number(decimal_value(text), number));
    else
        return dump(json_text(text), JSON_ENCODE_ANY, out, why);
    return true;
}

static bool is_stored(const esc_options *options, option_id id) {
    const option_storage storage = option_table[id].storage;
    const char *text = option_text(options, id);
    return text && (storage == IN_LOCATION || (storage == IN_LOCATION_IF_SET &&
                                               !same_word(text, option_table[id].info.fallback)));
}

bool write_location_json(const esc_options *options, buffer *out, failure *why) {
    buffer_printf(out, "{\n  \"format_version\": %d", LOCATION_FORMAT_VERSION);
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        if (!is_stored(options, id))
            continue;
        buffer_printf(out, ",\n  \"");
        for (const char *at = option_table[id].info.name; *at; at++)
            buffer_append(out, *at == '-' ? "_" : at, 1);
        const size_t parts = option_parts(id);
        buffer_printf(out, parts > 1 ? "\": [" : "\": ");
        for (size_t part = 0; part < parts; part++) {
            buffer_append(out, ", ", part ? 2 : 0);
            if (!write_part(options, id, part, out, why))
                return false;
        }
        buffer_append(out, "]", parts > 1);
    }
    buffer_printf(out, "\n}\n");
    return buffer_is_whole(out, why);
}
