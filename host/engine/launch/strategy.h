/* A strategy as the host sees it: its row in host/engine/strategy/strategy_table.h, and the
 * functions that launch its kernel. */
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
    bool has_spares; /* Its GPU shape keeps a spare orbit for each lane in local memory. */
} strategy_host;

typedef struct strategy {
    const char *name;
    const char *file;
    const strategy_host *host;
    /* For a user's own strategy: */
    const char *text;                             /* its source, in place of `file` */
    uint32_t scratch_per_item, scratch_per_pixel; /* in words */
    bool guesses;                                 /* Some of its counts may be wrong. */
    double timeout; /* the seconds after which a launch is reported as endless, or 0 */
} strategy;

extern const strategy strategies[];
extern const size_t strategy_count;

/* Returns NULL if no strategy has this name, which includes "auto". */
const strategy *find_strategy(const char *name);
