#include "interchange/locations/par_words.h"

#include "base/text.h"
#include "interchange/entries.h"
#include "interchange/locations/unknown_keys.h"

#include <string.h>

const char *const word_names[WORD_COUNT] = {
    "type",      "formulaname", "center-mag", "corners", "params",      "maxiter",  "bailout",
    "potential", "biomorph",    "bailoutest", "invert",  "initorbit",   "passes",   "3d",
    "colors",    "map",         "inside",     "logmap",  "formulafile", "function", "ismand",
    "outside",   "proximity",   "decomp",     "ranges"};

span value_of(const words *w, word_id id) {
    return w->at[id] ? span_of(buffer_text(&w->values[id])) : (span){0};
}

span part_of(const words *w, word_id id, size_t index) {
    span rest = value_of(w, id), part = {0};
    for (size_t i = 0; i <= index; i++)
        part = trimmed(take_until(&rest, "/"));
    return part.length ? part : (span){0};
}

bool part_number(const words *w, word_id id, size_t index, double *number) {
    const span part = part_of(w, id, index);
    return !part.start || span_number(part, number) ||
           MALFORMED(w->reading, w->at[id], "%s= needs a number, not '%.*s'", word_names[id],
                     SHOWN(part));
}

static void note_word(words *w, span key, span value, const char *at) {
    static const char *const look_only[] = {"logmode", "distest", "fillcolor"};
    for (size_t i = 0; i < COUNT_OF(look_only); i++)
        if (span_is(key, look_only[i]) && !span_is(value, "no") && !span_is(value, "fly") &&
            !span_is(value, "table"))
            ignore_setting(w->reading, key);
    if (span_is(key, "reset")) {
        memset(w->at, 0, sizeof w->at);
        w->has_reset = true;
        w->version = UNNAMED_VERSION;
        span_number(value, &w->version);
    }
    for (word_id id = 0; id < WORD_COUNT && value.length; id++) {
        if (!span_is(key, word_names[id]))
            continue;
        if (id == CENTER_MAG || id == CORNERS)
            w->at[CENTER_MAG] = w->at[CORNERS] = NULL;
        w->at[id] = at;
        buffer_truncate(&w->values[id], 0);
        buffer_append(&w->values[id], value.start, value.length);
        return;
    }
    w->has_label |= key.length && key.start[key.length - 1] == ':';
    /* Here `radius` belongs to pictures of spheres. */
    if (value.length && !span_is(key, "radius"))
        suspect_key(w->reading, key, value, at);
}

bool collect_words(words *w, span body) {
    buffer word = {0};
    bool ok = true;
    for (const char *at; ok && (at = take_entry_word(&body, &word));) {
        span value = span_of(buffer_text(&word));
        const span key = take_until(&value, "=");
        /* It could only be the rest of the value before it, and dropping it would move the view. */
        if (!value.length && decimal_length(key.start + (*key.start == '/')) && !span_is(key, "3d"))
            ok = MALFORMED(w->reading, at, "'%.*s' has no key; end the line before it with \\",
                           SHOWN(key));
        if (key.length > 1 && *key.start == '@')
            w->included = at;
        note_word(w, key, value, at);
    }
    ok = ok && buffer_is_whole(&word, w->reading->why);
    for (word_id id = 0; id < WORD_COUNT; id++)
        ok = ok && buffer_is_whole(&w->values[id], w->reading->why);
    buffer_free(&word);
    return ok;
}

void free_words(words *w) {
    for (word_id id = 0; id < WORD_COUNT; id++)
        buffer_free(&w->values[id]);
}
