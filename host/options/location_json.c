#include "options/location_json.h"

#include "base/json.h"
#include "base/text.h"

#include <inttypes.h>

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
    else if (kind == KIND_INTEGER && option_count(options, id) > UINT32_MAX)
        buffer_printf(out, "%" PRIu64, option_count(options, id));
    else if ((kind == KIND_NUMBER || kind == KIND_INTEGER) && decimal_length(text))
        buffer_printf(out, "%s", format_number(decimal_value(text), number));
    else
        return write_json_string(text, out, why);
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
            TRY(write_part(options, id, part, out, why));
        }
        buffer_append(out, "]", parts > 1);
    }
    buffer_printf(out, "\n}\n");
    return buffer_is_whole(out, why);
}
