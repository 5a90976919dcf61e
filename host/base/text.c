#include "base/text.h"

#include "base/os/c_locale.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

size_t vformat_text(char *out, size_t size, const char *format, va_list values) {
    os_locale previous = enter_c_locale();
    const int length = vsnprintf(out, size, format, values);
    leave_c_locale(previous);
    return (size_t)MAX(length, 0);
}

size_t format_text(char *out, size_t size, const char *format, ...) {
    va_list values;
    va_start(values, format);
    const size_t length = vformat_text(out, size, format, values);
    va_end(values);
    return length;
}

const char *format_number(double value, char out[NUMBER_TEXT_SIZE]) {
    for (int digits = 15; digits <= 17; digits++) {
        format_text(out, NUMBER_TEXT_SIZE, "%.*g", digits, value);
        if (decimal_value(out) == value)
            break;
    }
    return out;
}

const char *format_complex(double re, double im, char out[COMPLEX_TEXT_SIZE]) {
    char real[NUMBER_TEXT_SIZE], imaginary[NUMBER_TEXT_SIZE];
    format_text(out, COMPLEX_TEXT_SIZE, "%s%s%si", format_number(re, real), signbit(im) ? "" : "+",
                format_number(im, imaginary));
    return out;
}

static size_t count_digits(const char *text) {
    return strspn(text, "0123456789");
}

static size_t sign_length(const char *text) {
    return *text == '-' || *text == '+';
}

size_t decimal_length(const char *text) {
    size_t at = sign_length(text);
    size_t digits = count_digits(text + at);
    at += digits;
    if (text[at] == '.') {
        const size_t fraction = count_digits(text + at + 1);
        digits += fraction;
        at += 1 + fraction;
    }
    if (!digits)
        return 0;
    if (text[at] == 'e' || text[at] == 'E') {
        const size_t exponent = at + 1 + sign_length(text + at + 1);
        if (count_digits(text + exponent))
            at = exponent + count_digits(text + exponent);
    }
    return at;
}

double decimal_value(const char *text) {
    os_locale previous = enter_c_locale();
    const double value = strtod(text, NULL);
    leave_c_locale(previous);
    return value;
}

bool parse_number(const char *text, double *value) {
    const size_t length = decimal_length(text);
    if (!length || text[length])
        return false;
    *value = decimal_value(text);
    return isfinite(*value);
}

size_t utf8_length(const char *text) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
        return 0;
    const size_t length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    uint32_t code = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    const bool is_surrogate = code >= 0xd800 && code < 0xe000;
    return code >= least[length] && code <= 0x10ffff && !is_surrogate ? length : 0;
}

void make_printable(char *text, bool keep_newlines) {
    while (*text) {
        const uint8_t first = (uint8_t)text[0];
        const size_t length = utf8_length(text);
        const bool is_control = (first < 0x20 && !(keep_newlines && first == '\n')) ||
                                first == 0x7f || (first == 0xc2 && (uint8_t)text[1] < 0xa0);
        if (length && !is_control)
            text += length;
        else
            *text++ = '?';
    }
}

int lower_case(char c) {
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool starts_with(const char *text, const char *start) {
    for (; *start; text++, start++)
        if (lower_case(*text) != lower_case(*start))
            return false;
    return true;
}

bool same_word(const char *a, const char *b) {
    return starts_with(a, b) && !a[strlen(b)];
}

bool ends_with(const char *text, const char *ending) {
    return strlen(text) >= strlen(ending) &&
           same_word(text + strlen(text) - strlen(ending), ending);
}

bool contains(const char *text, const char *part) {
    for (; *text; text++)
        if (starts_with(text, part))
            return true;
    return !*part;
}

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * UINT64_C(0x100000001b3);
    return hash;
}

uint64_t hash_string(uint64_t hash, const char *string) {
    return hash_bytes(hash, string, strlen(string) + 1);
}
