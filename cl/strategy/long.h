/* What long.cl and host/engine/strategy/long.c share. Saved state has a column for each strip: its
 * orbits, and then one row that marks the strips that are stored. */
typedef struct {
    uint32_t first_turn; /* the turn of the pass at which this launch starts */
    uint32_t turns;      /* turns in a whole pass */
    uint32_t turns_now;  /* turns in this launch */
} long_args;
