/* A strategy from a file that --kernel names. */
#pragma once

#include "base/buffer.h"
#include "engine/launch/strategy.h"

/* The host's side of any kernel that includes cl/strategy/user.cl. */
extern const strategy_host user_host;

typedef struct {
    char name[64];
    buffer source; /* as the user wrote it */
} kernel_file;

/* Call buffer_free() on its source whether or not this succeeds. */
bool read_kernel_file(kernel_file *file, const char *path, failure *why);

typedef struct {
    strategy strategy;
    buffer text;
} user_strategy;

/* `defines` is as --define has them, or NULL. The strategy borrows the file's name. Call
 * buffer_free() on its text whether or not this succeeds. */
bool make_user_strategy(user_strategy *u, const kernel_file *file, const char *defines,
                        failure *why);
