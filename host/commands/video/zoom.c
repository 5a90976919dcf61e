/* `escapade zoom`: key frames, resampled into the frames of a video. */
#include "base/text.h"
#include "commands/commands.h"
#include "commands/video/video_job.h"
#include "jobs/video/frame_maker.h"
#include "options/location_json.h"
#include "options/look_options.h"

#include <inttypes.h>

typedef struct {
    video_job video;
    zoom_plan plan;
    key_frames keys;
    frame_maker frames;
} zooming;

static bool locate_frame(void *user, uint32_t frame, buffer *out, failure *why) {
    const zooming *z = user;
    const double depth = frame_depth(&z->plan, frame), turn = turn_at_depth(&z->plan, depth);
    esc_options options =
        z->video.job.scene->options; /* a shallow copy, which borrows the values */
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
    ok = ok && write_location_json(&options, out, why);
    buffer_free(&v.radius);
    return ok;
}

static bool take_frame(void *user, uint32_t frame, const uint8_t *pixels, failure *why) {
    zooming *z = user;
    return video_job_add(&z->video, frame, pixels, key_of_frame(&z->plan, frame + 1), why);
}

static double key_pixels(const zoom_plan *planned) {
    return (double)planned->key_width * planned->key_height;
}

static bool prepare_key_frames(zooming *z, failure *why) {
    command_job *j = &z->video.job;
    TRY(job_prepare(j, why));
    TRY(job_plan_zoom(j, &z->plan, why)); /* again, as a checkpoint may have changed it */
    TRY(job_open_key_frames(j, &z->plan, &z->video.renderer, &z->keys, why));
    TRY(key_frames_choose_limits(&z->keys, why));
    TRY(job_open_checkpoint(j, NULL, why));
    TRY(key_frames_normalise(&z->keys, why));
    TRY(store_color_lock(&j->scene->options, j->look, why));
    option_unset(&j->scene->options, OPT_SLOPE_RADIUS); /* Each frame is lit for its own radius. */
    return true;
}

static bool zoom(zooming *z, esc_context *context, const esc_options *options, failure *why) {
    video_job *v = &z->video;
    const zoom_plan *planned = &z->plan;
    TRY(job_open(&v->job, context, options, why));
    v->job.parameters.kind = JOB_ZOOM;
    TRY(job_plan_zoom(&v->job, &z->plan, why));
    TRY(video_job_open(v, planned->frames, "zoom.mp4", locate_frame, z, why));
    TRY(video_job_check_disk(v, planned->keys, keys_to_hold(planned), key_pixels(planned), why));
    TRY(prepare_key_frames(z, why));
    TRY(video_job_begin(v, why));
    z->frames = (frame_maker){planned, format_has_words(&v->format),    v->first_frame, take_frame,
                              z,       .trace = context->reporter.trace};
    TRY(frame_maker_open(&z->frames, why));
    const tile_job keys = {planned->keys, .first_tile = z->frames.first_key,
                           .consume = take_key_frame, .user = &z->frames};
    TRY(video_job_run(v, keys, key_pixels(planned), time_key_frame, &z->keys, why));
    char origin[64] = "drawn one by one";
    if (planned->kind != KEYS_DIRECT)
        format_text(origin, sizeof origin, "from %u key frames", planned->keys);
    video_job_report(v, origin);
    return true;
}

bool run_zoom(esc_context *context, const esc_options *options, failure *why) {
    zooming z = {0};
    const bool ok = zoom(&z, context, options, why);
    video_job_close(&z.video, ok ? NULL : why);
    frame_maker_close(&z.frames);
    return ok;
}
