/* The benchmark's intervals. */
#include "statistics.h"
#include "support.h"

#include <math.h>

/* The ranks are those of the sign test's tables, at 95%. */
static void ends_are_the_tabled_ranks(void **state) {
    (void)state;
    static const size_t ranks[][2] = {{6, 1}, {8, 1}, {9, 2}, {12, 3}, {15, 4}, {20, 6}, {100, 40}};
    double values[100];
    for (size_t i = 0; i < COUNT_OF(ranks); i++) {
        const size_t count = ranks[i][0];
        for (size_t k = 0; k < count; k++)
            values[k] = (double)(count - k);
        const estimate e = estimate_median(values, count);
        assert_int_equal(e.low, ranks[i][1]);
        assert_int_equal(e.high, count + 1 - ranks[i][1]);
    }
    assert_true(isnan(estimate_median(values, 5).low));
}

static void only_parted_intervals_differ(void **state) {
    (void)state;
    const estimate slow = {2, 1.5, 2.5}, unknown = {9, NAN, NAN};
    assert_true(is_clearly_below((estimate){1, 0.9, 1.4}, slow));
    assert_false(is_clearly_below((estimate){1, 0.9, 1.49}, slow));
    assert_false(is_clearly_below(slow, unknown));
    assert_true(is_noisy(unknown) && is_noisy(slow) && !is_tight(unknown));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ends_are_the_tabled_ranks),
        cmocka_unit_test(only_parted_intervals_differ),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
