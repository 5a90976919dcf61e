/* `escapade devices`: what each device is, says of itself, and was measured to do. */
#include "base/json.h"
#include "commands/commands.h"
#include "commands/output.h"
#include "engine/opencl/advice.h"
#include "engine/opencl/rates.h"

static const char *type_of(const device *d) {
    if (d->is_gpu)
        return "GPU";
    return d->is_cpu ? "CPU" : "accelerator";
}

static void print_device(const device *d, size_t index, bool is_best, reporter *out) {
    report(out, ESC_LOG_RESULT, "%-10zu %s%s", index, d->name, is_best ? "  (auto)" : "");
    report(out, ESC_LOG_RESULT, "%10s %s, %u compute units, %s, %.1f GiB, %s shape", "", type_of(d),
           d->compute_units, d->has_fp64 ? "fp64" : "no fp64", (double)d->memory / (1 << 30),
           shape_name(natural_shape(d)));
    report(out, ESC_LOG_RESULT, "%10s %s, driver %s", "", d->platform, d->driver);
    report(out, ESC_LOG_RESULT, "%10s %s; %u MHz", "", d->version, d->megahertz);
    report(out, ESC_LOG_RESULT,
           "%10s limits: %.0f MiB a buffer, %.0f KiB of local memory, %zu work-items a group", "",
           (double)d->max_allocation / (1 << 20), (double)d->local_memory / 1024, d->max_group);
    if (d->rates.fp64_cost > 0)
        report(out, ESC_LOG_RESULT, "%10s measured: fp64 at 1/%.2g of the rate of fp32%s", "",
               d->rates.fp64_cost, has_slow_fp64(d) ? ", so pairs of floats come first" : "");
    if (has_slow_fma(d))
        report(out, ESC_LOG_RESULT,
               "%10s measured: fma() takes %.0f operations, so kernels use their own", "",
               d->rates.fma_cost);
}

static json_t *measured(double value) {
    return value > 0 ? json_real(value) : json_null();
}

static json_t *device_as_json(const device *d, size_t index, bool is_best) {
    return json_pack("{s:I, s:o, s:o, s:s, s:b, s:o, s:o, s:o, s:s, s:I, s:I, s:I, s:I, s:I, s:I, "
                     "s:b, s:o, s:o, s:o}",
                     "index", (json_int_t)index, "name", json_text(d->name), "vendor",
                     json_text(d->vendor), "type", type_of(d), "auto", is_best, "platform",
                     json_text(d->platform), "driver", json_text(d->driver), "opencl",
                     json_text(d->version), "shape", shape_name(natural_shape(d)), "compute_units",
                     (json_int_t)d->compute_units, "megahertz", (json_int_t)d->megahertz, "memory",
                     (json_int_t)d->memory, "max_allocation", (json_int_t)d->max_allocation,
                     "local_memory", (json_int_t)d->local_memory, "max_group",
                     (json_int_t)d->max_group, "fp64", d->has_fp64, "fp64_rate",
                     measured(d->rates.fp64_cost > 0 ? 1 / d->rates.fp64_cost : 0), "fma_cost",
                     measured(d->rates.fma_cost), "event_scale", measured(d->rates.event_scale));
}

static bool list_devices(esc_context *context, output_file *file, buffer *text, failure *why) {
    device_list *list = &context->devices;
    reporter *out = &context->reporter;
    device *ranked[MAX_DEVICES];
    TRY(discover_devices(list, why));
    rank_devices(list, ranked);
    json_t *all = json_array();
    bool is_whole = true;
    for (size_t i = 0; i < list->count; i++) {
        device *d = &list->devices[i];
        measure_rates(d, out);
        if (!file->is_device)
            print_device(d, i, d == ranked[0], out);
        is_whole &= !json_array_append_new(all, device_as_json(d, i, d == ranked[0]));
    }
    if (!file->is_device)
        report(out, ESC_LOG_RESULT, "%-10s the scalar C definition, on the host%s", "reference",
               list->count ? "" : "  (auto)");
    if (!list->count)
        report(out, ESC_LOG_WARNING, "%s", no_device_advice(list));
    advise_on_missing_gpus(list, PCI_DEVICES, true, out);
    text->lacked_memory = !is_whole;
    TRY(write_json(json_pack("{s:s, s:o}", "version", ESCAPADE_VERSION, "devices", all), text,
                   why));
    return output_finish(file, text, why);
}

bool run_devices(esc_context *context, const esc_options *options, failure *why) {
    output_file file = {0};
    buffer text = {0};
    bool ok = open_output(&file, options, OPT_JSON, NULL, ".json", &context->reporter, why);
    ok = ok && list_devices(context, &file, &text, why);
    output_close(&file);
    buffer_free(&text);
    return ok;
}
