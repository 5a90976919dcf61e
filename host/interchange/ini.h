/* Lines of `key = value`, which may be under [section] headers. */
#pragma once

#include "interchange/reading.h"

typedef struct {
    span section; /* empty before the first header */
    span key;
    span value; /* absent if the line has no = */
} ini_line;

/* Takes the next line that is no header or comment. Start with a zeroed `line`, and keep it from
 * call to call, as it holds the section. False at the end. */
bool take_ini_line(span *rest, ini_line *line);
/* The last value of a key, or an absent one. */
span ini_value(const char *text, const char *section, const char *key);
