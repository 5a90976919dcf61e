/* A place in a formula's text, for all its parsers. */
#pragma once

#include "base/failure.h"

enum { MAX_NAME_LENGTH = 32 };

typedef struct {
    const char *what; /* for messages, such as "--formula" */
    const char *text, *at;
    uint32_t depth;
    failure *why;
} cursor;

/* Copies `length` bytes in lower case, less those in `dropped`, and adds a NUL. Returns false if
 * `size` is too small. */
bool copy_lower_case(const char *text, size_t length, const char *dropped, char *out, size_t size);

/* Fails past `most` levels. The caller lowers `depth` on its way out. */
bool go_deeper(cursor *c, uint32_t most);
/* Moves past `word`, if that comes next. */
bool takes(cursor *c, const char *word);
/* Of the name that starts `text`, or 0. */
size_t name_length(const char *text);
bool is_name(const char *text, size_t length, const char *name);
/* The length of the number that comes next, which has no sign; or 0. */
size_t number_length(const cursor *c);
/* Fails if a double could not hold that number. */
bool check_number(const cursor *c);

/* Fails, with a message that points at the cursor. */
PRINTF_LIKE(2, 3) void record_mistake(const cursor *c, const char *format, ...);
#define MISTAKE(c, ...) (record_mistake(c, __VA_ARGS__), false)
