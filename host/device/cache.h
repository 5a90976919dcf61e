/* Built programs on disk, named by a hash of all that went into them. Trouble here is never an
 * error: the program is just built from source. */
#pragma once

#include "base/buffer.h"

/* `has_passed` is whether the binary has been checked against the reference. */
bool cache_load(uint64_t key, buffer *binary, bool *has_passed);
void cache_store(uint64_t key, const void *binary, size_t size, bool has_passed);
