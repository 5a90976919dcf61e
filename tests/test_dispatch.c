/* The dispatcher, with workers that fail on cue. */
#include "support.h"

#include "base/system.h"
#include "job/dispatch.h"

#include <stdatomic.h>

enum { PIECES = 40 };

static atomic_bool has_failed;

static bool make_number(void *user, size_t piece, buffer *out, failure *cause) {
    while (!has_failed) /* so that the failing worker is sure to get a piece */
        sleep_seconds(1e-4);
    buffer_append(out, &piece, sizeof piece);
    return true;
}

static bool break_down(void *status, size_t piece, buffer *out, failure *cause) {
    buffer_printf(out, "half a piece");
    has_failed = true;
    return FAIL(cause, *(const esc_status *)status, "it broke");
}

static bool take_in_order(void *user, size_t piece, const buffer *bytes, failure *cause) {
    size_t *taken = user;
    assert_int_equal(bytes->size, sizeof piece);
    assert_memory_equal(bytes->data, taken, sizeof piece);
    ++*taken;
    return true;
}

/* Returns how many pieces arrived, or 0 if the job failed. */
static size_t run_job(esc_status status, size_t worker_count) {
    const worker workers[] = {{break_down, &status, "bad"}, {make_number, NULL, "good"}};
    reporter watcher = {.lock = PTHREAD_MUTEX_INITIALIZER};
    uint32_t layout = 1;
    size_t taken = 0;
    checkpoint *journal = checkpoint_open(&(checkpoint_job){0}, &layout, &watcher, &why);
    REQUIRE(journal);
    has_failed = false;
    const dispatch_job job = {PIECES, workers,  worker_count, take_in_order,
                              &taken, &watcher, journal,      1};
    const bool ok = dispatch(&job, &why);
    checkpoint_close(journal, ok);
    return ok ? taken : 0;
}

static void others_take_a_failed_devices_pieces(void **state) {
    assert_int_equal(run_job(ESC_ERROR_DEVICE, 2), PIECES);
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
        cmocka_unit_test(others_take_a_failed_devices_pieces),
        cmocka_unit_test(the_last_failure_ends_the_job),
        cmocka_unit_test(a_wrong_count_is_not_covered_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
