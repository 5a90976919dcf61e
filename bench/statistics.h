/* What a set of timed runs shows, and how surely. Nothing here assumes a distribution: times have a
 * long tail, as other work only ever adds to them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* With fewer runs, not even the range from the least to the greatest contains the median 19 times
 * in 20. */
enum { FEWEST_FOR_INTERVAL = 6 };

/* A value and its 95% confidence interval. The ends are NaN where there is no interval. */
typedef struct {
    double value, low, high;
} estimate;

/* Sorts `values`. The ends are order statistics, as in the sign test. */
estimate estimate_median(double *values, size_t count);
estimate exactly(double value);
/* The result's interval runs between the quotients of the ends, so it errs on the wide side. */
estimate estimate_ratio(estimate above, estimate below);

/* Half the interval's width, over the value. */
double relative_error(estimate e);
bool is_tight(estimate e);
bool is_noisy(estimate e);
/* Whether a's interval lies wholly below b's, with a margin for what differs from one process to
 * the next. */
bool is_clearly_below(estimate a, estimate b);
