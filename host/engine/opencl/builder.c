#include "engine/opencl/builder.h"

#include "base/cache.h"
#include "base/os/memory.h"
#include "base/os/system.h"
#include "base/text.h"
#include "engine/opencl/program.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_SOURCE_SIZE = 16 << 20 };
/* A compiler takes some 300 MB. */
#define LEAST_MEMORY (UINT64_C(2) << 30)

static background_build *build_with_key(device *d, uint64_t key) {
    for (background_build *b = d->builds; b < d->builds + MOST_BUILDS; b++)
        if (b->key == key)
            return b;
    return NULL;
}

static void end_build(background_build *b) {
    if (b->key)
        process_close(&b->process);
    b->key = 0;
}

static void start_build(device *d, const program_spec *spec, uint64_t key) {
    background_build *b = build_with_key(d, 0);
    buffer source = {0};
    char key_text[24], size_text[24];
    write_program_source(spec, &source);
    format_text(key_text, sizeof key_text, "%" PRIu64, key);
    format_text(size_text, sizeof size_text, "%zu", source.size);
    const char *const arguments[] = {d->builder, BUILD_ARGUMENT, spec->kernel_name,
                                     key_text,   size_text,      NULL};
    *b = (background_build){key, .start = now()};
    if (source.lacked_memory || process_start(&b->process, arguments) ||
        !process_write(&b->process, source.data, source.size))
        end_build(b);
    buffer_free(&source);
}

void start_builds(device *d, const program_spec *specs, size_t count) {
    assert(count <= MOST_BUILDS);
    /* A second process would take memory on a GPU, which may also admit only one. */
    if (!d->builder || !d->is_cpu || count < 2 || processor_count() < 2)
        return;
    uint64_t missing[MOST_BUILDS] = {0};
    size_t missing_count = 0;
    for (size_t i = 0; i < count; i++) {
        missing[i] = key_if_unbuilt(d, &specs[i]);
        missing_count += missing[i] != 0;
    }
    for (background_build *b = d->builds; b < d->builds + MOST_BUILDS; b++) {
        bool is_wanted = false;
        for (size_t i = 0; i < count; i++)
            is_wanted |= missing[i] == b->key;
        if (!is_wanted)
            end_build(b);
    }
    if (missing_count < 2 || usable_memory() < LEAST_MEMORY || !cache_is_writable())
        return;
    for (size_t i = 0; i < count; i++)
        if (missing[i] && !build_with_key(d, missing[i]))
            start_build(d, &specs[i], missing[i]);
}

bool await_build(device *d, uint64_t key, reporter *watcher, failure *why) {
    background_build *b = build_with_key(d, key);
    if (!b)
        return true;
    TRY(report_step(watcher, ESC_STAGE_COMPILING, why));
    while (!process_has_ended(&b->process, 0.05))
        TRY(report_progress(watcher, 0, why));
    process_finish(&b->process);
    trace_span(trace_of(watcher), SPAN_BUILD, d->name, b->start, "build in another process");
    end_build(b);
    return true;
}

void cancel_builds(device *d) {
    for (background_build *b = d->builds; b < d->builds + MOST_BUILDS; b++)
        end_build(b);
}

static bool build_source(device_list *devices, const char *name, uint64_t key, const char *source,
                         reporter *log, failure *why) {
    TRY(discover_devices(devices, why));
    for (device *d = devices->devices; d < devices->devices + devices->count; d++)
        if (program_key(d, name, source) == key)
            return device_open(d, why) && build_kernel(d, name, source, log, why);
    return FAIL(why, ESC_ERROR_DEVICE, "the program is for none of these devices");
}

bool build_from_input(device_list *devices, const char *const *arguments, reporter *log,
                      failure *why) {
    if (!arguments[0] || !arguments[1] || !arguments[2])
        return REFUSE(why, BUILD_ARGUMENT " is only for escapade's own use");
    const uint64_t key = strtoull(arguments[1], NULL, 10);
    const size_t size = (size_t)MIN(strtoull(arguments[2], NULL, 10), MOST_SOURCE_SIZE);
    char *source = allocate(size + 1, 1, why);
    TRY(source);
    bool ok = fread(source, 1, size, stdin) == size || REFUSE(why, "the source is cut short");
    ok = ok && build_source(devices, arguments[0], key, source, log, why);
    free(source);
    return ok;
}
