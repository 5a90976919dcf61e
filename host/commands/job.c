#include "commands/job.h"

#include "base/text.h"
#include "options/location_json.h"
#include "picture/tally.h"
#include "render/auto_limit.h"
#include "scalar/offset.h"

#include <inttypes.h>

bool job_open(job *j, esc_context *context, const esc_options *options, failure *why) {
    *j = (job){.context = context, .scene = scene_create(options, why)};
    TRY(j->scene);
    j->look = open_look(&j->scene->options, &context->reporter, why);
    return j->look;
}

void job_close(job *j, bool is_finished) {
    checkpoint_close(j->checkpoint, is_finished);
    look_destroy(j->look);
    scene_destroy(j->scene);
    *j = (job){0};
}

/* A hash of all that the tiles depend on. Stored checkpoints hold it, so it must not change. */
static bool identify(const job *j, const char *arithmetic_names, uint64_t *identity, failure *why) {
    static const option_id of_a_zoom[] = {OPT_SECONDS, OPT_FPS, OPT_START_RADIUS};
    const job_parameters *p = &j->parameters;
    esc_options options = j->scene->options;
    buffer text = {0};
    options.values[OPT_MAX_ITER_CHOSEN] = NULL;
    bool ok = write_location_json(&options, &text, why);
    buffer_printf(&text, "%d %d %d %d %s", p->kind == JOB_ZOOM, p->wants_colors, p->wants_field,
                  j->scene->request.engine.no_shortcuts, arithmetic_names);
    for (size_t i = 0; i < COUNT_OF(of_a_zoom); i++)
        buffer_printf(&text, " %s", option_text(&options, of_a_zoom[i]));
    buffer_printf(&text, "%s", option_text_or(&options, OPT_CHANNELS, ""));
    if (p->kind == JOB_ZOOM && !p->is_first_zoom)
        for (option_id id = OPT_EASE; id <= OPT_TURN; id++)
            buffer_printf(&text, " %s", option_text_or(&options, id, "auto"));
    if (p->format != FORMAT_PNG)
        buffer_printf(&text, " format %d", p->format);
    *identity = hash_string(HASH_START, buffer_text(&text));
    ok = ok && buffer_is_whole(&text, why);
    buffer_free(&text);
    return ok;
}

/* What stands for a zoom's arithmetics in its identity. */
static const char *const zoom_arithmetics[] = {
    [FP64_NONE] = "", [FP64_SLOW] = "slow fp64", [FP64_FAST] = "fp64"};

/* `fine` is the arithmetic of the samples that anti-alias a picture, or NULL. */
static void name_arithmetics(const char *coarse, const arithmetic *fine, char names[64]) {
    format_text(names, 64, "%s%s%s", coarse, fine ? "+" : "", fine ? fine->name : "");
}

/* Counted from 1, as in job_parameters. */
static const arithmetic *numbered_arithmetic(uint32_t number) {
    return number ? &arithmetics[number - 1] : NULL;
}

/* A device with no doubles cannot take them up. */
static bool pin_fp64(job *j, fp64_kind fp64) {
    if (fp64 && !j->devices.fp64)
        return false;
    j->devices.fp64 = fp64;
    j->devices.is_pinned = true;
    return true;
}

static void keep_arithmetics(job *j, uint32_t coarse, uint32_t fine) {
    const arithmetic *first = numbered_arithmetic(coarse), *second = numbered_arithmetic(fine);
    const bool needs_fp64 = first->needs_fp64 || (second && second->needs_fp64);
    if (j->scene->request.engine.arithmetic &&
        j->scene->request.engine.arithmetic != find_arithmetic("deep"))
        return;
    /* Version 0.1 did not name the second. It follows from the kind of device, unless the first is
     * f32, which comes first on every device. */
    if (!second && option_integer(&j->scene->options, OPT_AA) > 1 && j->parameters.wants_colors) {
        if (first != find_arithmetic("f32"))
            pin_fp64(j, needs_fp64 ? FP64_FAST : FP64_NONE);
    } else if (!needs_fp64 || pin_fp64(j, FP64_FAST)) {
        j->parameters.recalled_coarse = coarse;
        j->parameters.recalled_fine = fine;
    }
}

static bool recall_picture_arithmetics(job *j, uint64_t stored, bool *is_found, failure *why) {
    const size_t most_fine = option_integer(&j->scene->options, OPT_AA) > 1 ? arithmetic_count : 0;
    for (uint32_t coarse = 1; coarse <= arithmetic_count && !*is_found; coarse++) {
        for (uint32_t fine = 0; fine <= most_fine && !*is_found; fine++) {
            char names[64];
            uint64_t identity = 0;
            name_arithmetics(numbered_arithmetic(coarse)->name, numbered_arithmetic(fine), names);
            TRY(identify(j, names, &identity, why));
            *is_found = identity == stored;
            if (*is_found)
                keep_arithmetics(j, coarse, fine);
        }
    }
    return true;
}

/* Whether the stored identity is this job's in some arithmetic. If so, the job keeps to that. */
static bool recall_arithmetic(job *j, uint64_t stored, bool *is_found, failure *why) {
    if (j->parameters.kind != JOB_ZOOM)
        return recall_picture_arithmetics(j, stored, is_found, why);
    for (fp64_kind fp64 = FP64_NONE; fp64 <= FP64_FAST && !*is_found; fp64++) {
        uint64_t identity = 0;
        TRY(identify(j, zoom_arithmetics[fp64], &identity, why));
        *is_found = identity == stored;
        if (*is_found)
            pin_fp64(j, fp64);
    }
    return true;
}

static bool recall_limit(job *j, uint64_t stored, bool *is_found, failure *why) {
    if (j->scene->request.max_iter)
        return recall_arithmetic(j, stored, is_found, why);
    for (uint64_t limit = 0; limit < MAX_LIMIT && !*is_found;) {
        /* Version 0.1 went no higher than UINT32_MAX. */
        const uint64_t next = round_limit(1.01 * (double)limit);
        limit = limit < UINT32_MAX ? MIN(next, UINT32_MAX) : next;
        TRY(scene_take_chosen_limit(j->scene, limit, why));
        TRY(recall_arithmetic(j, stored, is_found, why));
    }
    return *is_found || scene_take_chosen_limit(j->scene, 0, why);
}

/* The default of version 0.1. */
static bool recall_smooth_look(job *j, uint64_t stored, bool *is_found, failure *why) {
    esc_options *options = &j->scene->options;
    if (option_is_set(options, OPT_COLORING))
        return true;
    TRY(option_resolve(options, OPT_COLORING, why, "smooth"));
    TRY(recall_limit(j, stored, is_found, why));
    if (!*is_found) {
        option_unset(options, OPT_COLORING);
        return true;
    }
    look_destroy(j->look);
    j->look = open_look(options, &j->context->reporter, why);
    return j->look;
}

/* Another release or device may have made other automatic choices, and its checkpoint must still
 * open. */
static bool recall_choices(job *j, failure *why) {
    uint64_t stored = 0;
    bool is_found = false;
    if (!checkpoint_peek(j->output, &stored))
        return true;
    TRY(recall_limit(j, stored, &is_found, why));
    if (is_found)
        return true;
    /* Version 0.1 had none of the options that shape a zoom. */
    j->parameters.is_first_zoom = j->parameters.kind == JOB_ZOOM;
    for (option_id id = OPT_EASE; id <= OPT_MOTION_BLUR; id++)
        j->parameters.is_first_zoom &= !option_is_set(&j->scene->options, id);
    if (j->parameters.is_first_zoom)
        TRY(recall_limit(j, stored, &is_found, why));
    if (!is_found)
        TRY(recall_smooth_look(j, stored, &is_found, why));
    j->parameters.is_first_zoom &= is_found;
    return true;
}

request job_deepest_request(const job *j) {
    request deepest = j->scene->request;
    /* The last key frame is up to twice as deep as the last frame. */
    deepest.grid.exponent -= j->parameters.kind == JOB_ZOOM;
    return deepest;
}

/* Those that other programs' files have, as far as the arithmetic can give them. */
static void add_exr_channels(scene *s) {
    const arithmetic *a = s->request.engine.arithmetic;
    const channel_set vector = !a || a->takes_formulas ? EXR_VECTOR_CHANNELS : 0;
    scene_take_channels(s, s->request.channels | EXR_ANGLE_CHANNELS | vector);
}

exr_layout exr_layout_of(const request *req) {
    /* From here on, c moves the last z by less than a thousandth of a band. */
    const bool is_far = req->bailout >= 50 * sqrt(fmax(request_largest_c(req), 1));
    return (exr_layout){req->channels, req->max_iter,
                        smooth_level(log(req->bailout), req->formula.steps),
                        .keeps_offsets = !is_far || !request_is_quadratic(req)};
}

bool job_prepare(job *j, failure *why) {
    TRY(choose_devices(j->context, &j->scene->options, &j->devices, why));
    TRY(recall_choices(j, why));
    if (j->parameters.recalled_coarse)
        j->scene->request.engine.arithmetic = numbered_arithmetic(j->parameters.recalled_coarse);
    TRY(choose_limit(j->context, j->scene, why));
    j->field_channels = j->scene->request.channels;
    if (j->parameters.format == FORMAT_EXR)
        add_exr_channels(j->scene);
    const request deepest = job_deepest_request(j);
    return orbit_store_prime(&j->context->orbits, &deepest, why);
}

static picture_settings settings_of(const job *j, rectangle window) {
    const esc_options *options = &j->scene->options;
    return (picture_settings){
        .window = window,
        .look = j->parameters.wants_colors ? j->look : NULL,
        .aa = option_integer(options, OPT_AA),
        .fine_arithmetic = numbered_arithmetic(j->parameters.recalled_fine),
        .is_adaptive = option_is_on(options, OPT_ADAPTIVE),
        .jitters = option_is_on(options, OPT_JITTER),
        .packing = {j->parameters.format, exr_layout_of(&j->scene->request)},
        .wants_field = j->parameters.wants_field,
        .field_channels = j->field_channels,
        .verifies = option_is_on(options, OPT_VERIFY),
    };
}

bool job_open_picture(job *j, rectangle window, size_t sharers, picture *p, failure *why) {
    const picture_settings settings = settings_of(j, window);
    TRY(picture_open(p, &j->scene->request, &settings, &j->devices, &j->context->orbits, sharers,
                     &j->context->reporter, why));
    j->parameters.tile_rows = p->tile_rows;
    j->parameters.fp64 = p->coarse.opened.fp64;
    return true;
}

bool job_plan_zoom(const job *j, zoom_plan *zoom, failure *why) {
    const esc_options *options = &j->scene->options;
    const zoom_settings settings = {
        .start_radius = option_text(options, OPT_START_RADIUS),
        .seconds = option_number(options, OPT_SECONDS),
        .fps = option_number(options, OPT_FPS),
        .ease = decimal_value(option_text_or(options, OPT_EASE, "-1")),
        .hold = decimal_value(option_text_or(options, OPT_HOLD, "-1")),
        .turn = option_number(options, OPT_TURN),
        .motion_blur = option_number(options, OPT_MOTION_BLUR),
        .is_scale_free = !look_depends_on_scale(j->look),
        .is_first_zoom = j->parameters.is_first_zoom,
    };
    return plan_zoom(&j->scene->view, &settings, zoom, why);
}

bool job_open_key_frames(job *j, const zoom_plan *zoom, key_frames *k, failure *why) {
    *k = (key_frames){.end = &j->scene->request,
                      .plan = zoom,
                      .settings = settings_of(j, (rectangle){0}),
                      .limits = &j->parameters.limits,
                      .store = &j->context->orbits,
                      .watcher = &j->context->reporter};
    TRY(key_frames_open(k, &j->devices, why));
    j->parameters.tile_rows = 1;
    j->parameters.fp64 = k->devices.fp64;
    return true;
}

bool job_open_checkpoint(job *j, const picture *p, failure *why) {
    const arithmetic *fine = p ? p->fine.params.arithmetic : NULL;
    const char *name = p ? p->coarse.params.arithmetic->name : zoom_arithmetics[j->parameters.fp64];
    char names[64];
    name_arithmetics(name, fine, names);
    checkpoint_job wanted = {.output = j->output,
                             .insists = option_is_on(&j->scene->options, OPT_RESUME),
                             .compresses = !p || j->parameters.format == FORMAT_JPEG};
    TRY(identify(j, names, &wanted.identity, why));
    TRY(identify(j, name, &wanted.former_identity, why));
    TRY(j->checkpoint =
            checkpoint_open(&wanted, &j->parameters.tile_rows, &j->context->reporter, why));
    j->parameters.tile_rows = MIN(j->parameters.tile_rows, j->scene->request.grid.height);
    return true;
}

/* serve.c reads them. */
static void write_parameters(job *j, buffer *out) {
    j->parameters.normalisation = j->look->normalisation;
    buffer_append(out, &j->parameters, sizeof j->parameters);
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        const char *value = option_text_or(&j->scene->options, id, "");
        buffer_append(out, value, strlen(value) + 1);
    }
    orbit_store_export(&j->context->orbits, out);
}

bool job_run(job *j, tile_job tiles, bool uses_cluster, failure *why) {
    reporter *log = &j->context->reporter;
    buffer parameters = {0};
    tiles.watcher = log;
    tiles.checkpoint = j->checkpoint;
    tiles.parameters = &parameters;
    if (uses_cluster && j->context->cluster.peers) {
        tiles.cluster = &j->context->cluster;
        write_parameters(j, &parameters);
    }
    bool ok = buffer_is_whole(&parameters, why);
    ok = ok && run_tiles(&tiles, &j->outcome, why);
    buffer_free(&parameters);
    TRY(ok);
    if (option_is_on(&j->scene->options, OPT_VERIFY))
        report_checks(&j->outcome, tiles.tiles, log);
    /* A checkpoint does not say what its tiles hold. */
    if (!j->outcome.tally.counts[TALLY_ESCAPES] && !j->outcome.resumed)
        report(log, ESC_LOG_WARNING,
               "nothing escaped in the %s within %" PRIu64
               " iterations, so it is all one colour; try a larger "
               "--max-iter, or a larger --radius to find the set's edge",
               j->parameters.kind == JOB_ZOOM ? "last frame" : "picture",
               j->scene->request.max_iter);
    return true;
}
