/* `escapade render`: a picture's tiles, into a picture file and a field file. */
#include "base/os/durable.h"
#include "base/os/system.h"
#include "codecs/field_file.h"
#include "commands/commands.h"
#include "commands/job.h"
#include "commands/output.h"
#include "commands/stats.h"
#include "jobs/still/mpfr_check.h"
#include "jobs/still/tile_bytes.h"
#include "options/location_json.h"
#include "options/look_options.h"

typedef struct {
    double started;
    command_job job;
    picture picture;
    output_file picture_file, field_file, stats_file;
    picture_writer writer;
    buffer location, stats;
} rendering;

static bool open_outputs(rendering *r, failure *why) {
    const esc_options *options = &r->job.scene->options;
    reporter *log = &r->job.context->reporter;
    TRY(open_picture_output(&r->picture_file, options,
                            option_is_set(options, OPT_FIELD) ? NULL : "mandelbrot.png", log, why));
    TRY(open_output(&r->field_file, options, OPT_FIELD, NULL, ".npy", log, why));
    return open_output(&r->stats_file, options, OPT_STATS, NULL, ".json", log, why);
}

static bool begin_files(rendering *r, failure *why) {
    const request *req = r->picture.request;
    if (r->picture_file.stream) {
        TRY(store_color_lock(&r->job.scene->options, r->job.look, why));
        TRY(write_location_json(&r->job.scene->options, &r->location, why));
        const picture_spec spec =
            picture_spec_of(&r->job.scene->options, r->picture.settings.packing, req->grid.width,
                            req->grid.height, r->location.data);
        TRY(picture_writer_open(&r->writer, &r->picture_file, &spec, why));
    }
    return !r->field_file.stream ||
           write_field_header(&r->field_file, req->grid.width, req->grid.height,
                              r->job.field_channels, why);
}

static bool write_tile(void *user, size_t index, const buffer *bytes, failure *why) {
    rendering *r = user;
    packed_rows summary = {0};
    memcpy(&summary, bytes->data, MIN(sizeof summary, bytes->size));
    if (bytes->size < sizeof summary || summary.packed_size > bytes->size - sizeof summary)
        return FAIL(why, ESC_ERROR_IO, "tile %zu has the wrong size", index);
    const size_t records = sizeof summary + summary.packed_size;
    const double start = now();
    if (r->picture_file.stream)
        TRY(picture_writer_add(&r->writer, &summary, bytes->data + sizeof summary, why));
    if (r->field_file.stream)
        TRY(output_write(&r->field_file, bytes->data + records, bytes->size - records, why));
    /* The other formats' rows are encoded before they come here. */
    trace_span(trace_of(r->picture.watcher), SPAN_ENCODING, NULL, start, "%swriting tile %zu",
               r->writer.jpeg ? "encoding and " : "", index);
    return true;
}

/* The checkpoint is about to be removed, and until the outputs are synced it is all that a power
 * cut would leave. */
static bool sync_files(rendering *r, failure *why) {
    checkpoint_keep(r->job.checkpoint);
    TRY(sync_output(&r->picture_file, why));
    TRY(sync_output(&r->field_file, why));
    return sync_output(&r->stats_file, why);
}

/* No output replaces an existing file until all the outputs are complete. */
static bool commit_files(rendering *r, failure *why) {
    trace_stage(trace_of(r->picture.watcher), "finishing the files");
    if (r->picture_file.stream)
        TRY(picture_writer_end(&r->writer, why));
    TRY(summarise_run(&r->picture, r->started, &r->stats, why));
    TRY(check_against_mpfr(&r->picture, why));
    TRY(output_flush(&r->picture_file, why));
    TRY(output_flush(&r->field_file, why));
    TRY(output_finish(&r->stats_file, &r->stats, why));
    TRY(output_commit(&r->picture_file, why));
    TRY(output_commit(&r->field_file, why));
    if (checkpoint_is_on_disk(r->job.checkpoint))
        TRY(sync_files(r, why));
    report_written(&r->field_file, r->picture.watcher);
    report_written(&r->picture_file, r->picture.watcher);
    return true;
}

/* The checkpoint takes as much again as the files. A picture may be nearly flat. */
static bool check_room(const command_job *j, failure *why) {
    static const double picture_bytes[] = {[FORMAT_PNG] = 1, [FORMAT_JPEG] = 1, [FORMAT_EXR] = 10};
    const job_parameters *p = &j->parameters;
    const double pixels = (double)j->scene->view.width * j->scene->view.height;
    const double of_field =
        p->wants_field ? 8 + 4 * __builtin_popcount(j->scene->request.channels) : 0;
    const double of_picture =
        p->wants_colors ? picture_bytes[p->format] * (p->has_words ? 3 : 1) : 0;
    return !j->output ||
           check_disk_space(j->output, pixels * (of_field + of_picture / 50),
                            2 * pixels * (of_field + of_picture), &j->context->reporter, why);
}

static bool render(rendering *r, esc_context *context, const esc_options *options, failure *why) {
    command_job *j = &r->job;
    picture *p = &r->picture;
    TRY(job_open(j, context, options, why));
    TRY(open_outputs(r, why));
    const output_file *main_file = r->picture_file.stream ? &r->picture_file : &r->field_file;
    j->output = main_file->is_device ? NULL : main_file->path;
    TRY(check_checkpoint_name(options, j->output, why));
    j->parameters.wants_colors = r->picture_file.stream != NULL;
    j->parameters.wants_field = r->field_file.stream != NULL;
    j->parameters.format = format_of(option_text_or(options, OPT_OUTPUT, ""));
    j->parameters.has_words = j->parameters.wants_colors && wants_words(options);
    TRY(check_picture_size(j->parameters.format, j->scene->view.width, j->scene->view.height, why));
    TRY(check_room(j, why));

    TRY(job_prepare(j, why));
    TRY(job_open_picture(j, (rectangle){0}, context->cluster.peers, p, why));
    TRY(job_open_checkpoint(j, p, why));
    p->tile_rows = j->parameters.tile_rows;
    TRY(picture_start_workers(p, produce_packed_tile, THREADS_A_DEVICE, why));
    TRY(picture_normalise(p, context->cluster.peers > 0 || option_is_on(options, OPT_LOCK_COLORS),
                          why));
    TRY(begin_files(r, why));
    TRY(job_run(j, picture_job(p, write_tile, r), true, why));
    return commit_files(r, why);
}

bool run_render(esc_context *context, const esc_options *options, failure *why) {
    rendering r = {.started = now()};
    const bool ok = render(&r, context, options, why);
    picture_writer_close(&r.writer);
    output_close(&r.picture_file);
    output_close(&r.field_file);
    output_close(&r.stats_file);
    buffer_free(&r.location);
    buffer_free(&r.stats);
    picture_close(&r.picture);
    job_close(&r.job, ok);
    return ok;
}
