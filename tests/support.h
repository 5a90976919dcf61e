/* What the tests share. */
#pragma once

#include "base/os/file.h"
#include "commands/context.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* Like cmocka's fail_msg(), but static analysis knows that it does not return. */
#define FAIL_TEST(...)         \
    do {                       \
        fail_msg(__VA_ARGS__); \
        abort();               \
    } while (0)
#define REQUIRE(condition)                                              \
    do {                                                                \
        if (!(condition))                                               \
            FAIL_TEST("%s\nlast failure: %s", #condition, why.message); \
    } while (0)
#define ASSERT_CONTAINS(text, part)                              \
    do {                                                         \
        if (!strstr(text, part))                                 \
            FAIL_TEST("'%s' does not contain '%s'", text, part); \
    } while (0)

extern failure why;
extern reporter silent;

/* PoCL. Its absence fails the test. */
device *test_device(void);

/* Group fixtures: the tests run in an empty folder, which is removed afterwards. */
int enter_scratch(void **state);
int leave_scratch(void **state);

typedef struct {
    int status;
    char out[65536], err[8192];
} outcome;

/* Runs a shell command, in which `escapade` is the program under test. The result is static. */
PRINTF_LIKE(1, 2) const outcome *shell(const char *format, ...);
/* The same, but fails the test unless the command succeeds. */
PRINTF_LIKE(1, 2) const outcome *must(const char *format, ...);
void write_text(const char *path, const char *text);

/* The whole image by the reference, or with `p` on the test device. Use planes_free(). */
planes compute_scene(const scene *s, const arithmetic *a, const plan *p);

/* By direct iteration, with twice the bits that the library would take. */
uint64_t precise_count(const request *req, double col, double row);
/* Whether the count is the same a thousandth of a pixel away, on all four sides. */
bool precise_is_stable(const request *req, double col, double row, uint64_t count);

/* Seeded, so that a failure can be run again. */
uint32_t random_below(uint64_t *seed, uint32_t limit);
double random_between(uint64_t *seed, double low, double high);

typedef struct {
    bool escape_is_final; /* keep to bailouts and constants that allow unchecked batches */
    double deepest;       /* radius */
} scene_limits;

/* Appends options for scene_from_words(). */
void random_scene(uint64_t *seed, scene_limits limits, buffer *words);
