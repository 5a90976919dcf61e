/* Costly results on disk, named by a hash of all that went into them. Trouble here is never an
 * error: the result is just worked out again. */
#pragma once

#include "base/buffer.h"

/* Each kind is bounded in size, and the entries that were used longest ago go first. */
typedef enum { CACHE_OF_DEVICES, CACHE_OF_ORBITS } cache_kind;

/* `has_passed` is whether a program has been checked against the reference. */
bool cache_load(cache_kind kind, uint64_t key, buffer *bytes, bool *has_passed);
void cache_store(cache_kind kind, uint64_t key, const void *bytes, size_t size, bool has_passed);
/* Whether there is such an entry, which may yet prove to be damaged. */
bool cache_has(cache_kind kind, uint64_t key);
bool cache_is_writable(void);
