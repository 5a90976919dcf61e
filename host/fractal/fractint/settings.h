/* The text of --fractint: those words of a .par file that a formula's instructions depend on, such
 * as "function=sin/recip outside=tdis logmap=120". */
#pragma once

#include "base/buffer.h"

/* There is a blank on both sides of each. */
#define FRACTINT_KEYS                                                                           \
    " reset function ismand invert inside outside proximity decomp biomorph bailout potential " \
    "logmap ranges lag "

enum { FUNCTION_SLOTS = 4, MAX_FRACTINT_RANGES = 256 };

/* In the order of the names in settings.c. */
typedef enum {
    INSIDE_NUMBER,
    INSIDE_MAXITER,
    INSIDE_ZMAG,
    INSIDE_BOF60,
    INSIDE_BOF61,
    INSIDE_EPSILONCROSS,
    INSIDE_FMOD,
    INSIDE_ATAN
} inside_rule;
typedef enum {
    OUTSIDE_NUMBER,
    OUTSIDE_ITER,
    OUTSIDE_REAL,
    OUTSIDE_IMAG,
    OUTSIDE_MULT,
    OUTSIDE_SUMM,
    OUTSIDE_ATAN,
    OUTSIDE_FMOD,
    OUTSIDE_TDIS
} outside_rule;

typedef struct {
    double reset; /* the version of Fractint that the file is for */
    char functions[FUNCTION_SLOTS][8];
    bool is_mandelbrot;
    double inversion[3]; /* its radius, or 0, and its centre */
    inside_rule inside;
    outside_rule outside;
    double outside_index;
    double proximity, decomp, biomorph, bailout, potential[3], logmap;
    double ranges[MAX_FRACTINT_RANGES];
    size_t range_count;
    double lag; /* of Fractint's count behind ours, where the formula is in our notation */
} fractint_settings;

/* `text` may be NULL. */
bool read_fractint_settings(const char *text, fractint_settings *out, failure *why);
/* Whether the palette's entry depends on more than the count. */
bool needs_index(const fractint_settings *s);
/* Whether `text`, which may be NULL, has a word that changes only the colours. */
bool has_coloring_word(const char *text);
/* Appends the words of `given`, and those of `others` whose keys it lacks. */
void merge_fractint_words(const char *given, const char *others, buffer *out);
