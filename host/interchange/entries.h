/* Files of entries `name { words }`, as Fractint's .par and Ultra Fractal's .ugr are. */
#pragma once

#include "interchange/reading.h"

typedef struct {
    span name;
    span body; /* between the braces */
} entry;

/* Takes the next entry from `rest`. At the end, its name is absent. */
bool take_entry(reading *r, span *rest, entry *e);

/* Takes the next `key=value` or bare word from a body, past any comments. It is copied to `word`,
 * with continued lines joined. Returns where it starts in the text, or NULL at the end. */
const char *take_entry_word(span *body, buffer *word);

enum { MOST_LISTED_ENTRIES = 1000 };

/* Lists the names of `count` entries, and fails because none of them was chosen. */
bool refuse_choice(reading *r, const char *option, const buffer *names, size_t count);

/* Finds the entry that was asked for. If none was, it takes the only one, or the first if
 * `takes_first`. On failure it lists them. */
bool choose_entry(reading *r, const char *option, bool takes_first, entry *chosen);
