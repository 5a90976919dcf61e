/* Whether two paths lead to one file, however they are spelt. */
#pragma once

#include <stdbool.h>

/* Whether what is written to `a` and to `b` would land in one file, which need not exist yet. "-"
 * is standard output. A device such as /dev/null keeps nothing, and so does not count. */
bool are_same_file(const char *a, const char *b);
