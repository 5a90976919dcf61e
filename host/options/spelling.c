#include "options/spelling.h"

#include "base/text.h"

#include <string.h>

#define DIGITS "0123456789"

/* Each of these appends the usual spelling, and returns false if it does not know `text`. */

static bool respell_size(const char *text, buffer *out) {
    static const char *const names[][2] = {
        {"360p", "640x360"},    {"480p", "854x480"},  {"720p", "1280x720"},   {"hd", "1280x720"},
        {"1080p", "1920x1080"}, {"fhd", "1920x1080"}, {"1440p", "2560x1440"}, {"qhd", "2560x1440"},
        {"2160p", "3840x2160"}, {"4k", "3840x2160"},  {"uhd", "3840x2160"},   {"5k", "5120x2880"},
        {"4320p", "7680x4320"}, {"8k", "7680x4320"},  {"16k", "15360x8640"},
    };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (same_word(text, names[i][0])) {
            buffer_printf(out, "%s", names[i][1]);
            return true;
        }
    }
    const size_t width = strspn(text, DIGITS);
    const char *cross = text + width + strspn(text + width, " ");
    if (!*cross || !strchr("xX*", *cross))
        return false;
    buffer_printf(out, "%.*sx%s", (int)width, text, cross + 1 + strspn(cross + 1, " "));
    return true;
}

/* 1,000,000 or 250k. Groups must be whole, so that 1,5 is never taken for 15, nor 1.000 for 1000.
 */
static bool respell_integer(const char *text, buffer *out) {
    const size_t number = decimal_length(text), first = strspn(text, DIGITS);
    if (number && !strpbrk(text, "eE") &&
        (same_word(text + number, "k") || !strcmp(text + number, "M"))) {
        buffer_printf(out, "%.*se%d", (int)number, text, text[number] == 'M' ? 6 : 3);
        return true;
    }
    const char separator = text[first];
    if (!first || first > 3 || *text == '0' || !separator || !strchr(",_ '.", separator))
        return false;
    size_t groups = 0;
    buffer_append(out, text, first);
    for (text += first; *text == separator && strspn(text + 1, DIGITS) == 3; text += 4) {
        buffer_append(out, text + 1, 3);
        groups++;
    }
    return !*text && groups > (separator == '.');
}

static const char *skip_spaces(const char *text) {
    return text + strspn(text, " ");
}

/* Reads a term such as "- 0.5i" into `parts`, the real one first. NULL if there is none. */
static const char *read_term(const char *at, bool needs_sign, buffer parts[2]) {
    const bool has_sign = *at == '+' || *at == '-', is_negative = *at == '-';
    const char *number = skip_spaces(at + has_sign);
    const size_t length = *number == '+' || *number == '-' ? 0 : decimal_length(number);
    const char *unit = skip_spaces(number + length);
    if (length && *unit == '*')
        unit = skip_spaces(unit + 1);
    const bool is_imaginary = *unit && strchr("ijIJ", *unit);
    buffer *part = &parts[is_imaginary];
    if ((needs_sign && !has_sign) || (!length && !is_imaginary) || part->size)
        return NULL;
    buffer_printf(part, "%s%.*s", is_negative ? "-" : "", (int)MAX(length, 1),
                  length ? number : "1");
    return skip_spaces(is_imaginary ? unit + 1 : number + length);
}

/* -0.8+0.156i, or Python's (-0.8+0.156j) and (-0.8, 0.156). */
static bool respell_complex(const char *text, buffer *out) {
    const bool has_brackets = *text == '(' && ends_with(text, ")");
    if (has_brackets && strchr(text, ',')) {
        text = skip_spaces(text + 1);
        buffer_append(out, text, strcspn(text, " )"));
        return !strcmp(skip_spaces(text + out->size), ")");
    }
    const char *end = has_brackets ? ")" : "";
    buffer parts[2] = {{0}, {0}};
    const char *at = read_term(skip_spaces(text + has_brackets), false, parts);
    if (at && strcmp(at, end) != 0)
        at = read_term(at, true, parts);
    const bool is_complex = at && !strcmp(at, end) && parts[1].size;
    buffer_printf(out, "%s,%s", parts[0].size ? parts[0].data : "0", buffer_text(&parts[1]));
    out->lacked_memory |= parts[0].lacked_memory || parts[1].lacked_memory;
    buffer_free(&parts[0]);
    buffer_free(&parts[1]);
    return is_complex;
}

void respell_value(option_id id, buffer *value) {
    const option_kind kind = option_table[id].kind;
    const char *text = buffer_text(value);
    buffer usual = {0};
    bool is_known = false;
    if (kind == KIND_SIZE)
        is_known = respell_size(text, &usual);
    else if (kind == KIND_INTEGER)
        is_known = respell_integer(text, &usual);
    else if (id == OPT_JULIA)
        is_known = respell_complex(text, &usual);
    if (is_known) {
        buffer_truncate(value, 0);
        buffer_append(value, usual.data, usual.size);
    }
    value->lacked_memory |= usual.lacked_memory;
    buffer_free(&usual);
}
