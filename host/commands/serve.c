/* A rank that makes tiles for the leader's job. */
#include "commands/commands.h"
#include "commands/video/animation_frames.h"
#include "jobs/schedule/remote.h"
#include "jobs/still/tile_bytes.h"

typedef struct {
    esc_context *context;
    command_job job;
    picture picture;
    esc_options options;
    frame_renderer renderer;
    zoom_plan plan;
    key_frames keys;
    animation animation;
    animation_frames frames;
} follower;

static void stop_following(follower *f) {
    picture_close(&f->picture);
    frame_renderer_close(&f->renderer);
    job_close(&f->job, false);
    animation_free(&f->animation);
    options_free(&f->options);
}

static bool read_stops(follower *f, const char *bytes, size_t size, size_t at, failure *why) {
    animation *a = &f->animation;
    TRY(a->stops = allocate(f->job.parameters.stop_count, sizeof *a->stops, why));
    a->stop_count = f->job.parameters.stop_count;
    for (uint32_t i = 0; i < a->stop_count; i++)
        TRY(options_unpack(&a->stops[i], bytes, size, &at, why));
    return animation_plan(a, why);
}

static bool read_parameters(follower *f, char *bytes, size_t size, failure *why) {
    size_t at = sizeof(job_parameters);
    TRY(options_unpack(&f->options, bytes, size, &at, why));
    TRY(job_open(&f->job, f->context, &f->options, why));
    memcpy(&f->job.parameters, bytes, sizeof(job_parameters));
    look_normalise(f->job.look, &f->job.parameters.normalisation);
    if (f->job.parameters.kind == JOB_ANIMATION)
        return read_stops(f, bytes, size, at, why);
    const request deepest = job_deepest_request(&f->job);
    return orbit_store_import(&f->context->orbits, &deepest, bytes + at, size - at, why);
}

static bool follow(follower *f, failure *why) {
    command_job *j = &f->job;
    const job_parameters leaders = j->parameters;
    j->parameters.recalled_coarse = leaders.leaders_coarse;
    j->parameters.recalled_fine = leaders.leaders_fine;
    TRY(job_prepare(j, why));
    /* Counts must come from the same arithmetic everywhere. */
    if (leaders.fp64 == FP64_FAST && j->devices.fp64 == FP64_NONE)
        return FAIL(why, ESC_ERROR_DEVICE,
                    "its device has no fp64; add --no-fp64 to let it take part");
    j->devices.fp64 = leaders.fp64;
    j->devices.is_pinned = true;
    if (leaders.kind == JOB_ZOOM) {
        TRY(job_plan_zoom(j, &f->plan, why));
        return job_open_key_frames(j, &f->plan, &f->renderer, &f->keys, why);
    }
    if (leaders.kind == JOB_ANIMATION) {
        f->frames = (animation_frames){&f->animation, j, &f->renderer, 0};
        return animation_frames_open(&f->frames, why);
    }
    TRY(job_open_picture(j, (rectangle){0}, 0, &f->picture, why));
    f->picture.tile_rows = leaders.tile_rows;
    return picture_start_workers(&f->picture, produce_packed_tile, 1, why);
}

static const worker *start_job(void *user, char *parameters, size_t size, failure *why) {
    follower *f = user;
    stop_following(f);
    if (!read_parameters(f, parameters, size, why) || !follow(f, why))
        return NULL;
    return f->job.parameters.kind == JOB_PICTURE ? f->picture.workers : f->renderer.workers;
}

bool run_serve(esc_context *context, failure *why) {
    if (!context->cluster.receive)
        return REFUSE(why, "call esc_join_cluster() first");
    follower f = {.context = context};
    const bool ok = serve_leader(&context->cluster, start_job, &f, why);
    stop_following(&f);
    return ok;
}
