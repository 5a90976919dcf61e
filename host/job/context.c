#include "job/context.h"

#include "base/text.h"

#include <string.h>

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

bool may_use_fp64(const device *d, const esc_options *options) {
    return (!d || d->has_fp64) && !option_is_on(options, OPT_NO_FP64);
}

static void choose_best(esc_context *context, device_choice *choice) {
    const device_list *list = &context->devices;
    rank_devices(list, choice->devices);
    choice->count = list->count + 1;
    if (!list->count) {
        report(&context->reporter, ESC_LOG_WARNING, "%s. Using the slow scalar reference meanwhile",
               no_device_advice(list));
        return;
    }
    /* The processes on one machine share out the devices that are like the best. */
    device *best = choice->devices[0];
    size_t alike = 1;
    while (alike < list->count && choice->devices[alike]->platform_id == best->platform_id &&
           choice->devices[alike]->is_gpu == best->is_gpu)
        alike++;
    choice->devices[0] = choice->devices[context->cluster.local_rank % alike];
    choice->devices[context->cluster.local_rank % alike] = best;
}

static bool choose_listed(const device_list *list, const char *wanted, device_choice *choice,
                          failure *why) {
    if (same_word(wanted, "all") && list->count) {
        rank_devices(list, choice->devices);
        choice->count = list->count;
        return true;
    }
    for (const char *at = wanted; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL) {
        char name[256];
        at += strspn(at, " ");
        format_text(name, sizeof name, "%.*s", (int)strcspn(at, ","), at);
        device *d = find_device(list, *name ? name : wanted, why);
        if (!d)
            return false;
        size_t place = 0;
        while (place < choice->count && choice->devices[place] != d)
            place++;
        choice->devices[place] = d;
        choice->count += place == choice->count;
    }
    return true;
}

bool choose_devices(esc_context *context, const esc_options *options, device_choice *choice,
                    failure *why) {
    const char *wanted = option_text_or(options, OPT_DEVICE, "auto");
    *choice = (device_choice){.is_auto = same_word(wanted, "auto"), .has_fp64 = true};
    if (same_word(wanted, "reference"))
        choice->count = 1;
    else if (!discover_devices(&context->devices, why) ||
             (!choice->is_auto && !choose_listed(&context->devices, wanted, choice, why)))
        return false;
    if (choice->is_auto)
        choose_best(context, choice);
    for (size_t i = 0; i < (choice->is_auto ? 1 : choice->count); i++)
        choice->has_fp64 &= may_use_fp64(choice->devices[i], options);
    return true;
}
