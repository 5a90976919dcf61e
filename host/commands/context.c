#include "commands/context.h"

#include "base/text.h"
#include "engine/opencl/advice.h"
#include "engine/probe/auto_limit.h"
#include "interchange/locations/location.h"
#include "jobs/still/picture.h"
#include "options/look_options.h"

#include <string.h>

bool choose_limit(esc_context *context, scene *s, failure *why) {
    uint64_t max_iter = s->request.max_iter;
    if (max_iter)
        return true;
    TRY(choose_max_iter(&s->request, &context->orbits, &context->reporter, &max_iter, why));
    return scene_take_chosen_limit(s, max_iter, why);
}

look *open_look(esc_options *options, reporter *log, failure *why) {
    return resolve_palette_file(options, log, why) ? read_look(options, why) : NULL;
}

static void choose_best(esc_context *context, device_choice *choice) {
    const device_list *list = &context->devices;
    rank_devices(list, choice->devices);
    choice->count = list->count + 1;
    advise_on_missing_gpus(list, PCI_DEVICES, false, &context->reporter);
    if (!list->count) {
        report(&context->reporter, ESC_LOG_WARNING,
               "%s. Meanwhile only the slow scalar reference can draw", no_device_advice(list));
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
        TRY(d);
        size_t place = 0;
        while (place < choice->count && choice->devices[place] != d)
            place++;
        choice->devices[place] = d;
        choice->count += place == choice->count;
    }
    return true;
}

static bool find_devices(esc_context *context, failure *why) {
    trace_stage(context->reporter.trace, "finding devices");
    TRY(discover_devices(&context->devices, why));
    for (size_t i = 0; i < context->devices.count; i++) {
        context->devices.devices[i].watcher = &context->reporter;
        context->devices.devices[i].builder = context->program;
    }
    return true;
}

bool choose_devices(esc_context *context, const esc_options *options, device_choice *choice,
                    failure *why) {
    const char *wanted = option_text_or(options, OPT_DEVICE, "auto");
    *choice = (device_choice){.is_auto = same_word(wanted, "auto"), .fp64 = FP64_FAST};
    if (same_word(wanted, "reference"))
        choice->count = 1;
    else if (!find_devices(context, why) ||
             (!choice->is_auto && !choose_listed(&context->devices, wanted, choice, why)))
        return false;
    if (choice->is_auto)
        choose_best(context, choice);
    for (size_t i = 0; i < (choice->is_auto ? 1 : choice->count); i++) {
        const fp64_kind own =
            fp64_on(choice->devices[i], option_is_on(options, OPT_NO_FP64), &context->reporter);
        choice->fp64 = MIN(choice->fp64, own);
    }
    return true;
}

static bool fit_look(esc_context *context, const scene *from, look *l, failure *why) {
    device_choice devices;
    normalisation measured;
    picture p = {0};
    scene *s = scene_create(&from->options, why);
    bool ok = s && scene_take_chosen_limit(s, from->request.max_iter, why);
    if (ok && look_takes_far_offsets(&l->settings))
        scene_take_far_offsets(s);
    ok = ok && choose_devices(context, &s->options, &devices, why);
    ok = ok && picture_open(&p, &s->request, &(picture_settings){0}, &devices, &context->orbits, 0,
                            &context->reporter, why);
    ok = ok && picture_probe(&p, l, &measured, why);
    if (ok)
        look_normalise(l, &measured);
    picture_close(&p);
    scene_destroy(s);
    return ok;
}

bool lock_colors(esc_context *context, scene *s, look *l, failure *why) {
    if (option_is_on(&s->options, OPT_LOCK_COLORS) && look_needs_normalisation(l))
        TRY(fit_look(context, s, l, why));
    return store_color_lock(&s->options, l, why);
}
