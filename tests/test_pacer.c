/* The pacer, on a modelled device whose launches wait in various ways. */
#include "support.h"

#include "engine/launch/pacer.h"

#include <math.h>

#define TARGET 0.015
#define STEP_SECONDS 1e-7
#define OVERHEAD 2e-5

static double run_launch(pacer *p, double wait, bool clock_sees_wait) {
    const double work = p->budget * STEP_SECONDS;
    const double wall = OVERHEAD + work + wait;
    pacer_learn(p, (launch_timing){p->budget, wall, clock_sees_wait ? wall : work, 2, 2});
    return work;
}

static void it_settles_on_its_target(void **state) {
    pacer p = pacer_start(TARGET, OVERHEAD, 10, 1U << 30);
    for (int launch = 0; launch < 8; launch++)
        run_launch(&p, 0, false);
    assert_in_range(p.budget, 149000, 151000);
    pacer_learn(&p, (launch_timing){p.budget, 3e-5, 1e-5, 0, 2}); /* out of work */
    assert_in_range(p.budget, 149000, 151000);
    pacer_learn(&p, (launch_timing){p.budget, 0.0015, 0.0015, 1, 100}); /* nearly idle, so faster */
    assert_in_range(p.budget, 1490000, 1510000);
    pacer_new_band(&p);
    assert_in_range(p.budget, 149000, 151000);
}

static void it_outgrows_a_slow_drivers_overhead(void **state) {
    pacer p = pacer_start(TARGET, 0.05, 10, 1U << 30);
    for (int launch = 0; launch < 14; launch++)
        run_launch(&p, 0.05, true);
    assert_in_range(p.budget, 990000, 1010000);
}

static void a_long_launch_shortens_the_next_band(void **state) {
    pacer p = pacer_start(TARGET, OVERHEAD, 1500000, 1U << 30);
    run_launch(&p, 0, false);
    pacer_new_band(&p);
    assert_in_range(p.budget, 149000, 151000);
}

static void a_slow_clock_cannot_lead_to_a_watchdog_reset(void **state) {
    pacer p = pacer_start(TARGET, OVERHEAD, 10, 1U << 30);
    for (int launch = 0; launch < 100; launch++) {
        const double work = p.budget * STEP_SECONDS;
        assert_true(work < 1.5);
        pacer_learn(&p, (launch_timing){p.budget, work, work / 42, 2, 2});
    }
}

/* Waits start at any launch, and then stay, or come and go, or strike at random. */
static void no_wait_makes_it_collapse(void **state) {
    static const double waits[] = {0.002, 0.01, 0.016, 0.02, 0.05, 0.2};
    uint64_t seed = 1;
    for (int trial = 0; trial < 2000; trial++) {
        const double wait = waits[random_below(&seed, COUNT_OF(waits))];
        const uint32_t first = random_below(&seed, 12), spell = 1U << random_below(&seed, 12);
        const bool clock_sees_wait = random_below(&seed, 2), is_random = !random_below(&seed, 4);
        pacer p = pacer_start(TARGET, OVERHEAD, 2000, 1U << 30);
        double work = 0, waiting = 0, longest = 0;
        for (uint32_t launch = 0; work < 10 && waiting < 100; launch++) {
            const bool is_due =
                is_random ? random_below(&seed, 2) : (launch - first) / spell % 2 == 0;
            const double now = launch >= first && is_due ? wait : 0;
            const double done = run_launch(&p, now, clock_sees_wait);
            work += done;
            waiting += now;
            longest = fmax(longest, done);
        }
        if (work + waiting > 4 * work || longest > 4 * fmax(TARGET, wait))
            FAIL_TEST("waits of %g s from launch %u, spell %u, seen %d, random %d: %.1f s of work "
                      "took %.1f s, and up to %.3f s a launch",
                      wait, first, spell, clock_sees_wait, is_random, work, work + waiting,
                      longest);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_settles_on_its_target),
        cmocka_unit_test(it_outgrows_a_slow_drivers_overhead),
        cmocka_unit_test(a_long_launch_shortens_the_next_band),
        cmocka_unit_test(a_slow_clock_cannot_lead_to_a_watchdog_reset),
        cmocka_unit_test(no_wait_makes_it_collapse),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
