#include "commands/job.h"

#include "base/os/file.h"
#include "base/text.h"
#include "commands/checkpoint_v1.h"
#include "commands/job_description.h"
#include "engine/reference/offset.h"
#include "jobs/still/tally.h"

#include <inttypes.h>

bool job_open(command_job *j, esc_context *context, const esc_options *options, failure *why) {
    *j = (command_job){.context = context, .given = options, .scene = scene_create(options, why)};
    TRY(j->scene);
    if (j->scene->own.strategy.guesses)
        report(&context->reporter, ESC_LOG_WARNING,
               "%s guesses, so some pixels may be wrong; `escapade bench` counts them",
               j->scene->kernel.name);
    j->look = open_look(&j->scene->options, &context->reporter, why);
    return j->look;
}

void job_close(command_job *j, bool is_finished) {
    checkpoint_close(j->checkpoint, is_finished);
    look_destroy(j->look);
    scene_destroy(j->scene);
    scene_destroy(j->first_scene);
    *j = (command_job){0};
}

request job_deepest_request(const command_job *j) {
    request deepest = j->scene->request;
    /* The last key frame is up to twice as deep as the last frame. */
    deepest.grid.exponent -= j->parameters.kind == JOB_ZOOM;
    return deepest;
}

/* Adds the channels that other programs' EXR files have, as far as the arithmetic can give them. */
static void add_exr_channels(scene *s) {
    const arithmetic *a = s->request.engine.arithmetic;
    const channel_set vector = !a || !is_fixed_point(a) ? EXR_VECTOR_CHANNELS : 0;
    scene_take_channels(s, s->request.channels | EXR_ANGLE_CHANNELS | vector);
}

exr_layout exr_layout_of(const request *req) {
    /* From here on, c moves the last z by less than a thousandth of a band. */
    const bool is_far = req->bailout >= 50 * sqrt(fmax(request_largest_c(req), 1));
    return (exr_layout){req->channels, req->max_iter,
                        smooth_level(log(req->bailout), req->formula.steps),
                        .keeps_offsets = !is_far || !request_is_quadratic(req)};
}

/* The job's checkpoint may be in its place, or another job may have set it aside. */
static bool recall_choices(command_job *j, failure *why) {
    bool ok = true, is_found = false;
    for (uint32_t number = 0; ok && !is_found && j->output && number <= MOST_SET_ASIDE; number++) {
        checkpoint_label label;
        if (!checkpoint_peek(j->output, number, &label))
            continue;
        ok = buffer_is_whole(&label.description, why);
        if (ok && label.version > 1)
            ok = recall_description(j, buffer_text(&label.description), label.identity, &is_found,
                                    why);
        else if (ok && !number)
            ok = search_version_1(j, label.identity, &is_found, why);
        j->has_first_format = is_found && label.version == 1;
        buffer_free(&label.description);
    }
    return ok;
}

/* Chooses the limit while OpenCL loads. A device that is named may be a mistake, which should be
 * reported first, and a checkpoint's limit depends on the devices. */
static bool choose_limit_early(command_job *j, failure *why) {
    const char *wanted = option_text_or(&j->scene->options, OPT_DEVICE, "auto");
    if (j->scene->request.max_iter || !same_word(wanted, "auto") || has_checkpoint(j->output))
        return true;
    TRY(begin_discovery(&j->context->devices, why));
    const bool ok = choose_limit(j->context, j->scene, why);
    finish_discovery(&j->context->devices);
    return ok;
}

bool job_prepare(command_job *j, failure *why) {
    TRY(choose_limit_early(j, why));
    TRY(choose_devices(j->context, &j->scene->options, &j->devices, why));
    TRY(recall_choices(j, why));
    impose_choice(j->parameters.recalled_coarse, &j->scene->request.engine);
    TRY(choose_limit(j->context, j->scene, why));
    j->field_channels = j->scene->request.channels;
    if (j->parameters.format == FORMAT_EXR)
        add_exr_channels(j->scene);
    if (j->parameters.wants_colors && look_takes_far_offsets(&j->look->settings))
        scene_take_far_offsets(j->scene);
    TRY(!j->parameters.has_words || look_take_words(j->look, why));
    const request deepest = job_deepest_request(j);
    return orbit_store_prime(&j->context->orbits, &deepest, why);
}

picture_settings job_picture_settings(const command_job *j, rectangle window) {
    const esc_options *options = &j->scene->options;
    return (picture_settings){
        .window = window,
        .look = j->parameters.wants_colors ? j->look : NULL,
        .aa = option_integer(options, OPT_AA),
        .fine_choice = j->parameters.recalled_fine,
        .is_adaptive = option_is_on(options, OPT_ADAPTIVE),
        .jitters = option_is_on(options, OPT_JITTER),
        .packing = {j->parameters.format, exr_layout_of(&j->scene->request),
                    j->parameters.has_words},
        .wants_field = j->parameters.wants_field,
        .field_channels = j->field_channels,
        .verifies = option_is_on(options, OPT_VERIFY),
    };
}

bool job_open_picture(command_job *j, rectangle window, size_t sharers, picture *p, failure *why) {
    const picture_settings settings = job_picture_settings(j, window);
    TRY(picture_open(p, &j->scene->request, &settings, &j->devices, &j->context->orbits, sharers,
                     &j->context->reporter, why));
    j->parameters.tile_rows = p->tile_rows;
    j->parameters.fp64 = p->coarse.opened.fp64;
    j->parameters.leaders_coarse = p->coarse.choice.taken;
    j->parameters.leaders_fine = p->fine.choice.taken;
    return true;
}

bool job_plan_zoom(const command_job *j, zoom_plan *zoom, failure *why) {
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
        .release = j->parameters.zoom_release,
    };
    return plan_zoom(&j->scene->view, &settings, zoom, why);
}

void job_open_renderer(command_job *j, frame_renderer *r) {
    frame_renderer_open(r, &j->devices, &j->context->orbits, &j->context->reporter);
    j->parameters.tile_rows = 1;
}

bool job_open_key_frames(command_job *j, const zoom_plan *zoom, frame_renderer *r, key_frames *k,
                         failure *why) {
    job_open_renderer(j, r);
    *k = (key_frames){&j->scene->request, zoom, job_picture_settings(j, (rectangle){0}),
                      &j->parameters.limits, r};
    TRY(key_frames_open(k, why));
    j->parameters.fp64 = r->devices.fp64;
    return true;
}

bool job_open_checkpoint(command_job *j, const picture *p, failure *why) {
    job_choices choices = {.fp64 = j->parameters.fp64};
    if (p) {
        choices.coarse = p->coarse.choice.taken;
        choices.fine = p->fine.choice.taken;
    }
    checkpoint_job wanted = {.output = j->output,
                             .insists = option_is_on(&j->scene->options, OPT_RESUME),
                             .compresses = !p || j->parameters.format == FORMAT_JPEG};
    const job_choices former = {choices.fp64, .coarse = choices.coarse};
    TRY(identify_job(j, &choices, &wanted.identity, why));
    TRY(identify_job(j, &former, &wanted.former_identity, why));
    TRY(j->checkpoint =
            checkpoint_open(&wanted, &j->parameters.tile_rows, &j->context->reporter, why));
    j->identity = wanted.identity;
    if (p)
        j->parameters.tile_rows = MIN(j->parameters.tile_rows, j->scene->request.grid.height);
    if (j->has_first_format && checkpoint_is_on_disk(j->checkpoint))
        warn_of_corrections(j, p);
    return describe_job(j, &choices, checkpoint_description(j->checkpoint), why);
}

/* Writes the job for other ranks. serve.c reads it. */
static void write_parameters(command_job *j, buffer *out) {
    j->parameters.normalisation = j->look->normalisation;
    buffer_append(out, &j->parameters, sizeof j->parameters);
    options_pack(&j->scene->options, out);
    for (uint32_t i = 0; i < j->parameters.stop_count; i++)
        options_pack(&j->stops[i], out);
    if (j->parameters.kind != JOB_ANIMATION)
        orbit_store_export(&j->context->orbits, out);
}

static bool may_need_convergence(const scene *s) {
    return s->formula.general && !s->formula.general->is_fractint &&
           !option_is_set(&s->options, OPT_CONVERGE);
}

bool job_run(command_job *j, tile_job tiles, bool uses_cluster, failure *why) {
    static const char *const wholes[] = {
        [JOB_PICTURE] = "picture", [JOB_ZOOM] = "last frame", [JOB_ANIMATION] = "animation"};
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
    j->outcome.resumed += tiles.first_tile;
    if (option_is_on(&j->scene->options, OPT_VERIFY))
        report_checks(&j->outcome, tiles.tiles, log);
    /* A checkpoint does not say what its tiles hold. */
    if (!j->outcome.tally.counts[TALLY_ESCAPES] && !j->outcome.resumed &&
        !shows_inside(j->scene->request.channels))
        report(log, ESC_LOG_WARNING,
               "nothing escaped in the %s within %" PRIu64
               " iterations, so it is all one colour; try a larger "
               "--max-iter, or a larger --radius to find the set's edge%s",
               wholes[j->parameters.kind], j->scene->request.max_iter,
               may_need_convergence(j->scene)
                   ? "; if its orbits settle, as in Newton's method, try --converge 1e-6"
                   : "");
    return true;
}
