/* What replenish.cl and host/engine/strategy/replenish.c share. Saved state has a column for each
 * work-item, with room for two strips, one row for each vector of a strip, and WORKER_ROWS more
 * rows. */
#define WORKER_ROWS 24

typedef struct {
    uint32_t run;           /* strips that a work-item, or a whole warp, takes at once */
    uint32_t longest_round; /* the most steps between two checks of the budget */
    /* For the CPU shape: */
    uint32_t least_batch, most_batch; /* the range within which the kernel may adapt the batch */
    uint32_t has_head_start;          /* set only if all pixels start at the same iteration */
    /* For the GPU shape: */
    uint32_t refill_cost; /* the cost, in steps, of the work between two rounds */
    uint32_t busy_before; /* counters.busy when this launch began */
} replenish_args;
