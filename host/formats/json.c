#include "formats/json.h"

#include "base/text.h"
#include "scene/location_json.h"

#include <string.h>

/* Jansson would read a bare number into a double and lose digits, so each is made a string first.
 */
static void quote_numbers(const char *text, buffer *quoted) {
    for (size_t length = 0; *text; text += length) {
        length = decimal_length(text);
        const bool is_number = length > 0;
        if (*text == '"') {
            for (length = 1; text[length] && text[length] != '"'; length++)
                length += text[length] == '\\' && text[length + 1];
            length += text[length] != '\0';
        }
        length = MAX(length, 1);
        buffer_append(quoted, "\"", is_number);
        buffer_append(quoted, text, length);
        buffer_append(quoted, "\"", is_number);
    }
}

static bool append_scalar(const json_t *value, buffer *out) {
    if (json_is_string(value))
        buffer_append(out, json_string_value(value), json_string_length(value));
    else if (json_is_boolean(value))
        buffer_printf(out, json_is_true(value) ? "true" : "false");
    return json_is_string(value) || json_is_boolean(value);
}

static bool read_value(option_id id, const json_t *value, esc_options *found, failure *why) {
    buffer text = {0};
    bool is_plain = json_is_array(value) || append_scalar(value, &text);
    for (size_t i = 0; is_plain && i < json_array_size(value); i++) {
        buffer_append(&text, id == OPT_SIZE ? "x" : ",", i > 0);
        is_plain = append_scalar(json_array_get(value, i), &text);
    }
    const bool ok =
        (is_plain || REFUSE(why, "it takes a string, a number, true, false or a flat list")) &&
        buffer_is_whole(&text, why) && option_set(found, id, buffer_text(&text), FROM_FILE, why);
    buffer_free(&text);
    return ok;
}

/* The line on which a key first appears; Jansson does not keep it. */
static uint32_t line_of_key(const char *text, const char *key) {
    char quoted[80];
    format_text(quoted, sizeof quoted, "\"%s\"", key);
    uint32_t line = 1;
    for (const char *end = strstr(text, quoted); end && text < end; text++)
        line += *text == '\n';
    return line;
}

static bool read_keys(json_t *root, const char *text, esc_options *found, reporter *log,
                      failure *why) {
    const json_t *version = json_object_get(root, "format_version");
    if (version && (!json_is_string(version) ||
                    decimal_value(json_string_value(version)) != LOCATION_FORMAT_VERSION))
        return REFUSE(why, "line %u: this version of escapade reads format_version %d only",
                      line_of_key(text, "format_version"), LOCATION_FORMAT_VERSION);
    buffer ignored = {0};
    size_t known = version != NULL;
    bool ok = true;
    for (void *at = json_object_iter(root); ok && at; at = json_object_iter_next(root, at)) {
        const char *key = json_object_iter_key(at);
        const json_t *value = json_object_iter_value(at);
        const option_id id = find_option(key);
        if (value == version || json_is_null(value))
            continue;
        /* A file from someone else must not choose where we write. */
        if (id == OPTION_COUNT || same_word(option_table[id].info.group, "Output")) {
            buffer_printf(&ignored, "%s%.40s", ignored.size ? ", " : "", key);
            continue;
        }
        known++;
        ok = read_value(id, value, found, why);
        if (!ok)
            prefix_failure(why, "line %u: \"%s\"", line_of_key(text, key), key);
    }
    ok = ok && (known || REFUSE(why, "this JSON is not a location: it has no key such as \"re\""));
    if (ok && ignored.size)
        report(log, ESC_LOG_WARNING, "ignoring keys that are no part of a location: %.200s",
               ignored.data);
    buffer_free(&ignored);
    return ok;
}

bool read_json_location(const char *text, esc_options *found, reporter *log, failure *why) {
    buffer quoted = {0};
    quote_numbers(text, &quoted);
    json_error_t error = {0};
    json_t *root = json_loads(buffer_text(&quoted), JSON_REJECT_DUPLICATES, &error);
    const bool ok = buffer_is_whole(&quoted, why) &&
                    (root || REFUSE(why, "line %d: %s", error.line, error.text)) &&
                    read_keys(root, text, found, log, why);
    json_decref(root);
    buffer_free(&quoted);
    return ok;
}
