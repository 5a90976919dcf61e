#include "render/device_set.h"

#include "render/precision.h"
#include "render/self_check.h"

static bool start_device(device_set *set, device *d, const request *req, reporter *watcher,
                         failure *why) {
    plan p = d ? choose_plan(d, set->params.arithmetic, &req->engine, watcher) : (plan){0};
    p.mirrors = true;
    report_stage(watcher, "building kernels", 0);
    TRY(report_progress(watcher, 0, why));
    renderer *r = renderer_create(d, &p, &set->params, watcher, why);
    if (r && self_check(r, why)) {
        set->renderers[set->opened.count] = r;
        set->opened.devices[set->opened.count++] = d;
        return true;
    }
    renderer_destroy(r);
    if (d && why->status != ESC_ERROR_INPUT && why->status != ESC_ERROR_CANCELLED)
        prefix_failure(why, "%s", d->name);
    return false;
}

static bool prepare(device_set *set, const request *req, bool has_fp64, orbit_store *store,
                    reporter *watcher, failure *why) {
    params_free(&set->params);
    set->opened.has_fp64 = has_fp64;
    const arithmetic *a = choose_arithmetic(req, has_fp64, watcher, why);
    return a && prepare_params(a, req, store, watcher, &set->params, why);
}

bool device_set_open(device_set *set, const device_choice *choice, const request *req,
                     orbit_store *store, reporter *watcher, failure *why) {
    assert(choice->count > 0);
    *set = (device_set){0};
    for (size_t i = 0; i < choice->count && !(choice->is_auto && set->opened.count); i++) {
        device *d = choice->devices[i];
        /* Devices that work together need one arithmetic. Those that stand in for each other do
         * not. */
        bool has_fp64 = choice->has_fp64;
        if (i && choice->is_auto && !choice->is_pinned)
            has_fp64 = (!d || d->has_fp64) && !req->engine.no_fp64;
        if (!i || has_fp64 != set->opened.has_fp64)
            TRY(prepare(set, req, has_fp64, store, watcher, why));
        if (start_device(set, d, req, watcher, why))
            continue;
        if (why->status == ESC_ERROR_CANCELLED || (i + 1 == choice->count && !set->opened.count))
            return false;
        report(watcher, ESC_LOG_WARNING, "passing over a device: %s", why->message);
    }
    return true;
}

void device_set_close(device_set *set) {
    for (; set->opened.count; set->opened.count--)
        renderer_destroy(set->renderers[set->opened.count - 1]);
    params_free(&set->params);
}
