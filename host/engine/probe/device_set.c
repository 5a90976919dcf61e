#include "engine/probe/device_set.h"

#include "engine/opencl/rates.h"
#include "engine/probe/self_check.h"

fp64_kind fp64_on(device *d, bool is_forbidden, reporter *log) {
    /* A CPU needs no measuring: its vectors simply hold half as many doubles as floats. */
    if (d && natural_shape(d) == SHAPE_GPU)
        measure_rates(d, log);
    if (is_forbidden || (d && !d->has_fp64))
        return FP64_NONE;
    return d && has_slow_fp64(d) ? FP64_SLOW : FP64_FAST;
}

static bool start_device(device_set *set, device *d, const request *req, reporter *watcher,
                         failure *why) {
    plan p = d ? choose_plan(d, set->params.arithmetic, &req->engine, watcher) : (plan){0};
    p.mirrors = true;
    p.overlaps = d && d->is_gpu;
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

static bool prepare(device_set *set, const request *req, fp64_kind fp64, orbit_store *store,
                    reporter *watcher, failure *why) {
    params_free(&set->params);
    set->opened.fp64 = fp64;
    return choose_params(req, fp64, store, watcher, &set->params, &set->choice, why);
}

/* Whether `auto` should leave this device for a later one, which can draw what it cannot. */
static bool should_give_way(const device_choice *choice, size_t index, const request *req) {
    const device *d = choice->devices[index];
    if (!choice->is_auto || choice->is_pinned || !d || d->has_fp64 || req->engine.no_fp64 ||
        !needs_doubles(req))
        return false;
    for (size_t i = index + 1; choice->devices[i]; i++)
        if (choice->devices[i]->has_fp64)
            return true;
    /* The scalar reference is so slow that a coarse picture is better. So give way to it only if
     * the request would otherwise be refused. */
    reporter silent = {.lock = MUTEX_INITIALIZER};
    return !choose_arithmetic(req, FP64_NONE, NULL, &silent, &(failure){0});
}

bool device_set_open(device_set *set, const device_choice *choice, const request *req,
                     orbit_store *store, reporter *watcher, failure *why) {
    assert(choice->count > 0);
    *set = (device_set){0};
    for (size_t i = 0; i < choice->count && !(choice->is_auto && set->opened.count); i++) {
        device *d = choice->devices[i];
        if (should_give_way(choice, i, req)) {
            report(watcher, ESC_LOG_NOTE,
                   "passing over %s, as this view needs the doubles that it lacks", d->name);
            continue;
        }
        /* Devices that work together need one arithmetic. Those that stand in for each other do
         * not. */
        const fp64_kind own = fp64_on(d, req->engine.no_fp64, watcher);
        const fp64_kind fp64 = choice->is_auto && !choice->is_pinned ? own : choice->fp64;
        if (!set->params.arithmetic || fp64 != set->opened.fp64)
            TRY(prepare(set, req, fp64, store, watcher, why));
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
