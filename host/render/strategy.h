/* The table of strategies: which pixel a lane works on. A new one is a row here and a file in cl/,
 * and it needs a host loop only if none of these fits. */
#pragma once

#include "base/failure.h"

typedef struct engine engine;

typedef struct {
    const char *name;
    const char *file;
    /* Launches until the engine's band is finished. */
    bool (*run_band)(engine *e, failure *why);
    /* How many tables it keeps of every pixel's state. With none, it saves only its work-items. */
    uint32_t pixel_tables;
} strategy;

extern const strategy strategies[];
extern const size_t strategy_count;

/* NULL for any other name, "auto" among them. */
const strategy *find_strategy(const char *name);
