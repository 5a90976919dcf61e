/* For RTLD_DEFAULT. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)

#include "base/os/library.h"

#include <dlfcn.h>
#include <string.h>

void *open_library(const char *name, bool is_linked) {
    /* A preloaded tool looks among the global libraries for the functions that it wraps. */
    return dlopen(name, RTLD_NOW | (is_linked ? RTLD_GLOBAL : RTLD_LOCAL));
}

any_function *find_function(void *library, const char *name) {
    /* ISO C has no conversion from a pointer to data. */
    const void *address = dlsym(library, name);
    any_function *function = NULL;
    memcpy(&function, &address, sizeof function);
    return function;
}

any_function *find_linked_function(void *library, const char *name) {
    any_function *first = find_function(RTLD_DEFAULT, name);
    return first || !library ? first : find_function(library, name);
}
