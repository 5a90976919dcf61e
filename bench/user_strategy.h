/* A strategy from the file that --kernel names. */
#pragma once

#include "base/buffer.h"
#include "engine/launch/strategy.h"

typedef struct {
    strategy strategy; /* has no name until one has been read */
    char name[64];
    buffer text;
} user_strategy;

/* Call user_strategy_free() whether or not this succeeds. */
bool read_user_strategy(user_strategy *u, const char *path, failure *why);
void user_strategy_free(user_strategy *u);
