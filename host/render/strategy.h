/* The rows of host/tables/strategies.h. */
#pragma once

#include "base/failure.h"

typedef struct engine engine;

/* The size of the state that a kernel saves between launches, in vectors. */
typedef struct {
    uint32_t rows, columns;
} saved_table;

typedef struct {
    /* Launches until the engine's band is finished. */
    bool (*run_band)(engine *e, failure *why);
    saved_table (*saves)(const engine *e, uint32_t strips);
    bool saves_every_pixel;
} host_loop;

typedef struct {
    const char *name;
    const char *file;
    const host_loop *loop;
} strategy;

extern const strategy strategies[];
extern const size_t strategy_count;

/* NULL for any other name, "auto" among them. */
const strategy *find_strategy(const char *name);
