/* What long.cl and host/engine/strategy/long.c share. Saved state has a column for each strip: its
 * orbits, and then one row that marks the strips that are stored. */
typedef struct {
    uint32_t first_turn; /* where to take up the sweep */
    uint32_t turns;      /* in a whole sweep */
    uint32_t turns_now;  /* in this launch */
} long_args;
