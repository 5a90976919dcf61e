#include "fractal/decimal.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

void read_decimal(mpfr_t value, const char *text) {
    /* MPFR takes the locale's decimal mark too, so it must not see the comma of a list. */
    const size_t length = decimal_length(text);
    char *alone = calloc(length + 1, 1);
    if (alone)
        memcpy(alone, text, length);
    mpfr_strtofr(value, alone ? alone : text, NULL, 10, MPFR_RNDN);
    free(alone);
}

mpfr_prec_t decimal_bits(const char *text) {
    return (mpfr_prec_t)(MIN(decimal_length(text), MAX_DIGITS) * 10 / 3 + 192);
}

void write_decimal(buffer *out, const mpfr_t value, size_t digits) {
    if (!mpfr_regular_p(value)) {
        buffer_printf(out, mpfr_zero_p(value) ? "0" : "inf");
        return;
    }
    mpfr_exp_t point = 0; /* value = 0.DIGITS * 10^point */
    char *signed_digits = mpfr_get_str(NULL, &point, 10, MAX(digits, 2), value, MPFR_RNDN);
    char *text = signed_digits + (*signed_digits == '-');
    long length = (long)strlen(text);
    while (text[length - 1] == '0')
        text[--length] = '\0';
    buffer_append(out, "-", (size_t)(text - signed_digits));
    if (point > 0 && point < length)
        buffer_printf(out, "%.*s.%s", (int)point, text, text + point);
    else if (point >= length && point <= 6)
        buffer_printf(out, "%s%.*s", text, (int)(point - length), "000000");
    else if (point <= 0 && point > -4)
        buffer_printf(out, "0.%.*s%s", (int)-point, "000", text);
    else
        buffer_printf(out, "%c%s%se%ld", *text, length > 1 ? "." : "", text + 1, (long)point - 1);
    mpfr_free_str(signed_digits);
}

/* The digits of a decimal number from its first non-zero one to its last. */
static size_t significant_digits(const char *text) {
    size_t seen = 0, significant = 0;
    for (text += strspn(text, "+-0."); (*text >= '0' && *text <= '9') || *text == '.'; text++) {
        seen += *text != '.';
        significant = *text > '0' ? seen : significant;
    }
    return significant;
}

void write_quotient(buffer *out, unsigned long numerator, const char *text) {
    mpfr_t quotient, back, given;
    mpfr_inits2(2 * decimal_bits(text), quotient, back, given, (mpfr_ptr)NULL);
    read_decimal(given, text);
    mpfr_ui_div(quotient, numerator, given, MPFR_RNDN);
    /* A quotient that does not end gets ten digits more than it was given. If `text` is itself such
     * a quotient, this finds the short number that it came from, so a round trip loses nothing. */
    const size_t digits = MIN(significant_digits(text), MAX_DIGITS), start = out->size;
    bool is_original = false;
    if (digits >= 24) {
        buffer again = {0}, plain = {0};
        write_decimal(out, quotient, digits - 4);
        read_decimal(back, buffer_text(out) + MIN(start, out->size));
        mpfr_ui_div(back, numerator, back, MPFR_RNDN);
        write_decimal(&again, back, digits);
        write_decimal(&plain, given, digits);
        is_original = !strcmp(buffer_text(&again), buffer_text(&plain));
        buffer_free(&again);
        buffer_free(&plain);
    }
    if (!is_original) {
        buffer_truncate(out, start);
        write_decimal(out, quotient, MAX(digits, 20) + 10);
    }
    mpfr_clears(quotient, back, given, (mpfr_ptr)NULL);
}

void add_scaled(mpfr_t sum, const mpfr_t value, double offset, long exponent) {
    MPFR_DECL_INIT(step, 64);
    mpfr_set_d(step, offset, MPFR_RNDN);
    mpfr_mul_2si(step, step, exponent, MPFR_RNDN);
    mpfr_add(sum, value, step, MPFR_RNDN);
}
