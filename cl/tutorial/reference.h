#pragma once

#include <stdint.h>

/* The first n at which z_n passes the bailout, or 0 if there is none up to `max_iter`. */
uint32_t reference_count(float cx, float cy, uint32_t max_iter);
