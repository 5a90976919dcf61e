/* What only a whole program may do, and so is not a part of the library. */
#pragma once

#include <stdbool.h>

bool is_error_stream_a_terminal(void);

/* From now on, Ctrl-C or a request to end only makes is_asked_to_stop() true. If the program is
 * still running a moment later, it dies as it would have. A write to a closed pipe, or past the
 * limit on a file's size, fails instead of ending it. */
void catch_stop_requests(void);
bool is_asked_to_stop(void);
/* Dies of the signal that asked, so that a shell's loop stops too. */
void stop_as_asked(void);

/* Replaces this program with the one called `name` in its own folder. `arguments` ends with NULL,
 * and its first is replaced. Returns only on failure. */
void run_sibling(const char *own_name, const char *name, const char **arguments);
