#include "fractal/general/cursor.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyz_"

bool copy_lower_case(const char *text, size_t length, const char *dropped, char *out, size_t size) {
    size_t kept = 0;
    for (size_t i = 0; i < length; i++) {
        if (strchr(dropped, text[i]))
            continue;
        if (kept + 1 == size)
            return false;
        out[kept++] = (char)lower_case(text[i]);
    }
    out[kept] = '\0';
    return true;
}

bool go_deeper(cursor *c, uint32_t most) {
    return ++c->depth <= most || MISTAKE(c, "it is nested more than %u deep", most);
}

bool takes(cursor *c, const char *word) {
    const bool is_next = starts_with(c->at, word);
    c->at += is_next ? strlen(word) : 0;
    return is_next;
}

size_t name_length(const char *text) {
    return strspn(text, LETTERS) ? strspn(text, LETTERS "0123456789") : 0;
}

bool is_name(const char *text, size_t length, const char *name) {
    return strlen(name) == length && starts_with(text, name);
}

size_t number_length(const cursor *c) {
    return *c->at == '-' || *c->at == '+' ? 0 : decimal_length(c->at);
}

bool check_number(const cursor *c) {
    return isfinite(decimal_value(c->at)) || MISTAKE(c, "this number is above the limit of 1e308");
}

/* A message is one line, so it points by quoting what has been read and what comes next. */
void record_mistake(const cursor *c, const char *format, ...) {
    enum { SHOWN = 40 };
    char problem[300];
    va_list values;
    va_start(values, format);
    vformat_text(problem, sizeof problem, format, values);
    va_end(values);
    const int before = (int)MIN(c->at - c->text, SHOWN);
    record_failure(c->why, ESC_ERROR_INPUT, "%s: %s, at the arrow in '%s%.*s -> %.*s'", c->what,
                   problem, c->at - c->text > SHOWN ? "..." : "", before, c->at - before, SHOWN,
                   c->at);
}
