/* Small numerical helpers. */
#pragma once

#include <stddef.h>

/* Sorts into rising order. No value may be NaN. */
void sort_numbers(double *values, size_t count);
