/* What follows a user's own strategy, which may have defined LOCAL_WORDS. */

#ifdef LOCAL_WORDS
typedef struct __attribute__((aligned(16))) {
    uint words[RESERVED_LOCAL_WORDS + (LOCAL_WORDS)];
} user_group_memory;
#define GROUP_MEMORY user_group_memory
#endif

#include "runtime/entry.cl"
