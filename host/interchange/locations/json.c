/* Our own location format. */
#include "base/json.h"
#include "base/text.h"
#include "interchange/locations/unknown_keys.h"
#include "options/location_json.h"

#include <string.h>

/* Jansson would read a bare number into a double and lose digits, so each is made a string first.
 * This stops once it has made `most` bytes, and returns the last token that it took. */
static const char *quote_numbers(const char *text, size_t most, buffer *quoted) {
    const char *token = text;
    for (size_t length = 0; *text && quoted->size < most; text += length) {
        token = text;
        length = decimal_length(text);
        const bool is_number = length > 0;
        if (*text == '"') {
            for (length = 1; text[length] && text[length] != '"'; length++)
                length += text[length] == '\\' && text[length + 1];
            length += text[length] != '\0';
        }
        length = MAX(length, 1);
        buffer_append(quoted, "\"", is_number);
        /* A break within a string is not JSON, but is how a wrapped coordinate looks. */
        for (span rest = {text, length}; *text == '"' && rest.length; rest = trimmed(rest)) {
            const span line = take_until(&rest, "\n");
            buffer_append(quoted, line.start, line.length);
        }
        buffer_append(quoted, text, *text == '"' ? 0 : length);
        buffer_append(quoted, "\"", is_number);
    }
    return token;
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
    bool ok = is_plain || REFUSE(why, "it takes a string, a number, true, false or a flat list");
    ok = ok && buffer_is_whole(&text, why);
    ok = ok && option_set(found, id, buffer_text(&text), FROM_FILE, why);
    buffer_free(&text);
    return ok;
}

/* Jansson does not keep where a key was. */
static const char *place_of_key(const reading *r, const char *key) {
    char quoted[80];
    format_text(quoted, sizeof quoted, "\"%s\"", key);
    return strstr(r->text, quoted);
}

typedef struct {
    size_t known, unknown;
} key_counts;

static bool read_key(reading *r, const char *key, const json_t *value, key_counts *counts) {
    const option_id id = find_option(key);
    if (same_word(key, "format_version")) {
        counts->known++;
        return (json_is_string(value) &&
                decimal_value(json_string_value(value)) == LOCATION_FORMAT_VERSION) ||
               MALFORMED(r, place_of_key(r, key),
                         "this version of escapade reads format_version %d only",
                         LOCATION_FORMAT_VERSION);
    }
    if (id == OPTION_COUNT) {
        const char *text = json_is_false(value) ? "false" : json_string_value(value);
        counts->unknown++;
        ignore_unknown_key(r, span_of(key), span_of(text ? text : ""), place_of_key(r, key));
        return true;
    }
    /* A file from someone else must not choose where we write. */
    if (same_word(option_table[id].info.group, "Output")) {
        ignore_setting(r, span_of(key));
        return true;
    }
    counts->known++;
    r->is_given[id == OPT_ZOOM ? OPT_RADIUS : id] = true;
    if (id == OPT_BOUNDS)
        r->is_given[OPT_RE] = r->is_given[OPT_IM] = r->is_given[OPT_RADIUS] = true;
    if (json_is_null(value) || read_value(id, value, r->found, r->why))
        return true;
    return MALFORMED(r, place_of_key(r, key), "\"%s\": %s", key, r->why->message);
}

bool read_json(reading *r) {
    buffer quoted = {0};
    quote_numbers(r->text, SIZE_MAX, &quoted);
    json_error_t error = {0};
    json_t *root = parse_json(buffer_text(&quoted), JSON_REJECT_DUPLICATES, &error);
    bool ok = buffer_is_whole(&quoted, r->why);
    if (ok && !root && error.position < 0) {
        ok = OUT_OF_MEMORY(r->why);
    } else if (ok && !root) {
        buffer_truncate(&quoted, 0);
        const char *at = quote_numbers(r->text, (size_t)error.position, &quoted);
        ok = MALFORMED(r, at, "%s", error.text);
    }
    key_counts counts = {0};
    for (void *at = json_object_iter(root); ok && at; at = json_object_iter_next(root, at))
        ok = read_key(r, json_object_iter_key(at), json_object_iter_value(at), &counts);
    json_decref(root);
    buffer_free(&quoted);
    /* Another program's file may share a word or two with us, such as "size". */
    const bool *given = r->is_given;
    const bool is_ours = counts.known > counts.unknown || given[OPT_RE] || given[OPT_IM] ||
                         given[OPT_JULIA] || given[OPT_FORMULA];
    return ok &&
           (is_ours || REFUSE(r->why, "this JSON is not a location: it has no key such as \"re\""));
}
