/* A rank that makes tiles for the leader's job. */
#include "commands/commands.h"
#include "commands/job.h"
#include "jobs/schedule/remote.h"
#include "jobs/still/tile_bytes.h"

typedef struct {
    esc_context *context;
    command_job job;
    picture picture;
    zoom_plan plan;
    key_frames keys;
} follower;

static void stop_following(follower *f) {
    picture_close(&f->picture);
    key_frames_close(&f->keys);
    job_close(&f->job, false);
}

static bool read_parameters(follower *f, char *bytes, size_t size, failure *why) {
    esc_options options = {0};
    size_t at = sizeof(job_parameters);
    for (option_id id = 0; id < OPTION_COUNT && at < size; id++, at += strlen(bytes + at) + 1)
        options.values[id] = bytes[at] ? bytes + at : NULL;
    if (at >= size)
        return FAIL(why, ESC_ERROR_DEVICE, "its job was cut short");
    TRY(job_open(&f->job, f->context, &options, why));
    memcpy(&f->job.parameters, bytes, sizeof(job_parameters));
    look_normalise(f->job.look, &f->job.parameters.normalisation);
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
        return job_open_key_frames(j, &f->plan, &f->keys, why);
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
    return f->job.parameters.kind == JOB_ZOOM ? f->keys.workers : f->picture.workers;
}

bool run_serve(esc_context *context, failure *why) {
    if (!context->cluster.receive)
        return REFUSE(why, "call esc_join_cluster() first");
    follower f = {.context = context};
    const bool ok = serve_leader(&context->cluster, start_job, &f, why);
    stop_following(&f);
    return ok;
}
