#include "commands/commands.h"
#include "render/plan.h"

bool run_devices(esc_context *context, const esc_options *options, failure *why) {
    (void)options;
    device_list *list = &context->devices;
    reporter *out = &context->reporter;
    TRY(discover_devices(list, why));
    device *ranked[MAX_DEVICES];
    rank_devices(list, ranked);
    for (size_t i = 0; i < list->count; i++) {
        const device *d = &list->devices[i];
        report(out, ESC_LOG_RESULT, "%-10zu %s%s", i, d->name, d == ranked[0] ? "  (auto)" : "");
        report(out, ESC_LOG_RESULT, "%10s %s, %u compute units, %s, %.1f GiB, %s shape", "",
               d->is_gpu   ? "GPU"
               : d->is_cpu ? "CPU"
                           : "accelerator",
               d->compute_units, d->has_fp64 ? "fp64" : "no fp64", (double)d->memory / (1 << 30),
               shape_name(natural_shape(d)));
        report(out, ESC_LOG_RESULT, "%10s %s, driver %s", "", d->platform, d->driver);
    }
    report(out, ESC_LOG_RESULT, "%-10s the scalar C definition, on the host%s", "reference",
           list->count ? "" : "  (auto)");
    if (!list->count)
        report(out, ESC_LOG_WARNING, "%s", no_device_advice(list));
    return true;
}
