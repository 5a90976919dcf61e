/* What compact.cl and host/engine/strategy/compact.c share. Saved state is two tables, with a
 * column for each vector. The band's cursor counts the survivors that have been packed. */
typedef struct {
    uint32_t first_turn, end_turn; /* the turns that this launch runs */
    uint32_t batches;              /* batches that each strip takes in this pass */
    uint32_t survivors;            /* pixels in this pass */
    uint32_t packed_before;        /* the cursor when this pass began */
    uint32_t source, target;       /* the first rows of the table to read, and of the one to fill */
} compact_args;
