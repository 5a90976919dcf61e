/* The scheduler, with workers that fail on cue. */
#include "support.h"

#include "base/os/system.h"
#include "jobs/schedule/scheduler.h"

#include <stdatomic.h>

enum { TILES = 40 };

static atomic_bool has_failed;

static bool make_number(void *user, size_t tile, buffer *out, tally *notes, failure *cause) {
    while (!has_failed) /* so that the failing worker is sure to get a tile */
        sleep_seconds(1e-4);
    notes->counts[0]++;
    buffer_append(out, &tile, sizeof tile);
    return true;
}

static bool break_down(void *status, size_t tile, buffer *out, tally *notes, failure *cause) {
    buffer_printf(out, "half a tile");
    notes->counts[0]++;
    has_failed = true;
    return FAIL(cause, *(const esc_status *)status, "it broke");
}

static bool take_in_order(void *user, size_t tile, const buffer *bytes, failure *cause) {
    size_t *taken = user;
    assert_int_equal(bytes->size, sizeof tile);
    assert_memory_equal(bytes->data, taken, sizeof tile);
    ++*taken;
    return true;
}

/* Returns how many tiles arrived, or 0 if the job failed. */
static size_t run_job(esc_status status, size_t worker_count) {
    const worker workers[] = {{break_down, &status, "bad"}, {make_number, NULL, "good"}};
    reporter watcher = {.lock = MUTEX_INITIALIZER};
    size_t taken = 0;
    job_outcome ended;
    has_failed = false;
    const tile_job job = {TILES, 1, workers, worker_count, take_in_order, &taken, &watcher};
    const bool ok = run_tiles(&job, &ended, &why);
    if (ok) /* A failed attempt leaves no note. */
        assert_int_equal(ended.tally.counts[0], TILES);
    return ok ? taken : 0;
}

static void others_take_a_failed_devices_tiles(void **state) {
    assert_int_equal(run_job(ESC_ERROR_DEVICE, 2), TILES);
}

static void the_last_failure_ends_the_job(void **state) {
    assert_int_equal(run_job(ESC_ERROR_DEVICE, 1), 0);
    assert_string_equal(why.message, "bad: it broke");
}

static void a_wrong_count_is_not_covered_up(void **state) {
    assert_int_equal(run_job(ESC_ERROR_MISMATCH, 2), 0);
    assert_int_equal(why.status, ESC_ERROR_MISMATCH);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(others_take_a_failed_devices_tiles),
        cmocka_unit_test(the_last_failure_ends_the_job),
        cmocka_unit_test(a_wrong_count_is_not_covered_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
