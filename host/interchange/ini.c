#include "interchange/ini.h"

bool take_ini_line(span *rest, ini_line *line) {
    for (span whole; take_line(rest, &whole);) {
        span text = trimmed(take_until(&whole, "#"));
        if (!text.length || *text.start == ';')
            continue;
        if (*text.start == '[') {
            take_until(&text, "[");
            line->section = trimmed(take_until(&text, "]"));
            continue;
        }
        const size_t length = text.length;
        const span key = take_until(&text, "=");
        line->key = trimmed(key);
        line->value = key.length < length ? trimmed(text) : (span){0};
        return true;
    }
    return false;
}

span ini_value(const char *text, const char *section, const char *key) {
    span found = {0}, rest = span_of(text);
    for (ini_line line = {0}; take_ini_line(&rest, &line);)
        if (line.value.start && span_is(line.key, key) &&
            (*section ? span_is(line.section, section) : !line.section.length))
            found = line.value;
    return found;
}
