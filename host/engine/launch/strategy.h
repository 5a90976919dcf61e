/* The rows of host/engine/strategy/strategy_table.h, and the host's side of each. */
#pragma once

#include "base/failure.h"

typedef struct kernel_stage kernel_stage;

/* The size of the state that a kernel saves between launches, in vectors. */
typedef struct {
    uint32_t rows, columns;
} saved_table;

typedef struct {
    /* Launches until the stage's band is finished. */
    bool (*run_band)(kernel_stage *s, failure *why);
    saved_table (*saves)(const kernel_stage *s, uint32_t strips);
    size_t args_size; /* of the kernel's STRATEGY_ARGS */
    bool saves_every_pixel;
    uint32_t local_orbits; /* that the GPU shape keeps in local memory for each lane */
} strategy_host;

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
