/* The public functions. Each only translates its arguments for the library's own function, and the
 * result back. */
#include "base/os/thread.h"
#include "commands/api/builder.h"
#include "commands/api/call.h"
#include "commands/api/cluster.h"
#include "commands/targets.h"
#include "commands/tracing.h"
#include "engine/opencl/builder.h"
#include "interchange/locations/location.h"
#include "lab.h"
#include "report/report.h"

#include <stdlib.h>

failure *begin_call(esc_context *context) {
    context->reporter.cancelled = false;
    report_stage(&context->reporter, "starting", 0);
    return &context->why;
}

esc_status end_call(esc_context *context, bool ok) {
    /* After a fault, nothing in a device's context can be trusted. */
    for (size_t i = 0; i < context->devices.count; i++)
        if (context->devices.devices[i].has_faulted)
            device_close(&context->devices.devices[i]);
    return ok ? ESC_OK : context->why.status;
}

const char *esc_version(void) {
    return ESCAPADE_VERSION;
}

void esc_prepare_environment(void) {
    prepare_driver_environment();
}

esc_context *esc_context_create(void) {
    esc_context *context = calloc(1, sizeof *context);
    if (context)
        mutex_init(&context->reporter.lock);
    return context;
}

void esc_context_destroy(esc_context **context) {
    if (!context || !*context)
        return;
    orbit_store_free(&(*context)->orbits);
    free_devices(&(*context)->devices);
    mutex_destroy(&(*context)->reporter.lock);
    free((*context)->program);
    free(*context);
    free_thread_caches();
    *context = NULL;
}

const char *esc_error(const esc_context *context) {
    return context->why.message;
}

void esc_on_log(esc_context *context, esc_log_callback callback, void *user) {
    context->reporter.log = callback;
    context->reporter.log_user = user;
}

void esc_on_progress(esc_context *context, esc_progress_callback callback, void *user) {
    context->reporter.progress = callback;
    context->reporter.progress_user = user;
}

static esc_status status_of(const esc_context *context, bool ok) {
    return ok ? ESC_OK : context->why.status;
}

esc_status esc_set_program(esc_context *context, const char *program) {
    free(context->program);
    context->program = copy_string(program, &context->why);
    for (size_t i = 0; i < context->devices.count; i++)
        context->devices.devices[i].builder = context->program;
    return status_of(context, context->program);
}

esc_status esc_build_program(esc_context *context, const char *const *arguments) {
    failure *why = begin_call(context);
    return end_call(context,
                    build_from_input(&context->devices, arguments, &context->reporter, why));
}

esc_options *esc_options_create(void) {
    return calloc(1, sizeof(esc_options));
}

esc_options *esc_options_copy(const esc_options *options) {
    esc_options *copy = options ? esc_options_create() : NULL;
    failure ignored;
    if (copy && !options_copy(copy, options, &ignored))
        esc_options_destroy(&copy);
    return copy;
}

void esc_options_destroy(esc_options **options) {
    if (!options || !*options)
        return;
    options_free(*options);
    free(*options);
    *options = NULL;
}

esc_status esc_set(esc_context *context, esc_options *options, const char *name,
                   const char *value) {
    const option_id id = find_option(name);
    if (id == OPTION_COUNT)
        return status_of(context, REFUSE(&context->why, "unknown option --%.60s", name));
    if (value)
        return status_of(context, option_set(options, id, value, FROM_USER, &context->why));
    option_unset(options, id);
    return ESC_OK;
}

const char *esc_get(const esc_options *options, const char *name) {
    const option_id id = find_option(name);
    return id == OPTION_COUNT ? NULL : option_text(options, id);
}

void esc_get_size(const esc_options *options, uint32_t *width, uint32_t *height) {
    option_size(options, width, height);
}

int esc_is_set(const esc_options *options, const char *name) {
    const option_id id = find_option(name);
    return id != OPTION_COUNT && option_is_set(options, id);
}

esc_status esc_load_location(esc_context *context, esc_options *options, const char *path) {
    return status_of(context, load_location(options, path, &context->reporter, &context->why));
}

esc_status esc_list_entries(esc_context *context, const char *path) {
    return status_of(context, list_entries(path, &context->reporter, &context->why));
}

const esc_option_info *esc_option_at(size_t index) {
    return index < OPTION_COUNT ? &option_table[index].info : NULL;
}

static esc_status run(command *what, esc_context *context, const esc_options *options) {
    begin_call(context);
    return end_call(context, what(context, options, &context->why));
}

static esc_status run_traced(command *what, esc_context *context, const esc_options *options) {
    tracing t;
    failure *why = begin_call(context);
    bool ok = begin_tracing(&t, context, options, why);
    ok = ok && what(context, options, why);
    return end_call(context, end_tracing(&t, context, ok, why));
}

esc_status esc_render(esc_context *context, const esc_options *options) {
    return run_traced(run_render, context, options);
}

esc_status esc_render_into(esc_context *context, const esc_options *options, const esc_region *area,
                           const esc_plane *targets, size_t count) {
    failure *why = begin_call(context);
    return end_call(context, run_render_into(context, options, area, targets, count, why));
}

esc_status esc_iterate(esc_context *context, const esc_options *options, const double *c,
                       const double *z0, size_t points, const esc_plane *targets, size_t count) {
    failure *why = begin_call(context);
    return end_call(context, run_iterate(context, options, c, z0, points, targets, count, why));
}

esc_status esc_orbit(esc_context *context, const esc_options *options, uint32_t digits) {
    failure *why = begin_call(context);
    return end_call(context, run_orbit(context, options, digits, why));
}

const char *esc_last_precision(const esc_context *context) {
    return context->last_precision;
}

esc_status esc_write_picture(esc_context *context, const esc_options *options,
                             const uint8_t *pixels) {
    failure *why = begin_call(context);
    return end_call(context, run_write_picture(context, options, (const rgb8 *)pixels, why));
}

const char *esc_device_at(esc_context *context, size_t index) {
    const device_list *list = &context->devices;
    if (!discover_devices(&context->devices, &context->why) || index >= list->count)
        return NULL;
    return list->devices[index].name;
}

const char *esc_channel_at(size_t index) {
    return plane_name(index);
}

int esc_field_has(const esc_options *options, const char *channel) {
    return field_has_plane(options, channel);
}

esc_status esc_info(esc_context *context, const esc_options *options) {
    return run(run_info, context, options);
}

esc_status esc_kernel(esc_context *context, const esc_options *options) {
    return run(run_kernel_listing, context, options);
}

esc_status esc_verify(esc_context *context, const esc_options *options) {
    return run(run_verify, context, options);
}

esc_status esc_devices(esc_context *context, const esc_options *options) {
    return run(run_devices, context, options);
}

esc_status esc_color(esc_context *context, const esc_options *options, const char *field_path) {
    begin_call(context);
    return end_call(context, run_color(context, options, field_path, &context->why));
}

esc_status esc_curve(esc_context *context, const esc_options *options) {
    return run(run_curve, context, options);
}

esc_status esc_palettes(esc_context *context, const esc_options *options) {
    return run(run_palettes, context, options);
}

esc_status esc_bench(esc_context *context, const esc_options *options, const char *const *scenes,
                     size_t count) {
    tracing t;
    failure *why = begin_call(context);
    bool ok = begin_tracing(&t, context, options, why);
    ok = ok && run_bench(context, options, scenes, count, why);
    return end_call(context, end_tracing(&t, context, ok, why));
}

esc_status esc_tune(esc_context *context, const esc_options *options) {
    return run(run_tune, context, options);
}

esc_status esc_zoom(esc_context *context, const esc_options *options) {
    return run_traced(run_zoom, context, options);
}

esc_status esc_animate(esc_context *context, const esc_options *options,
                       const char *const *locations, size_t count) {
    tracing t;
    failure *why = begin_call(context);
    bool ok = begin_tracing(&t, context, options, why);
    ok = ok && run_animate(context, options, locations, count, why);
    return end_call(context, end_tracing(&t, context, ok, why));
}

void esc_join_cluster(esc_context *context, const esc_cluster *cluster) {
    context->cluster = *cluster;
}

esc_status esc_serve(esc_context *context) {
    failure *why = begin_call(context);
    return end_call(context, run_serve(context, why));
}

esc_status esc_report(esc_context *context, const esc_options *options, const char *program) {
    return end_call(context, run_report(context, options, program, begin_call(context)));
}
