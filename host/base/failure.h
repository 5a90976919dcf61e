/* How errors travel inside the library: a function returns false (or NULL) and fills a `failure`.
 */
#pragma once

#include "escapade.h"

#include <assert.h>
#include <stdbool.h>

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

typedef struct {
    esc_status status;
    char message[768];
} failure;

/* The message is made safe to print: one line, with no control characters. */
PRINTF_LIKE(3, 4) void record_failure(failure *why, esc_status status, const char *format, ...);
/* Puts "PREFIX: " before the message. */
PRINTF_LIKE(2, 3) void prefix_failure(failure *why, const char *format, ...);

/* Macros, so that static analysis sees the `false` in `return FAIL(...)`. */
#define FAIL(why, status, ...) (record_failure(why, status, __VA_ARGS__), false)
#define REFUSE(why, ...) FAIL(why, ESC_ERROR_INPUT, __VA_ARGS__)
#define OUT_OF_MEMORY(why) FAIL(why, ESC_ERROR_MEMORY, "out of memory")

/* Zeroed memory, to be freed with free(). */
void *allocate(size_t count, size_t size, failure *why);
char *copy_string(const char *string, failure *why);

/* Brent's method compares an orbit with where it was when the step number was last a power of
 * two. */
static inline bool is_power_of_two(uint64_t step) {
    return (step & (step - 1)) == 0;
}

static inline uint64_t divide_up(uint64_t amount, uint64_t unit) {
    return (amount + unit - 1) / unit;
}

/* Passes on a failure, from a function that returns bool and has nothing to free. */
#define TRY(call)         \
    do {                  \
        if (!(call))      \
            return false; \
    } while (0)
