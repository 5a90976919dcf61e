/* What only a whole program may do, and so is not a part of the library. */
#pragma once

#include <stdbool.h>

/* Makes the standard streams carry bytes as they are, and a console show UTF-8. Returns the
 * arguments in UTF-8, ending with NULL, and sets `count`. */
char **begin_program(int *count, char **arguments);
bool is_error_stream_a_terminal(void);

/* From now on, Ctrl-C or a request to end only makes is_asked_to_stop() true. If the program is
 * still running a moment later, it dies as it would have. A write to a closed pipe, or past the
 * limit on a file's size, fails instead of ending it. */
void catch_stop_requests(void);
bool is_asked_to_stop(void);
/* Dies of the signal that asked, so that a shell's loop stops too. */
void stop_as_asked(void);

enum { PROGRAM_PATH_SIZE = 4096 };
/* The path of the program called `name` in this one's folder. If that folder is not known, it is
 * just the name. */
void find_sibling(const char *name, char path[PROGRAM_PATH_SIZE]);
/* Replaces this program with the one called `name` in its own folder. `arguments` ends with NULL,
 * and its first is replaced. Returns only on failure. */
void run_sibling(const char *name, const char **arguments);
