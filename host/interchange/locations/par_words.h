/* The words of one entry of a Fractint .par file, such as maxiter=150. */
#pragma once

#include "interchange/reading.h"

/* The words that we read. A later one overrides an earlier one. */
typedef enum {
    TYPE,
    FORMULA_NAME,
    CENTER_MAG,
    CORNERS,
    PARAMS,
    MAXITER,
    BAILOUT,
    POTENTIAL,
    BIOMORPH,
    BAILOUTEST,
    INVERT,
    INITORBIT,
    PASSES,
    THREE_D,
    COLORS,
    MAP,
    INSIDE,
    LOGMAP,
    FORMULA_FILE,
    FUNCTION,
    ISMAND,
    OUTSIDE,
    PROXIMITY,
    DECOMP,
    RANGES,
    WORD_COUNT
} word_id;

extern const char *const word_names[WORD_COUNT];

typedef struct {
    reading *reading;
    buffer values[WORD_COUNT];
    const char *at[WORD_COUNT]; /* NULL where a word is absent */
    double version;             /* that `reset` names */
    const char *included;       /* a word such as @other.par/name */
    bool has_reset;
    bool has_label; /* such as `init:`, which begins a part of a formula */
} words;

enum { NEWEST_VERSION = 2004, UNNAMED_VERSION = 1730 };

/* Whether it succeeds or not, the caller must call free_words(). */
bool collect_words(words *w, span body);
void free_words(words *w);

span value_of(const words *w, word_id id);
/* One of a value's parts, which slashes separate. */
span part_of(const words *w, word_id id, size_t index);
/* Leaves `number` as it is if that part is absent. */
bool part_number(const words *w, word_id id, size_t index, double *number);
