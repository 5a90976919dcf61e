#include "engine/probe/device_set.h"

#include "engine/opencl/builder.h"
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

static void start_programs(device *d, const plan *p, const kernel_params *params) {
    const stage_list list = list_stages(d, p, params);
    program_spec programs[MAX_STAGES];
    for (size_t i = 0; i < list.count; i++)
        programs[i] = stage_program(&list.specs[i]);
    start_builds(d, programs, list.count);
}

/* A view that is far past doubles most likely needs the usual deep programs, and those can be built
 * while its orbit is computed. */
static void start_likely_programs(device *d, const request *req, fp64_kind fp64, reporter *log) {
    enum { FAR_PAST_DOUBLES = -256 };
    shortlist likely;
    kernel_params params;
    failure ignored;
    if (req->grid.exponent > FAR_PAST_DOUBLES || req->formula.general ||
        !find_candidates(req, fp64, NULL, NULL, &likely, &ignored) ||
        !validate_params(likely.arithmetics[0], req, &params, &ignored))
        return;
    const plan p = choose_plan(d, params.arithmetic, &req->engine, log);
    start_programs(d, &p, &params);
}

/* Returns NULL on failure. `is_faulty` then says whether a kernel did not build, or was wrong. */
static renderer *checked_renderer(device *d, const kernel_params *params, const request *req,
                                  reporter *watcher, bool *is_faulty, failure *why) {
    const uint32_t failed_builds = d ? d->failed_builds : 0;
    plan p = d ? choose_plan(d, params->arithmetic, &req->engine, watcher) : (plan){0};
    if (d)
        start_programs(d, &p, params);
    p.mirrors = true;
    p.overlaps = d && d->is_gpu;
    renderer *r = renderer_create(d, &p, params, watcher, why);
    if (r && ((d && p.strategy->guesses) || self_check(r, why)))
        return r;
    renderer_destroy(r);
    *is_faulty = d && (why->status == ESC_ERROR_MISMATCH || d->failed_builds != failed_builds);
    return NULL;
}

/* A ballot is the one part of a kernel that is not plain OpenCL 1.2, so a faulty kernel gets a
 * second try without it. */
static renderer *retry_without_ballot(device *d, const kernel_params *params, const request *req,
                                      reporter *watcher, bool *is_faulty, failure *why) {
    if (!choose_plan(d, params->arithmetic, &req->engine, NULL).wants_ballot)
        return NULL;
    const failure first = *why;
    d->has_faulty_ballot = true;
    renderer *r = checked_renderer(d, params, req, watcher, is_faulty, why);
    d->has_faulty_ballot = r != NULL;
    if (r)
        report(watcher, ESC_LOG_NOTE, "%s does without ballots: %s", d->name, first.message);
    return r;
}

static bool start_device(device_set *set, device *d, const request *req, reporter *watcher,
                         bool *is_faulty, failure *why) {
    *is_faulty = false;
    report_stage(watcher, "building kernels", 0);
    TRY(report_progress(watcher, 0, why));
    renderer *r = checked_renderer(d, &set->params, req, watcher, is_faulty, why);
    if (!r && *is_faulty)
        r = retry_without_ballot(d, &set->params, req, watcher, is_faulty, why);
    if (r) {
        set->renderers[set->opened.count] = r;
        set->opened.devices[set->opened.count++] = d;
        return true;
    }
    if (d && why->status != ESC_ERROR_INPUT && why->status != ESC_ERROR_CANCELLED)
        prefix_failure(why, "%s", d->name);
    return false;
}

/* The arithmetics that `auto` should avoid on this device. That is none, if it would leave no
 * other.
 */
static uint32_t avoidable_failures(const device *d, const request *req, fp64_kind fp64) {
    request narrowed = *req;
    narrowed.engine.excluded = d && !req->engine.arithmetic ? d->failed_arithmetics : 0;
    return narrowed.engine.excluded && has_candidate(&narrowed, fp64) ? narrowed.engine.excluded
                                                                      : 0;
}

static bool prepare(device_set *set, const request *req, fp64_kind fp64, uint32_t excluded,
                    orbit_store *store, reporter *watcher, failure *why) {
    if (set->params.arithmetic && fp64 == set->opened.fp64 && excluded == set->excluded)
        return true;
    request narrowed = *req;
    narrowed.engine.excluded = set->excluded = excluded;
    params_free(&set->params);
    set->opened.fp64 = fp64;
    return choose_params(&narrowed, fp64, store, watcher, &set->params, &set->choice, why);
}

/* Notes that the set's arithmetic has failed on the device. Returns whether another could serve. */
static bool rule_out(const device_set *set, device *d, const request *req) {
    const uint32_t failed = arithmetic_bit(set->params.arithmetic);
    const bool is_news = !(d->failed_arithmetics & failed);
    d->failed_arithmetics |= failed;
    const bool has_another = is_news && avoidable_failures(d, req, set->opened.fp64);
    d->is_wrong |= !has_another && !req->engine.arithmetic &&
                   d->failed_arithmetics & arithmetic_bit(find_arithmetic("f32"));
    return has_another;
}

/* Whether `auto` would refuse the request if it had no doubles. */
static bool is_past_floats(const request *req) {
    reporter silent = {.lock = MUTEX_INITIALIZER};
    return needs_doubles(req) && !choose_arithmetic(req, FP64_NONE, NULL, &silent, &(failure){0});
}

/* Whether `auto` should leave this device for a later one, which can draw what it cannot. */
static bool should_give_way(const device_choice *choice, size_t index, const request *req) {
    const device *d = choice->devices[index];
    const bool forbids_doubles = req->engine.no_fp64;
    if (!choice->is_auto || choice->is_pinned || !d || (d->has_fp64 && !forbids_doubles) ||
        !needs_doubles(req))
        return false;
    for (size_t i = index + 1; !forbids_doubles && choice->devices[i]; i++)
        if (choice->devices[i]->has_fp64)
            return true;
    /* The scalar reference is so slow that a coarse picture is better. So give way to it only if
     * the request would otherwise be refused. */
    return is_past_floats(req);
}

/* A user's own kernel is the point of the run, so nothing may stand in for it. */
static bool open_own_kernel(device_set *set, const device_choice *choice, const request *req,
                            orbit_store *store, reporter *watcher, failure *why) {
    const char *name = req->engine.strategy->name;
    for (size_t i = 0; i < (choice->is_auto ? 1 : choice->count); i++) {
        device *d = choice->devices[i];
        if (!d)
            return REFUSE(why, "--kernel needs an OpenCL device; see `escapade devices`");
        bool is_faulty = false;
        TRY(prepare(set, req, choice->fp64, 0, store, watcher, why));
        if (start_device(set, d, req, watcher, &is_faulty, why))
            continue;
        if (is_faulty && why->status != ESC_ERROR_MISMATCH)
            return REFUSE(why, "--kernel %s does not build; the compiler's log is above", name);
        prefix_failure(why, "--kernel %s", name);
        return false;
    }
    return true;
}

static bool open_devices(device_set *set, const device_choice *choice, const request *req,
                         orbit_store *store, reporter *watcher, failure *why) {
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
        fp64_kind fp64 = choice->is_auto && !choice->is_pinned ? own : choice->fp64;
        if (!d && fp64 == FP64_NONE && is_past_floats(req))
            fp64 = FP64_FAST;
        const bool is_alone = choice->is_auto || (i + 1 == choice->count && !set->opened.count);
        bool has_started = false;
        if (d && !set->params.arithmetic)
            start_likely_programs(d, req, fp64, watcher);
        for (bool tries = true, is_faulty = false; tries;) {
            const uint32_t excluded = is_alone ? avoidable_failures(d, req, fp64) : 0;
            TRY(prepare(set, req, fp64, excluded, store, watcher, why));
            has_started = start_device(set, d, req, watcher, &is_faulty, why);
            tries = !has_started && is_faulty && rule_out(set, d, req) && is_alone;
            if (tries)
                report(watcher, ESC_LOG_WARNING, "passing over %s: %s",
                       set->params.arithmetic->name, why->message);
        }
        if (has_started)
            continue;
        if (why->status == ESC_ERROR_CANCELLED || (i + 1 == choice->count && !set->opened.count))
            return false;
        report(watcher, ESC_LOG_WARNING, "passing over a device: %s", why->message);
    }
    return true;
}

bool device_set_open(device_set *set, const device_choice *choice, const request *req,
                     orbit_store *store, reporter *watcher, failure *why) {
    assert(choice->count > 0);
    *set = (device_set){0};
    const bool is_own_kernel = req->engine.strategy && req->engine.strategy->text;
    const bool ok = is_own_kernel ? open_own_kernel(set, choice, req, store, watcher, why)
                                  : open_devices(set, choice, req, store, watcher, why);
    for (size_t i = 0; i < choice->count; i++)
        if (choice->devices[i])
            cancel_builds(choice->devices[i]);
    return ok;
}

void device_set_close(device_set *set) {
    for (; set->opened.count; set->opened.count--)
        renderer_destroy(set->renderers[set->opened.count - 1]);
    params_free(&set->params);
}
