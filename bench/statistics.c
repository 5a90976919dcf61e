#include "statistics.h"

#include "base/numbers.h"

#include <assert.h>
#include <math.h>

#define TIGHT_ERROR 0.02
#define NOISY_ERROR 0.05

/* An interval knows only the noise within one process. Where its memory lies, and what else the
 * machine is doing all the while, can favour one contender by a few percent more. */
#define MARGIN 1.05

/* The most values that can be dropped from each end, with the median still between the rest. */
static size_t values_to_drop(size_t count) {
    size_t dropped = 0;
    double term = pow(0.5, (double)count), tail = term;
    for (;; dropped++) {
        term *= (double)(count - dropped) / (double)(dropped + 1);
        tail += term;
        if (tail > 0.025)
            return dropped;
    }
}

estimate estimate_median(double *values, size_t count) {
    assert(count > 0 && count <= 1000); /* 2^-count must not underflow. */
    sort_numbers(values, count);
    const double median = (values[(count - 1) / 2] + values[count / 2]) / 2;
    if (count < FEWEST_FOR_INTERVAL)
        return (estimate){median, NAN, NAN};
    const size_t dropped = values_to_drop(count);
    return (estimate){median, values[dropped], values[count - 1 - dropped]};
}

estimate exactly(double value) {
    return (estimate){value, value, value};
}

estimate estimate_ratio(estimate above, estimate below) {
    return (estimate){above.value / below.value, above.low / below.high, above.high / below.low};
}

double relative_error(estimate e) {
    return (e.high - e.low) / 2 / e.value;
}

bool is_tight(estimate e) {
    return relative_error(e) <= TIGHT_ERROR;
}

bool is_noisy(estimate e) {
    return !(relative_error(e) <= NOISY_ERROR);
}

bool is_clearly_below(estimate a, estimate b) {
    return a.high * MARGIN < b.low;
}
