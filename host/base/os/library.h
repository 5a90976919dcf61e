/* Shared libraries that are opened while the program runs, and never closed. */
#pragma once

#include <stdbool.h>

typedef void any_function(void);

/* `name` is a system library's. Returns NULL if there is none. With `is_linked`, it takes the place
 * of one that the program would have been linked to. */
void *open_library(const char *name, bool is_linked);
any_function *find_function(void *library, const char *name);
/* As the linker would find it, had the program been linked to `library`: a tool that was preloaded
 * to stand in for that, such as Oclgrind, comes first. `library` may be NULL. */
any_function *find_linked_function(void *library, const char *name);
