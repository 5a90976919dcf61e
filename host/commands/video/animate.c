/* `escapade animate`: a video that moves through several locations. Each frame is rendered. */
#include "base/text.h"
#include "commands/commands.h"
#include "commands/video/animation_frames.h"
#include "commands/video/stops.h"
#include "commands/video/video_job.h"
#include "options/location_json.h"

typedef struct {
    video_job video;
    animation animation;
    animation_frames frames;
} animating;

static bool locate_frame(void *user, uint32_t frame, buffer *out, failure *why) {
    const animating *a = user;
    esc_options location;
    const esc_options *centred_on = NULL;
    bool ok = animation_frame(&a->animation, frame, &location, &centred_on, why);
    ok = ok && write_location_json(&location, out, why);
    options_free(&location);
    return ok;
}

static bool take_frame(void *user, size_t frame, const buffer *bytes, failure *why) {
    animating *a = user;
    if (bytes->size != frame_size(&a->video.format))
        return FAIL(why, ESC_ERROR_IO, "frame %zu has the wrong size", frame);
    return video_job_add(&a->video, (uint32_t)frame, (const uint8_t *)bytes->data, frame + 1, why);
}

static bool hash_stops(const animation *a, uint64_t *hash, failure *why) {
    buffer text = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < a->stop_count; i++)
        ok = write_location_json(&a->stops[i], &text, why);
    *hash = hash_string(hash_string(HASH_START, buffer_text(&text)), a->loops ? "loop" : "");
    buffer_free(&text);
    return ok;
}

/* The limit may take long to choose, so the output is opened first, to report any mistake in it. */
static bool open_job(animating *a, esc_context *context, failure *why) {
    command_job *j = &a->video.job;
    animation *all = &a->animation;
    TRY(job_open(j, context, all->stops, why));
    TRY(video_job_open(&a->video, all->frames, "animation.mp4", locate_frame, a, why));
    const double pixels = (double)a->video.format.width * a->video.format.height;
    TRY(video_job_check_disk(&a->video, all->frames, 0, pixels, why));
    TRY(choose_shared_limit(all, context, why));
    TRY(option_resolve(&j->scene->options, OPT_MAX_ITER, why, "%s",
                       option_text(all->stops, OPT_MAX_ITER)));
    j->scene->request =
        request_with_limit(&j->scene->request, option_count(all->stops, OPT_MAX_ITER));
    j->parameters.kind = JOB_ANIMATION;
    j->parameters.stop_count = all->stop_count;
    j->stops = all->stops;
    return hash_stops(all, &j->parameters.stops_hash, why);
}

static bool animate(animating *a, esc_context *context, failure *why) {
    video_job *v = &a->video;
    TRY(animation_plan(&a->animation, why));
    TRY(open_job(a, context, why));
    TRY(job_prepare(&v->job, why));
    a->frames = (animation_frames){&a->animation, &v->job, &v->renderer, 0};
    TRY(animation_frames_open(&a->frames, why));
    TRY(job_open_checkpoint(&v->job, NULL, why));
    TRY(animation_frames_normalise(&a->frames, why));
    TRY(video_job_begin(v, why));
    const tile_job frames = {a->animation.frames, .first_tile = v->first_frame,
                             .consume = take_frame, .user = a};
    const uint32_t aa = option_integer(a->animation.stops, OPT_AA);
    TRY(video_job_run(v, frames, (double)v->format.width * v->format.height * aa * aa,
                      time_animation_frame, &a->frames, why));
    char origin[64];
    format_text(origin, sizeof origin, "through %u locations", a->animation.stop_count);
    video_job_report(v, origin);
    return true;
}

bool run_animate(esc_context *context, const esc_options *options, const char *const *locations,
                 size_t count, failure *why) {
    animating a = {0};
    bool ok = read_stops(&a.animation, options, locations, count, &context->reporter, why);
    ok = ok && animate(&a, context, why);
    video_job_close(&a.video, ok ? NULL : why);
    animation_free(&a.animation);
    return ok;
}
