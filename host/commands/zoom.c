/* `escapade zoom`: key frames, resampled into the frames of a video. */
#include "base/os/system.h"
#include "base/text.h"
#include "commands/commands.h"
#include "commands/job.h"
#include "commands/output.h"
#include "jobs/video/frame_maker.h"
#include "jobs/video/video.h"
#include "options/location_json.h"
#include "options/look_options.h"

#include <inttypes.h>

typedef struct {
    command_job job;
    zoom_plan plan;
    key_frames keys;
    frame_maker frames;
    video *video;
    buffer location; /* of the frame */
    double writing_seconds;
} zooming;

static bool write_frame_location(zooming *z, uint32_t frame, failure *why) {
    const double depth = frame_depth(&z->plan, frame), turn = turn_at_depth(&z->plan, depth);
    esc_options options = z->job.scene->options; /* a shallow copy, which borrows the values */
    char degrees[NUMBER_TEXT_SIZE], transform[4 * NUMBER_TEXT_SIZE], limit[NUMBER_TEXT_SIZE];
    zoom_view v;
    bool ok = view_at_depth(&z->plan, depth, turn, 1, &v, why);
    format_text(degrees, sizeof degrees, "%.15g", v.view.degrees);
    format_text(transform, sizeof transform, "%.15g,%.15g,%.15g,%.15g", v.transform[0],
                v.transform[1], v.transform[2], v.transform[3]);
    format_text(limit, sizeof limit, "%" PRIu64, key_frames_limit(&z->keys, depth));
    options.values[OPT_RADIUS] = v.radius.data;
    options.values[OPT_MAX_ITER] = limit;
    if (turn != 0)
        options.values[v.view.transform ? OPT_TRANSFORM : OPT_ROTATE] =
            v.view.transform ? transform : degrees;
    buffer_truncate(&z->location, 0);
    ok = ok && write_location_json(&options, &z->location, why);
    buffer_free(&v.radius);
    return ok;
}

static bool write_frame(void *user, uint32_t frame, const rgb8 *pixels, failure *why) {
    zooming *z = user;
    const double start = now();
    TRY(write_frame_location(z, frame, why));
    TRY(video_add(z->video, frame, pixels, z->location.data, why));
    z->writing_seconds += now() - start;
    trace_span(trace_of(z->keys.watcher), SPAN_ENCODING, NULL, start, "encoding frame %u", frame);
    return report_progress(z->keys.watcher, 0, why);
}

static bool zoom(zooming *z, esc_context *context, const esc_options *options, failure *why) {
    const double started = now();
    command_job *j = &z->job;
    TRY(job_open(j, context, options, why));
    esc_options *resolved = &j->scene->options;
    if (!option_is_set(resolved, OPT_OUTPUT))
        TRY(option_resolve(resolved, OPT_OUTPUT, why, "zoom.mp4"));
    const char *path = option_text(resolved, OPT_OUTPUT);
    TRY(job_plan_zoom(j, &z->plan, why));
    TRY(z->video =
            video_open(path, &z->plan, option_is_on(options, OPT_RESUME), &context->reporter, why));
    j->output = video_path(z->video);
    TRY(check_checkpoint_name(resolved, j->output, why));
    j->parameters.kind = JOB_ZOOM;
    j->parameters.wants_colors = true;

    TRY(job_prepare(j, why));
    TRY(job_plan_zoom(j, &z->plan, why)); /* again, as a checkpoint may have changed it */
    TRY(frame_maker_open(&z->frames, &z->plan, write_frame, z, why));
    z->frames.trace = context->reporter.trace;
    TRY(job_open_key_frames(j, &z->plan, &z->keys, why));
    TRY(key_frames_choose_limits(&z->keys, why));
    TRY(job_open_checkpoint(j, NULL, why));
    TRY(key_frames_normalise(&z->keys, why));
    TRY(store_color_lock(&j->scene->options, j->look, why));
    option_unset(&j->scene->options, OPT_SLOPE_RADIUS); /* Each frame is lit for its own radius. */
    const tile_job keys = {
        z->plan.keys, 1, z->keys.workers, z->keys.worker_count, take_key_frame, .user = &z->frames};
    TRY(job_run(j, keys, true, why));
    const double rendered = now();
    trace_stage(context->reporter.trace, "finishing the video");
    TRY(video_finish(z->video, why));
    if (checkpoint_is_on_disk(j->checkpoint))
        TRY(video_sync(z->video, why));
    report(&context->reporter, ESC_LOG_NOTE,
           "wrote %s: %u frames from %u key frames, up to %" PRIu64
           " iterations; %.1f s, with encoding busy for %.1f s",
           path, z->plan.frames, z->plan.keys, j->scene->request.max_iter, now() - started,
           z->writing_seconds + now() - rendered);
    return true;
}

bool run_zoom(esc_context *context, const esc_options *options, failure *why) {
    zooming z = {0};
    const bool ok = zoom(&z, context, options, why);
    /* The key frames are good, whatever became of the video. */
    if (!ok && why->status == ESC_ERROR_IO)
        checkpoint_keep(z.job.checkpoint);
    key_frames_close(&z.keys);
    job_close(&z.job, ok);
    video_close(z.video);
    frame_maker_close(&z.frames);
    buffer_free(&z.location);
    return ok;
}
