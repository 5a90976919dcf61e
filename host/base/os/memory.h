/* How much memory this process can have. */
#pragma once

#include <stdint.h>

/* The machine's memory, or a container's limit if that is less. It reads several files, so it is
 * too slow for a loop. */
uint64_t usable_memory(void);
/* The lowest limit of this process's control groups and their parents, or UINT64_MAX. `root` is put
 * before every path, and is "" outside tests. */
uint64_t control_group_memory(const char *root);
