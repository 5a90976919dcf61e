#include "base/system.h"
#include "base/text.h"
#include "image/field_file.h"
#include "image/png_file.h"
#include "job/audit.h"
#include "job/commands.h"
#include "job/dispatch.h"
#include "job/picture.h"
#include "job/stats.h"
#include "scene/location_json.h"

#include <string.h>

/* While one thread colours and compresses a piece, the other keeps the device busy. */
enum { THREADS_A_SOURCE = 2, MAX_THREADS = THREADS_A_SOURCE * MAX_DEVICES };

typedef struct {
    double started;
    reporter *watcher;
    scene *scene;
    crew crew;
    picture picture;
    piece_maker makers[MAX_THREADS];
    output_file png_file, field_file, stats_file;
    png_writer *png;
} rendering;

static bool check_distinct(const output_file *a, const output_file *b, failure *why) {
    return !a->path || !b->path || strcmp(a->path, b->path) != 0 || starts_with(a->path, "/dev/") ||
           REFUSE(why, "-o, --field and --stats each need a file of their own, but two name '%s'",
                  a->path);
}

static bool open_outputs(rendering *r, failure *why) {
    const esc_options *options = &r->scene->options;
    const char *fallback = option_is_set(options, OPT_FIELD) ? NULL : "mandelbrot.png";
    return open_png_output(&r->png_file, options, fallback, why) &&
           open_output(&r->field_file, options, OPT_FIELD, NULL, why) &&
           open_output(&r->stats_file, options, OPT_STATS, NULL, why) &&
           check_distinct(&r->png_file, &r->field_file, why) &&
           check_distinct(&r->png_file, &r->stats_file, why) &&
           check_distinct(&r->field_file, &r->stats_file, why);
}

static bool begin_files(rendering *r, failure *why) {
    const picture *p = &r->picture;
    buffer location = {0};
    const bool ok =
        (!r->png_file.stream ||
         (write_location_json(&r->scene->options, &location, why) &&
          (r->png = png_begin(&r->png_file, p->width, p->height, location.data, why)))) &&
        (!p->wants_field ||
         write_field_header(&r->field_file, p->width, p->height, p->problem->has_distance, why));
    buffer_free(&location);
    return ok;
}

static bool write_piece(void *user, size_t piece, const buffer *bytes, failure *why) {
    rendering *r = user;
    deflated_rows summary;
    (void)piece;
    memcpy(&summary, bytes->data, sizeof summary);
    const size_t records = sizeof summary + summary.deflated_size;
    return (!r->png || png_add_rows(r->png, &summary, bytes->data + sizeof summary, why)) &&
           output_write(&r->field_file, bytes->data + records, bytes->size - records, why);
}

static bool draw(rendering *r, failure *why) {
    picture *p = &r->picture;
    const plan *first_plan = engine_plan(source_engine(r->crew.sources[0]));
    picture_cut(p, r->crew.count, plan_items(first_plan) > 4096);
    worker workers[MAX_THREADS];
    const size_t count = r->crew.count * MIN(THREADS_A_SOURCE, picture_pieces(p));
    for (size_t i = 0; i < count; i++) {
        source *from = r->crew.sources[i % r->crew.count];
        workers[i] = (worker){make_piece, &r->makers[i], engine_device_name(source_engine(from))};
        if (!piece_maker_start(&r->makers[i], p, from, why))
            return false;
    }
    report_stage(r->watcher, "rendering", (double)p->width * p->height);
    const dispatch_job job = {picture_pieces(p), workers, count, write_piece, r, r->watcher};
    return begin_files(r, why) && picture_probe(p, r->crew.sources[0], why) && dispatch(&job, why);
}

/* No file takes its place until all of them are complete. */
static bool commit_files(rendering *r, failure *why) {
    buffer stats = {0};
    const bool ok = (!r->png || png_end(r->png, why)) && output_flush(&r->png_file, why) &&
                    output_flush(&r->field_file, why) &&
                    summarise_run(&r->crew, r->scene, r->started, r->watcher, &stats, why) &&
                    output_finish(&r->stats_file, &stats, why) &&
                    output_commit(&r->png_file, why) && output_commit(&r->field_file, why);
    buffer_free(&stats);
    if (ok && r->picture.verifies)
        report(r->watcher, ESC_LOG_NOTE, "verified: all %zu counts equal the reference's",
               (size_t)r->picture.width * r->picture.height);
    if (ok && r->png)
        report(r->watcher, ESC_LOG_NOTE, "wrote %s", r->png_file.path);
    return ok;
}

static bool render(rendering *r, esc_context *context, look *colors, failure *why) {
    const esc_options *options = &r->scene->options;
    device_choice choice;
    if (!open_outputs(r, why) || !choose_devices(context, options, &choice, why) ||
        !settle_max_iter(r->scene, &context->orbits, r->watcher, why) ||
        !crew_assemble(&r->crew, &choice, r->scene, &context->orbits, r->watcher, why))
        return false;
    r->picture = (picture){
        .problem = &r->crew.problem,
        .width = r->scene->grid.width,
        .height = r->scene->grid.height,
        .look = r->png_file.stream ? colors : NULL,
        .wants_field = r->field_file.stream != NULL,
        .verifies = option_is_on(options, OPT_VERIFY),
        .watcher = r->watcher,
    };
    return draw(r, why) &&
           (!r->picture.verifies || !r->crew.arithmetic->deep.build ||
            audit_counts(r->scene, r->crew.sources[0], r->watcher, why)) &&
           commit_files(r, why);
}

bool run_render(esc_context *context, const esc_options *options, failure *why) {
    rendering r = {.started = now(), .watcher = &context->reporter};
    r.scene = open_scene(options, why);
    look *colors = r.scene ? open_look(&r.scene->options, r.watcher, why) : NULL;
    const bool ok = colors && render(&r, context, colors, why);
    png_writer_destroy(r.png);
    output_close(&r.png_file);
    output_close(&r.field_file);
    output_close(&r.stats_file);
    for (size_t i = 0; i < MAX_THREADS; i++)
        piece_maker_free(&r.makers[i]);
    crew_dismiss(&r.crew);
    look_destroy(colors);
    scene_destroy(r.scene);
    return ok;
}
