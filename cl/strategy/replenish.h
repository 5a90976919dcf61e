/* What replenish.cl and host/engine/strategy/replenish.c share. Saved state has room for two strips
 * for each work-item, a row for each of its vectors, and this many rows more. */
#define WORKER_ROWS 24

typedef struct {
    uint32_t run;           /* pixels that are taken from the cursor at once */
    uint32_t longest_round; /* the most steps between two looks at the budget */
    /* For the CPU shape: */
    uint32_t least_batch, most_batch; /* that it may change the batch to */
    uint32_t has_head_start;          /* only where all pixels start at the same iteration */
    /* For the GPU shape: */
    uint32_t refill_cost; /* of the work between two rounds, in steps */
} replenish_args;
