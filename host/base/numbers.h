/* Small numerical helpers. */
#pragma once

#include <stddef.h>

/* Rising. None may be NaN. */
void sort_numbers(double *values, size_t count);
