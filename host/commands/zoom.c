/* `escapade zoom`: key frames, resampled into the frames of a video. */
#include "base/system.h"
#include "commands/commands.h"
#include "commands/job.h"
#include "options/location_json.h"
#include "zoom/resample.h"
#include "zoom/video.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct {
    job job;
    zoom_plan plan;
    key_frames keys;
    video *video;
    buffer outer; /* the key frame before the one that has just come */
    rgb8 *inner;  /* that one at half its size */
    rgb8 *frame;
    buffer radius, location; /* of the frame */
    uint32_t written;        /* frames */
    double writing_seconds;
} zooming;

static bool write_frame(zooming *z, const rgb8 *pixels, failure *why) {
    const double start = now();
    buffer_truncate(&z->radius, 0);
    buffer_truncate(&z->location, 0);
    radius_at_depth(&z->plan, frame_depth(&z->plan, z->written), &z->radius);
    TRY(buffer_is_whole(&z->radius, why));
    esc_options options = z->job.scene->options; /* which it only borrows */
    options.values[OPT_RADIUS] = z->radius.data;
    TRY(write_location_json(&options, &z->location, why));
    TRY(video_add(z->video, z->written, pixels, z->location.data, why));
    z->written++;
    z->writing_seconds += now() - start;
    return report_progress(z->keys.watcher, 0, why);
}

/* Each key frame completes the frames between the one before it and itself. */
static bool take_key_frame(void *user, size_t key, const buffer *bytes, failure *why) {
    zooming *z = user;
    const zoom_plan *times = &z->plan;
    if (bytes->size != (size_t)times->key_width * times->key_height * sizeof(rgb8))
        return FAIL(why, ESC_ERROR_IO, "key frame %zu has the wrong size", key);
    if (times->is_direct)
        return write_frame(z, (const rgb8 *)bytes->data, why);
    halve_frame((const rgb8 *)bytes->data, times->width, times->height, z->inner);
    while (z->written < times->frames && frame_depth(times, z->written) < (double)key) {
        const key_pair pair = {(const rgb8 *)z->outer.data, z->inner, times->width, times->height};
        resample_frame(&pair, frame_depth(times, z->written) - (double)(key - 1), z->frame);
        TRY(write_frame(z, z->frame, why));
    }
    buffer_truncate(&z->outer, 0);
    buffer_append(&z->outer, bytes->data, bytes->size);
    return buffer_is_whole(&z->outer, why);
}

static bool zoom(zooming *z, esc_context *context, const esc_options *options, failure *why) {
    const double started = now();
    const char *path = option_text_or(options, OPT_OUTPUT, "zoom.mp4");
    job *j = &z->job;
    TRY(job_open(j, context, options, why));
    TRY(job_plan_zoom(j, &z->plan, why));
    TRY(z->video =
            video_open(path, &z->plan, option_is_on(options, OPT_RESUME), &context->reporter, why));
    TRY(z->inner = allocate((size_t)z->plan.width * z->plan.height, sizeof(rgb8), why));
    TRY(z->frame = allocate((size_t)z->plan.width * z->plan.height, sizeof(rgb8), why));
    j->output = video_path(z->video);
    j->parameters.kind = JOB_ZOOM;
    j->parameters.wants_colors = true;

    TRY(job_prepare(j, why));
    TRY(job_open_key_frames(j, &z->plan, &z->keys, why));
    TRY(job_open_checkpoint(j, NULL, why));
    TRY(key_frames_normalise(&z->keys, why));
    const tile_job keys = {z->plan.keys,   1,        z->keys.workers, z->keys.devices.count,
                           take_key_frame, .user = z};
    TRY(job_run(j, keys, true, why));
    const double rendered = now();
    TRY(video_finish(z->video, why));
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
    key_frames_close(&z.keys);
    job_close(&z.job, ok);
    video_close(z.video);
    buffer_free(&z.outer);
    buffer_free(&z.radius);
    buffer_free(&z.location);
    free(z.inner);
    free(z.frame);
    return ok;
}
