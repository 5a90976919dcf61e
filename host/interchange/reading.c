#include "interchange/reading.h"

#include "base/os/file.h"
#include "base/text.h"
#include "interchange/decode.h"

#include <math.h>
#include <string.h>

span span_of(const char *text) {
    return (span){text, strlen(text)};
}

static bool is_blank(char c) {
    return c == ' ' || c == '\n';
}

span trimmed(span s) {
    for (; s.length && is_blank(*s.start); s.length--)
        s.start++;
    while (s.length && is_blank(s.start[s.length - 1]))
        s.length--;
    return s;
}

span take_until(span *rest, const char *separators) {
    span taken = {rest->start, 0};
    while (taken.length < rest->length && !strchr(separators, rest->start[taken.length]))
        taken.length++;
    const size_t used = MIN(taken.length + 1, rest->length);
    if (used)
        *rest = (span){rest->start + used, rest->length - used};
    return taken;
}

span take_word(span *rest) {
    *rest = trimmed(*rest);
    return take_until(rest, " \n");
}

bool take_line(span *rest, span *line) {
    *rest = trimmed(*rest);
    *line = take_until(rest, "\n");
    return line->length;
}

bool span_starts(span s, const char *start) {
    return s.start && s.length >= strlen(start) && starts_with(s.start, start);
}

bool span_is(span s, const char *word) {
    return s.length == strlen(word) && span_starts(s, word);
}

bool span_is_any(span s, const char *const *words) {
    while (*words && !span_is(s, *words))
        words++;
    return *words;
}

bool has_line_starting(const char *text, const char *start) {
    for (span rest = span_of(text), line; take_line(&rest, &line);)
        if (span_starts(line, start))
            return true;
    return false;
}

bool span_number(span s, double *value) {
    if (!s.length || decimal_length(s.start) != s.length)
        return false;
    *value = decimal_value(s.start);
    return isfinite(*value);
}

static void prefix_line(reading *r, const char *at) {
    /* Some readers work on pieces that they have put together, which lie in no line. */
    const uintptr_t offset = (uintptr_t)at - (uintptr_t)r->text;
    size_t line = 1;
    if (!at || offset > strlen(r->text))
        return;
    for (size_t i = 0; i < offset; i++)
        line += r->text[i] == '\n';
    const size_t *joins = (const void *)r->joins.data;
    for (size_t i = 0; i < r->joins.size / sizeof *joins; i++)
        line += joins[i] <= offset;
    prefix_failure(r->why, "line %zu", line);
}

void record_fault_at(reading *r, const char *at, const char *format, ...) {
    char cause[sizeof r->why->message];
    va_list values;
    va_start(values, format);
    vformat_text(cause, sizeof cause, format, values);
    va_end(values);
    /* A message that quotes the one before keeps its status. */
    const bool lacks_memory =
        r->why->status == ESC_ERROR_MEMORY && contains(cause, r->why->message);
    (void)FAIL(r->why, lacks_memory ? ESC_ERROR_MEMORY : ESC_ERROR_INPUT, "%s", cause);
    prefix_line(r, at);
}

void ignore_setting(reading *r, span name) {
    char item[80];
    format_text(item, sizeof item, " %.*s,", SHOWN(name));
    if (r->ignored.size < 400 && !strstr(buffer_text(&r->ignored), item))
        buffer_printf(&r->ignored, "%s", item);
}

bool read_neighbour(const reading *r, span name, const char *extension, buffer *text) {
    buffer path = {0}, bytes = {0}, joins = {0};
    failure ignored;
    const int folder = folder_length(r->path);
    buffer_printf(&path, "%.*s%.*s%s", folder, r->path, SHOWN(name),
                  memchr(name.start, '.', name.length) ? "" : extension);
    /* DOS ignored the case of names, and archives often have them in lower case. */
    const bool is_as_written = path_exists(buffer_text(&path));
    for (size_t i = (size_t)folder; !is_as_written && i < path.size; i++)
        path.data[i] = (char)lower_case(path.data[i]);
    /* A file from someone else may name only its neighbours. */
    const bool is_read = folder_length(buffer_text(&path)) == folder &&
                         read_file(buffer_text(&path), MAX_TEXT_SIZE, &bytes, &ignored) &&
                         decode_text(bytes.data, bytes.size, text, &joins, &ignored);
    buffer_free(&path);
    buffer_free(&bytes);
    buffer_free(&joins);
    return is_read;
}

static bool not_a_number(reading *r, span value, const char *what) {
    return MALFORMED(r, value.start, "%s needs a number, not '%.*s'%s", what, SHOWN(value),
                     memchr(value.start, ',', value.length) ? "; write a point, not a decimal comma"
                                                            : "");
}

bool read_number(reading *r, span value, const char *what, double *number) {
    return !value.start || span_number(trimmed(value), number) || not_a_number(r, value, what);
}

bool take_numbers(reading *r, span *rest, const char *separators, size_t count, double least,
                  double most, double *numbers) {
    for (size_t i = 0; i < count; i++) {
        *rest = trimmed(*rest);
        const span word = trimmed(take_until(rest, separators));
        if (!span_number(word, &numbers[i]) || numbers[i] < least || numbers[i] > most)
            return MALFORMED(r, word.start, "expected a number from %g to %g, but found '%.*s'",
                             least, most, SHOWN(word));
    }
    return true;
}

bool set_found(reading *r, const char *at, option_id id, const char *format, ...) {
    buffer value = {0};
    va_list values;
    va_start(values, format);
    buffer_vprintf(&value, format, values);
    va_end(values);
    bool ok = buffer_is_whole(&value, r->why);
    ok = ok && option_set(r->found, id, value.data, FROM_FILE, r->why);
    r->is_given[id] |= at != NULL;
    if (!ok)
        prefix_line(r, at);
    buffer_free(&value);
    return ok;
}

bool set_number(reading *r, const char *at, option_id id, double value) {
    char text[NUMBER_TEXT_SIZE];
    return set_found(r, at, id, "%s", format_number(value, text));
}

bool set_decimal(reading *r, const char *at, option_id id, const mpfr_t value, size_t digits) {
    buffer text = {0};
    write_decimal(&text, value, digits);
    const bool ok = set_found(r, at, id, "%s", buffer_text(&text));
    buffer_free(&text);
    return ok;
}

bool set_inside(reading *r, rgb color) {
    const rgb8 bytes = to_rgb8(color);
    return set_found(r, NULL, OPT_INSIDE, "#%02x%02x%02x", bytes.r, bytes.g, bytes.b);
}

static bool is_decimal(reading *r, span value, const char *what) {
    return (value.length && decimal_length(value.start) == value.length) ||
           not_a_number(r, value, what);
}

bool set_from(reading *r, option_id id, span value, const char *what, const char *fallback) {
    const char *at = value.start;
    value = at ? trimmed(value) : span_of(fallback);
    TRY(is_decimal(r, value, what));
    return set_found(r, at ? value.start : NULL, id, "%.*s", WHOLE(value));
}

bool set_radius_from(reading *r, unsigned long numerator, span value, const char *what) {
    r->is_given[OPT_RADIUS] |= value.start != NULL;
    value = value.start ? trimmed(value) : span_of("1");
    TRY(is_decimal(r, value, what));
    buffer radius = {0};
    write_quotient(&radius, numerator, value.start);
    const bool ok =
        option_set(r->found, OPT_RADIUS, buffer_text(&radius), FROM_FILE, r->why) ||
        MALFORMED(r, value.start, "%s needs a number above 0, not '%.*s'", what, SHOWN(value));
    buffer_free(&radius);
    return ok;
}

bool set_radius_to_fit(reading *r, const char *at, const mpfr_t across, const mpfr_t down) {
    uint32_t width = 0, height = 0;
    option_size(option_is_set(r->user, OPT_SIZE) ? r->user : r->found, &width, &height);
    MPFR_DECL_INIT(radius, 160);
    mpfr_mul_ui(radius, across, height, MPFR_RNDN);
    mpfr_div_ui(radius, radius, width, MPFR_RNDN);
    mpfr_max(radius, radius, down, MPFR_RNDN);
    mpfr_div_2ui(radius, radius, 1, MPFR_RNDN);
    return set_decimal(r, at, OPT_RADIUS, radius, 36);
}

bool set_palette(reading *r, palette *colors) {
    buffer list = {0};
    write_color_list(colors, &list);
    bool ok = buffer_is_whole(&colors->stops, r->why);
    ok = ok && buffer_is_whole(&list, r->why);
    ok = ok && set_found(r, NULL, OPT_PALETTE, "%s", list.data);
    buffer_free(&list);
    palette_free(colors);
    return ok;
}

bool set_expression(reading *r, const char *at, const char *expression) {
    formula f;
    const bool is_folded = parse_folded_power(expression, &f);
    const char *name = is_folded && formula_degree(&f) <= MAX_POWER ? formula_name(&f) : NULL;
    TRY(set_found(r, at, OPT_FORMULA, "%s", name ? name : expression));
    return set_found(r, at, OPT_POWER, "%u", name ? formula_degree(&f) : 2);
}
