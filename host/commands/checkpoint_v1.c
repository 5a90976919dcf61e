#include "commands/checkpoint_v1.h"

#include "commands/job_identity.h"
#include "engine/probe/auto_limit.h"

/* Version 0.1 did not name the arithmetic of anti-aliasing. That follows from the kind of device,
 * which the picture's own arithmetic shows, unless it is f32. */
static void keep_to_kind_of_device(command_job *j, const arithmetic *coarse) {
    if (coarse == find_arithmetic("f32") || (coarse->needs_fp64 && j->devices.fp64 == FP64_NONE))
        return;
    j->devices.fp64 = coarse->needs_fp64 ? FP64_FAST : FP64_NONE;
    j->devices.is_pinned = true;
}

static bool try_choices(command_job *j, job_choices tried, uint64_t stored, bool *is_found,
                        failure *why) {
    uint64_t identity = 0;
    TRY(identify_job(j, &tried, &identity, why));
    *is_found = identity == stored;
    const bool lacks_fine = tried.coarse.number && !tried.fine.number &&
                            j->parameters.wants_colors &&
                            option_integer(&j->scene->options, OPT_AA) > 1;
    if (*is_found && lacks_fine)
        keep_to_kind_of_device(j, chosen_arithmetic(tried.coarse));
    else if (*is_found)
        keep_to_choices(j, &tried);
    return true;
}

static bool try_arithmetics(command_job *j, uint64_t stored, bool *is_found, failure *why) {
    if (j->parameters.kind == JOB_ZOOM) {
        for (fp64_kind fp64 = FP64_NONE; fp64 <= FP64_FAST && !*is_found; fp64++)
            TRY(try_choices(j, (job_choices){.fp64 = fp64}, stored, is_found, why));
        return true;
    }
    const size_t most_fine = option_integer(&j->scene->options, OPT_AA) > 1 ? arithmetic_count : 0;
    for (uint32_t coarse = 1; coarse <= arithmetic_count; coarse++) {
        for (uint32_t fine = 0; fine <= most_fine && !*is_found; fine++) {
            const job_choices tried = {.coarse.number = coarse, .fine.number = fine};
            TRY(try_choices(j, tried, stored, is_found, why));
        }
    }
    return true;
}

static bool try_limits(command_job *j, uint64_t stored, bool *is_found, failure *why) {
    if (j->scene->request.max_iter)
        return try_arithmetics(j, stored, is_found, why);
    for (uint64_t limit = 0; limit < MAX_LIMIT && !*is_found;) {
        /* Version 0.1 went no higher than UINT32_MAX. */
        const uint64_t next = round_limit(1.01 * (double)limit);
        limit = limit < UINT32_MAX ? MIN(next, UINT32_MAX) : next;
        TRY(scene_take_chosen_limit(j->scene, limit, why));
        TRY(try_arithmetics(j, stored, is_found, why));
    }
    return *is_found || scene_take_chosen_limit(j->scene, 0, why);
}

/* Tries a colouring that was once the default. */
static bool try_coloring(command_job *j, const char *name, uint64_t stored, bool *is_found,
                         failure *why) {
    esc_options *options = &j->scene->options;
    if (option_is_set(options, OPT_COLORING))
        return true;
    TRY(option_resolve(options, OPT_COLORING, why, "%s", name));
    TRY(try_limits(j, stored, is_found, why));
    if (!*is_found) {
        option_unset(options, OPT_COLORING);
        return true;
    }
    look_destroy(j->look);
    j->look = open_look(options, &j->context->reporter, why);
    return j->look;
}

/* Version 0.1 had none of the options that shape a zoom. */
static bool could_be_first_zoom(const command_job *j) {
    bool could = j->parameters.kind == JOB_ZOOM;
    for (option_id id = OPT_EASE; id <= OPT_MOTION_BLUR; id++)
        could &= !option_is_set(&j->scene->options, id);
    return could;
}

bool search_version_1(command_job *j, uint64_t stored, bool *is_found, failure *why) {
    if (j->parameters.kind == JOB_ANIMATION)
        return true;
    j->parameters.zoom_release = ZOOM_OF_0_2;
    TRY(try_limits(j, stored, is_found, why));
    if (!*is_found)
        TRY(try_coloring(j, "auto", stored, is_found, why));
    if (!*is_found && could_be_first_zoom(j)) {
        j->parameters.zoom_release = ZOOM_OF_0_1;
        TRY(try_limits(j, stored, is_found, why));
    }
    if (!*is_found)
        TRY(try_coloring(j, "smooth", stored, is_found, why));
    if (!*is_found)
        j->parameters.zoom_release = ZOOM_PRESENT;
    return true;
}

static bool has_constant_factor(const formula *f) {
    bool has_one = false;
    for (uint32_t i = 0; i < f->step_count; i++)
        has_one |= f->steps[i].scale != 1;
    return has_one;
}

void warn_of_corrections(const command_job *j, const picture *p) {
    const request *req = &j->scene->request;
    const device_set *drawer = !p ? NULL : p->fine.params.arithmetic ? &p->fine : &p->coarse;
    const bool is_deep =
        drawer ? drawer->params.arithmetic->deep.build != NULL : needs_perturbation(req);
    const char *what = NULL;
    if (is_deep && channels_from(req->channels, OF_ORBIT))
        what = "averages and traps at depth";
    else if (has_channel(req->channels, CHANNEL_distance) && has_constant_factor(&req->formula))
        what = "this formula's distances";
    else if (drawer && (drawer->choice.has_changed ||
                        (drawer->choice.is_coarse && !option_is_set(j->given, OPT_PRECISION))))
        what = "this view's counts";
    if (what)
        report(&j->context->reporter, ESC_LOG_WARNING,
               "the release that began this job got %s wrong, so its tiles may not match the rest; "
               "remove %s" CHECKPOINT_SUFFIX " to draw them again",
               what, j->output);
}
