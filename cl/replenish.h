/* What replenish.cl and host/render/replenish.c share. Saved state has room for two strips for each
 * work-item, and this many rows more. */
#define WORKER_ROWS 24

typedef struct {
    uint32_t least_batch, most_batch; /* that the CPU shape may change the batch to */
    uint32_t run;                     /* pixels that a work-item takes from the cursor at once */
} replenish_args;
