/* Each allocation of a small job fails in turn. The job ends with the right result or with a clear
 * error, and frees all that it took. The linker sends the library's allocations through here. */
#include "client.h"

#include "base/text.h"

#include <errno.h>
#include <glob.h>
#include <jansson.h>
#include <libdeflate.h>

enum { MOST_LIVE = 4096 };

static os_mutex lock = MUTEX_INITIALIZER;
static struct {
    bool is_on;
    size_t calls, failing_call, live_count;
    void *live[MOST_LIVE];
} heap;

static bool is_due(void) {
    mutex_lock(&lock);
    const bool fails = heap.is_on && ++heap.calls == heap.failing_call;
    mutex_unlock(&lock);
    if (fails)
        errno = ENOMEM;
    return fails;
}

static void *remember(void *memory) {
    mutex_lock(&lock);
    if (heap.is_on && memory && heap.live_count < MOST_LIVE)
        heap.live[heap.live_count++] = memory;
    mutex_unlock(&lock);
    return memory;
}

static void *forget(void *memory) {
    mutex_lock(&lock);
    for (size_t i = 0; i < heap.live_count; i++)
        if (heap.live[i] == memory)
            heap.live[i] = heap.live[--heap.live_count];
    mutex_unlock(&lock);
    return memory;
}

// NOLINTBEGIN(bugprone-macro-parentheses, bugprone-reserved-identifier)
#define WRAP(type, name, parameters, arguments)                     \
    type __real_##name parameters;                                  \
    type __wrap_##name parameters {                                 \
        return is_due() ? NULL : remember(__real_##name arguments); \
    }
// clang-format off
WRAP(void *, malloc, (size_t size), (size))
WRAP(void *, calloc, (size_t count, size_t size), (count, size))
WRAP(void *, aligned_alloc, (size_t alignment, size_t size), (alignment, size))
WRAP(void *, realloc, (void *old, size_t size), (forget(old), size))
WRAP(char *, strdup, (const char *text), (text))
WRAP(char *, realpath, (const char *path, char *out), (path, out))
// clang-format on

void __real_free(void *memory);
void __wrap_free(void *memory) {
    __real_free(forget(memory));
}
// NOLINTEND(bugprone-macro-parentheses, bugprone-reserved-identifier)

static esc_status load_and_render(esc_context *context, const esc_options *given) {
    esc_options *options = esc_options_copy(given);
    if (!options)
        return esc_render(context, given); /* which has no way to say more */
    esc_status status = esc_load_location(context, options, "place.json");
    status = status ? status : esc_render(context, options);
    esc_options_destroy(&options);
    return status;
}

static esc_status render_into_file(esc_context *context, const esc_options *options) {
    uint8_t pixels[12][16][3] = {0};
    const esc_status status =
        esc_render_into(context, options, NULL, &(esc_plane){"rgb", ESC_RGB8, pixels}, 1);
    FILE *stream = status ? NULL : fopen("out/pixels", "wb");
    if (stream) {
        fwrite(pixels, 1, sizeof pixels, stream);
        fclose(stream);
    }
    return status;
}

static esc_status iterate_into_file(esc_context *context, const esc_options *options) {
    const double c[][2] = {{-0.75, 0.1}, {-2, 0}, {1, 1}}, z0[][2] = {{0, 0}, {0.5, 0}, {0, 1}};
    struct {
        uint32_t count;
        float offset;
        double z[2];
    } records[3] = {0};
    const esc_plane targets[] = {{"count", ESC_UINT32, &records->count, sizeof *records},
                                 {"z", ESC_COMPLEX128, records->z, sizeof *records}};
    esc_status status = esc_iterate(context, options, c[0], z0[0], 3, targets, COUNT_OF(targets));
    status = status ? status : esc_orbit(context, options, 30);
    FILE *stream = status ? NULL : fopen("out/records", "wb");
    if (stream) {
        fwrite(records, 1, sizeof records, stream);
        fclose(stream);
    }
    return status;
}

/* The first leg moves, and the second changes only the look. No word in these files is long enough
 * to grow Jansson's buffer, as its parser overruns that if the allocation fails. */
static esc_status animate_places(esc_context *context, const esc_options *options) {
    static const char *const paths[] = {"0.json", "1.json", "2.json"};
    static const char *const keys[] = {"\"re\": 0", "\"re\": -1", "\"re\": -1, \"gloss\": 1"};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        FILE *stream = fopen(paths[i], "w");
        assert_non_null(stream);
        fprintf(stream, "{%s}", keys[i]);
        fclose(stream);
    }
    return esc_animate(context, options, paths, COUNT_OF(paths));
}

typedef struct {
    const char *name;
    library_call *call;
    const char *words;
} sweep;

#define PLACE "re=-0.5 im=0.25 radius=1.5"
/* With `auto`, the reference would stand in, and its offsets differ in their last bits. */
#define FILES "device=pocl size=16x12 output=out/a.png field=out/a.npy stats=/dev/null "

static const sweep sweeps[] = {
    {"a picture from a location", load_and_render, FILES PLACE},
    {"a deep one, anti-aliased", esc_render,
     FILES "re=-2 radius=1e-20 bailout=2 aa=2 adaptive=true channels=distance"},
    {"a verified one, by bounds", esc_render,
     FILES "bounds=-2,1,-1,1 max-iter=50 verify=true palette=navy,white"},
    {"one in memory", render_into_file, "size=16x12 max-iter=50 zoom=2 device=reference"},
    {"points and an orbit", iterate_into_file, "device=pocl max-iter=9 verify=true"},
    {"a traced one", esc_render,
     "device=reference size=4x3 max-iter=9 output=out/b.png trace=/dev/null"},
    {"a zoom", esc_zoom, "device=pocl size=8x6 radius=1 max-iter=50 seconds=0.1 output=out/frames"},
    {"an animation", animate_places,
     "device=reference size=4x3 max-iter=20 seconds=1 fps=4 output=out/frames"},
};

/* Returns the status, after holding the run to the rule. */
static esc_status run_once(const sweep *s, size_t failing_call) {
    esc_options options = {0};
    char error[1024] = "out of memory";
    REQUIRE(options_set_words(&options, s->words, &why));
    heap.calls = heap.live_count = 0;
    heap.failing_call = failing_call;
    heap.is_on = true;
    esc_context *context = esc_context_create();
    const esc_status status = context ? s->call(context, &options) : ESC_ERROR_MEMORY;
    if (context)
        format_text(error, sizeof error, "%s", esc_error(context));
    esc_context_destroy(&context);
    heap.is_on = false;
    options_free(&options);
    if (heap.live_count ||
        (status && (status != ESC_ERROR_MEMORY || !strstr(error, "out of memory"))))
        FAIL_TEST("failing allocation %zu: status %d, '%s', %zu blocks left", failing_call, status,
                  error, heap.live_count);
    return status;
}

static void each_allocation_fails_in_turn(void **state) {
    const sweep *s = *state;
    size_t errors = 0, call = 1;
    must("rm -rf out right && mkdir out");
    assert_int_equal(run_once(s, 0), ESC_OK);
    must("mv out right && mkdir out");
    /* The last run is the first to end before its failing call. */
    for (; call - 1 <= heap.calls; call++) {
        glob_t left;
        if (run_once(s, call) == ESC_OK) {
            const outcome *run = shell("diff -r out right && rm -r out/*");
            if (run->status)
                FAIL_TEST("failing allocation %zu changed the result: %s", call, run->out);
            continue;
        }
        errors++;
        if (glob("out/a.*", 0, NULL, &left) != GLOB_NOMATCH ||
            glob("out/.?*.*", 0, NULL, &left) != GLOB_NOMATCH)
            FAIL_TEST("failing allocation %zu left a file", call);
    }
    print_message("%zu allocations, %zu of which led to an error\n", call - 2, errors);
    assert_true(errors > 15);
}

static int set_up(void **state) {
    json_set_alloc_funcs(malloc, free);
    libdeflate_set_memory_allocator(malloc, free);
    if (enter_scratch(state))
        return 1;
    write_text("place.json",
               "{\"re\": -0.5, \"im\": \"0.25\", \"radius\": 1.5, \"size\": [16, 12]}");
    /* While one context stays open, PoCL need not start afresh for each of the rest. */
    return !device_open(test_device(), &why);
}

int main(void) {
    struct CMUnitTest tests[COUNT_OF(sweeps)];
    for (size_t i = 0; i < COUNT_OF(sweeps); i++)
        tests[i] = (struct CMUnitTest){sweeps[i].name, each_allocation_fails_in_turn, NULL, NULL,
                                       (void *)&sweeps[i]};
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}
