/* A folder whose files are dropped, when it is full, in the order of their last use. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* A file's time is that of its last use. */
void mark_as_used(const char *path);
/* The unit of `used` is the system's own. */
typedef void file_visitor(void *user, const char *name, int64_t used, uint64_t size);
void list_folder(const char *path, file_visitor *visit, void *user);
/* Removes files until the rest take at most `most` bytes. It counts and removes only those whose
 * names `is_ours` accepts, which must be under 32 bytes long. */
void trim_folder(const char *path, bool (*is_ours)(const char *name), uint64_t most);
