/* Which of our counts share each entry of Fractint's colour table. */
#pragma once

#include "interchange/reading.h"

typedef struct {
    double logmap;  /* as in the file: 0 for none, -1 for the old map, below that square roots */
    double version; /* of the Fractint that wrote it, as in 1920 */
    uint32_t max_iter;
    uint32_t lag; /* how far Fractint's counts are behind ours, though they never go below 1 */
} fractint_counts;

/* Sets --ranges, unless each count has its own entry. */
bool set_fractint_ranges(reading *r, const fractint_counts *counts);
