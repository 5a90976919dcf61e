#include "base/system.h"
#include "job/commands.h"
#include "job/workshop.h"
#include "scene/location_json.h"
#include "zoom/resample.h"
#include "zoom/video.h"

#include <stdlib.h>

typedef struct {
    workshop *workshop;
    video *video;
    buffer outer; /* the key frame before the one that has just come */
    rgb8 *inner;  /* that one at half its size */
    rgb8 *frame;
    uint32_t written; /* frames */
    double writing_seconds;
} zooming;

static bool write_frame(zooming *z, const rgb8 *pixels, failure *why) {
    const workshop *w = z->workshop;
    const schedule *times = &w->keys.schedule;
    const double start = now();
    esc_options options = {0};
    buffer location = {0};
    const bool ok = view_at_depth(w->scene, times, frame_depth(times, z->written), times->width,
                                  times->height, &options, why) &&
                    write_location_json(&options, &location, why) &&
                    video_add(z->video, z->written++, pixels, location.data, why) &&
                    report_progress(&w->context->reporter, 0, why);
    options_free(&options);
    buffer_free(&location);
    z->writing_seconds += now() - start;
    return ok;
}

/* Each key frame completes the frames between the one before it and itself. */
static bool take_key_frame(void *user, size_t key, const buffer *bytes, failure *why) {
    zooming *z = user;
    const schedule *times = &z->workshop->keys.schedule;
    if (bytes->size != (size_t)times->key_width * times->key_height * sizeof(rgb8))
        return FAIL(why, ESC_ERROR_IO, "key frame %zu has the wrong size", key);
    if (times->is_direct)
        return write_frame(z, (const rgb8 *)bytes->data, why);
    halve_frame((const rgb8 *)bytes->data, times->width, times->height, z->inner);
    while (z->written < times->frames && frame_depth(times, z->written) < (double)key) {
        const key_pair pair = {(const rgb8 *)z->outer.data, z->inner, times->width, times->height};
        resample_frame(&pair, frame_depth(times, z->written) - (double)(key - 1), z->frame);
        if (!write_frame(z, z->frame, why))
            return false;
    }
    buffer_truncate(&z->outer, 0);
    buffer_append(&z->outer, bytes->data, bytes->size);
    return buffer_is_whole(&z->outer, why);
}

static bool finish(void *user, failure *why) {
    zooming *z = user;
    const double start = now();
    const bool ok = video_finish(z->video, why);
    z->writing_seconds += now() - start;
    return ok;
}

static bool make_video(zooming *z, failure *why) {
    workshop *w = z->workshop;
    const esc_options *options = &w->scene->options;
    reporter *log = &w->context->reporter;
    const double started = now();
    const char *path = option_text_or(options, OPT_OUTPUT, "zoom.mp4");
    schedule times;
    w->terms = (terms){.is_zoom = true, .wants_colors = true};
    if (!plan_zoom(w->scene, &times, why) ||
        !(z->video = video_open(path, &times, option_is_on(options, OPT_RESUME), log, why)) ||
        !(z->inner = allocate((size_t)times.width * times.height, sizeof(rgb8), why)) ||
        !(z->frame = allocate((size_t)times.width * times.height, sizeof(rgb8), why)))
        return false;
    w->output = video_path(z->video);
    if (!workshop_lead(w, why) || !workshop_run(w, &(destination){take_key_frame, finish, z}, why))
        return false;
    workshop_sum_up(w);
    report(log, ESC_LOG_NOTE,
           "wrote %s: %u frames from %u key frames, up to %u iterations; %.1f s, with encoding "
           "busy for %.1f s",
           path, times.frames, times.keys, w->scene->max_iter, now() - started, z->writing_seconds);
    return true;
}

bool run_zoom(esc_context *context, const esc_options *options, failure *why) {
    zooming z = {.workshop = workshop_create(context, options, why)};
    const bool ok = z.workshop && make_video(&z, why);
    video_close(z.video);
    buffer_free(&z.outer);
    free(z.inner);
    free(z.frame);
    workshop_destroy(z.workshop);
    return ok;
}
