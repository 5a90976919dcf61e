/* Strings and numbers, the same in every locale. */
#pragma once

#include "base/failure.h"

#include <stdarg.h>

enum { NUMBER_TEXT_SIZE = 32, COMPLEX_TEXT_SIZE = 2 * NUMBER_TEXT_SIZE, MAX_TEXT_SIZE = 16 << 20 };

/* As snprintf in the C locale. */
PRINTF_LIKE(3, 4) size_t format_text(char *out, size_t size, const char *format, ...);
PRINTF_LIKE(3, 0) size_t vformat_text(char *out, size_t size, const char *format, va_list values);
/* The fewest digits that read back as `value`. Returns `out`. */
const char *format_number(double value, char out[NUMBER_TEXT_SIZE]);
/* Likewise, as in 0.5-2i. */
const char *format_complex(double re, double im, char out[COMPLEX_TEXT_SIZE]);

/* The length of the plain decimal number, such as -1.5e-3, that starts `text`; 0 if none does. */
size_t decimal_length(const char *text);
/* The value of the decimal number that starts `text`. */
double decimal_value(const char *text);
/* True if all of `text` is a decimal number that a double can hold. */
bool parse_number(const char *text, double *value);

/* The bytes in the valid UTF-8 character that starts `text`; 0 if there is none. */
size_t utf8_length(const char *text);
/* Replaces what could drive a terminal, and broken UTF-8, with '?'. */
void make_printable(char *text, bool keep_newlines);

/* These ignore the case of ASCII letters. */
int lower_case(char c);
bool same_word(const char *a, const char *b);
bool starts_with(const char *text, const char *start);
bool ends_with(const char *text, const char *ending);
bool contains(const char *text, const char *part);

/* FNV-1a. Chain calls, starting from HASH_START. */
#define HASH_START UINT64_C(0xcbf29ce484222325)
uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size);
uint64_t hash_string(uint64_t hash, const char *string);
