#include "base/json.h"

#include "base/os/c_locale.h"

#include "base/text.h"

#include <errno.h>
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
    os_locale previous = enter_c_locale();
    /* Short of memory, Jansson may blame the text, or drop a digit and go on. But a malloc() that
     * succeeds can set errno too, so that alone gets a second try. */
    json_t *root = NULL;
    bool lacks_memory = true;
    for (int attempt = 0; attempt < 2 && lacks_memory; attempt++) {
        json_decref(root);
        errno = 0;
        root = json_loads(text, flags, error);
        lacks_memory = errno == ENOMEM;
    }
    leave_c_locale(previous);
    if (!lacks_memory)
        return root;
    json_decref(root);
    *error = (json_error_t){.position = -1, .text = "out of memory"};
    return NULL;
}

static int append_chunk(const char *bytes, size_t size, void *out) {
    buffer_append(out, bytes, size);
    return 0;
}

static bool dump(json_t *value, size_t flags, buffer *out, failure *why) {
    os_locale previous = enter_c_locale();
    const bool ok =
        value && !json_dump_callback(value, append_chunk, out, flags | JSON_ENSURE_ASCII);
    leave_c_locale(previous);
    json_decref(value);
    if (!ok)
        return OUT_OF_MEMORY(why);
    return buffer_is_whole(out, why);
}

bool write_json(json_t *value, buffer *out, failure *why) {
    TRY(dump(value, JSON_INDENT(2) | JSON_REAL_PRECISION(9), out, why));
    buffer_printf(out, "\n");
    return buffer_is_whole(out, why);
}

bool write_json_string(const char *text, buffer *out, failure *why) {
    return dump(json_text(text), JSON_ENCODE_ANY, out, why);
}
