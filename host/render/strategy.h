/* The rows of host/tables/strategies.h, and the host's side of each. */
#pragma once

#include "base/failure.h"
#include "tables/strategies.h"

typedef struct renderer renderer;

/* The size of the state that a kernel saves between launches, in vectors. */
typedef struct {
    uint32_t rows, columns;
} saved_table;

typedef struct {
    /* Launches until the renderer's band is finished. */
    bool (*run_band)(renderer *r, failure *why);
    saved_table (*saves)(const renderer *r, uint32_t strips);
    size_t args_size; /* of the kernel's STRATEGY_ARGS */
    bool saves_every_pixel;
    uint32_t local_orbits; /* that the GPU shape keeps in local memory for each lane */
} strategy_host;

#define AS_DECLARATION(name, file, host) extern const strategy_host host;
STRATEGIES(AS_DECLARATION)
#undef AS_DECLARATION

typedef struct strategy {
    const char *name;
    const char *file;
    const strategy_host *host;
    const char *text; /* instead of a file, for a user's own */
} strategy;

extern const strategy strategies[];
extern const size_t strategy_count;

/* NULL for any other name, "auto" among them. */
const strategy *find_strategy(const char *name);
