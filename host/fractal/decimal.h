/* Decimal text of any length, to and from MPFR. */
#pragma once

#include "base/buffer.h"

#include <stdio.h> /* before mpfr.h, which looks for it */

#include <mpfr.h>

enum { MAX_DIGITS = 1000000 };

/* Reads the decimal number that starts `text`, at the precision that `value` has. */
void read_decimal(mpfr_t value, const char *text);
/* Enough bits that every digit of the decimal number at `text` survives. */
mpfr_prec_t decimal_bits(const char *text);
/* Appends `value` to `digits` significant digits, without trailing zeros. */
void write_decimal(buffer *out, const mpfr_t value, size_t digits);
/* sum = value + offset * 2^exponent */
void add_scaled(mpfr_t sum, const mpfr_t value, double offset, long exponent);
/* Appends numerator / text, as in radius = 2 / zoom and back. */
void write_quotient(buffer *out, unsigned long numerator, const char *text);
