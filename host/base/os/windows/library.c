#include "base/os/library.h"

#include "base/os/windows/wide.h"

void *open_library(const char *name, bool is_linked) {
    (void)is_linked;
    /* Neither the current folder nor the PATH, where anybody's file could pass for it. */
    return LoadLibraryExA(name, NULL, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
}

any_function *find_function(void *library, const char *name) {
    return (any_function *)GetProcAddress(library, name);
}

any_function *find_linked_function(void *library, const char *name) {
    return library ? find_function(library, name) : NULL;
}
