#include "job/context.h"

#include "base/text.h"

bool choose_devices(esc_context *context, const esc_options *options, device_choice *choice,
                    failure *why) {
    const char *wanted =
        option_is_set(options, OPT_DEVICE) ? option_text(options, OPT_DEVICE) : "auto";
    device_list *list = &context->devices;
    *choice = (device_choice){.count = 1, .is_auto = same_word(wanted, "auto")};
    if (same_word(wanted, "reference"))
        return true;
    if (!discover_devices(list, why))
        return false;
    if (!choice->is_auto)
        return (choice->devices[0] = find_device(list, wanted, why));
    rank_devices(list, choice->devices);
    choice->count += list->count;
    if (!list->count)
        report(&context->reporter, ESC_LOG_WARNING, "%s. Using the slow scalar reference meanwhile",
               no_device_advice(list));
    return true;
}
