#include "commands/video/video_job.h"

#include "base/os/system.h"
#include "base/text.h"
#include "commands/output.h"

#include <inttypes.h>

static bool read_format(video_job *v, uint32_t frames, const char *path, failure *why) {
    const esc_options *options = &v->job.scene->options;
    v->format = (video_format){
        .width = v->job.scene->view.width,
        .height = v->job.scene->view.height,
        .frames = frames,
        .fps = option_number(options, OPT_FPS),
        .codec = (video_codec)option_choice(options, OPT_CODEC),
        .bit_depth = (uint32_t)decimal_value(option_text_or(options, OPT_BIT_DEPTH, "0")),
        .quality = option_integer(options, OPT_QUALITY),
    };
    TRY(choose_video_format(path, &v->format, why));
    if (!v->format.container && option_is_set(options, OPT_QUALITY))
        report(&v->job.context->reporter, ESC_LOG_WARNING,
               "--quality does nothing here, as PNG frames lose no detail");
    return true;
}

bool video_job_open(video_job *v, uint32_t frames, const char *usual_name, frame_locator *locate,
                    void *user, failure *why) {
    command_job *j = &v->job;
    esc_options *options = &j->scene->options;
    v->started = now();
    if (!option_is_set(options, OPT_OUTPUT))
        TRY(option_resolve(options, OPT_OUTPUT, why, "%s", usual_name));
    const video_target target = {option_text(options, OPT_OUTPUT),
                                 option_is_on(options, OPT_RESUME), locate, user};
    TRY(read_format(v, frames, target.path, why));
    TRY(v->video = video_open(&target, &v->format, &j->context->reporter, why));
    j->output = video_path(v->video);
    j->parameters.wants_colors = true;
    j->parameters.has_words = format_has_words(&v->format);
    return check_checkpoint_name(options, j->output, why);
}

bool video_job_check_disk(video_job *v, size_t tiles, size_t held, double tile_pixels,
                          failure *why) {
    /* A plain picture may compress this many times as well as a usual one. */
    const double plainness = 4, packed_share = 0.7;
    const uint32_t parts = video_parts(v->video);
    const double copies = v->format.container && parts > 1 ? 2 : 1; /* as the parts are joined */
    const double saved_tiles = fmin((double)tiles, (double)tiles / parts + (double)held);
    const double tile_size = packed_share * tile_pixels * (format_has_words(&v->format) ? 6 : 3);
    const double likely = copies * likely_size(&v->format) + saved_tiles * tile_size;
    return !v->job.output || check_disk_space(v->job.output, likely / plainness, likely,
                                              &v->job.context->reporter, why);
}

bool video_job_begin(video_job *v, failure *why) {
    command_job *j = &v->job;
    v->first_frame = j->parameters.tile_rows - 1;
    TRY(video_begin(v->video, j->identity, &v->first_frame, why));
    if (v->first_frame)
        report(&j->context->reporter, ESC_LOG_NOTE, "the first %u frames are finished already",
               v->first_frame);
    return true;
}

bool video_job_add(video_job *v, uint32_t frame, const uint8_t *pixels, size_t next_tile,
                   failure *why) {
    reporter *log = &v->job.context->reporter;
    const double start = now();
    TRY(video_add(v->video, frame, pixels, why));
    if (video_has_break_at(v->video, frame + 1) && checkpoint_is_on_disk(v->job.checkpoint)) {
        TRY(video_sync(v->video, why));
        TRY(checkpoint_forget(v->job.checkpoint, next_tile, 1 + (frame + 1), why));
    }
    forecast_count_frame(&v->forecast, now() - v->frame_began);
    v->frame_began = now();
    v->writing_seconds += now() - start;
    trace_span(trace_of(log), SPAN_ENCODING, NULL, start, "encoding frame %u", frame);
    return report_progress(log, 0, why);
}

static bool take_tile(void *user, size_t number, const buffer *bytes, failure *why) {
    video_job *v = user;
    v->frame_began = now();
    return v->consume(v->consumer, number, bytes, why);
}

bool video_job_run(video_job *v, tile_job tiles, double tile_pixels, tile_timer *time_tile,
                   void *timer_user, failure *why) {
    command_job *j = &v->job;
    reporter *log = &j->context->reporter;
    v->consume = tiles.consume;
    v->consumer = tiles.user;
    tiles.consume = take_tile;
    tiles.user = v;
    tiles.tile_weight = 1;
    tiles.workers = v->renderer.workers;
    tiles.worker_count = v->renderer.worker_count;
    tiles.watcher = log;
    tiles.checkpoint = j->checkpoint;
    const video_work work = {v->format.frames - v->first_frame,
                             (double)v->format.width * v->format.height,
                             tile_pixels,
                             v->renderer.devices.count + j->context->cluster.peers,
                             time_tile,
                             timer_user};
    TRY(forecast_start(&v->forecast, &tiles, &work, why));
    log->estimate = forecast_share;
    log->estimate_user = &v->forecast;
    const bool ok = job_run(j, tiles, true, why);
    log->estimate = NULL;
    TRY(ok);
    const double rendered = now();
    trace_stage(log->trace, "finishing the video");
    TRY(video_finish(v->video, why));
    TRY(!checkpoint_is_on_disk(j->checkpoint) || video_sync(v->video, why));
    v->writing_seconds += now() - rendered;
    return true;
}

void video_job_report(video_job *v, const char *origin) {
    const scene *s = v->job.scene;
    report(&v->job.context->reporter, ESC_LOG_NOTE,
           "wrote %s: %u frames %s, up to %" PRIu64
           " iterations; %.1f s, with encoding busy for %.1f s",
           option_text(&s->options, OPT_OUTPUT), v->format.frames, origin, s->request.max_iter,
           now() - v->started, v->writing_seconds);
}

void video_job_close(video_job *v, const failure *why) {
    /* The tiles are good, whatever became of the video. */
    if (why && why->status == ESC_ERROR_IO)
        checkpoint_keep(v->job.checkpoint);
    frame_renderer_close(&v->renderer);
    const bool keeps_parts = checkpoint_close(v->job.checkpoint, !why);
    v->job.checkpoint = NULL;
    job_close(&v->job, !why);
    video_close(v->video, keeps_parts);
}
