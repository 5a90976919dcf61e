#include "base/system.h"
#include "image/field_file.h"
#include "image/png_file.h"
#include "job/audit.h"
#include "job/commands.h"
#include "job/stats.h"
#include "job/workshop.h"
#include "scene/location_json.h"

#include <string.h>

typedef struct {
    double started;
    workshop *workshop;
    output_file png_file, field_file, stats_file;
    png_writer *png;
} rendering;

static bool check_distinct(const output_file *a, const output_file *b, failure *why) {
    return !a->path || !b->path || strcmp(a->path, b->path) != 0 || a->is_device ||
           REFUSE(why, "-o, --field and --stats each need a file of their own, but two name '%s'",
                  a->path);
}

static bool open_outputs(rendering *r, failure *why) {
    const esc_options *options = &r->workshop->scene->options;
    const char *fallback = option_is_set(options, OPT_FIELD) ? NULL : "mandelbrot.png";
    reporter *log = &r->workshop->context->reporter;
    return open_png_output(&r->png_file, options, fallback, log, why) &&
           open_output(&r->field_file, options, OPT_FIELD, NULL, ".npy", log, why) &&
           open_output(&r->stats_file, options, OPT_STATS, NULL, ".json", log, why) &&
           check_distinct(&r->png_file, &r->field_file, why) &&
           check_distinct(&r->png_file, &r->stats_file, why) &&
           check_distinct(&r->field_file, &r->stats_file, why);
}

static bool begin_files(rendering *r, failure *why) {
    const picture *p = &r->workshop->picture;
    buffer location = {0};
    const bool ok =
        (!r->png_file.stream ||
         (write_location_json(&p->scene->options, &location, why) &&
          (r->png = png_begin(&r->png_file, p->width, p->height, location.data, why)))) &&
        (!p->wants_field || write_field_header(&r->field_file, p->width, p->height,
                                               p->crew.problem.has_distance, why));
    buffer_free(&location);
    return ok;
}

static bool write_piece(void *user, size_t piece, const buffer *bytes, failure *why) {
    rendering *r = user;
    deflated_rows summary = {0};
    memcpy(&summary, bytes->data, MIN(sizeof summary, bytes->size));
    if (bytes->size < sizeof summary || summary.deflated_size > bytes->size - sizeof summary)
        return FAIL(why, ESC_ERROR_IO, "piece %zu has the wrong size", piece);
    const size_t records = sizeof summary + summary.deflated_size;
    return (!r->png || png_add_rows(r->png, &summary, bytes->data + sizeof summary, why)) &&
           (!r->field_file.stream ||
            output_write(&r->field_file, bytes->data + records, bytes->size - records, why));
}

static bool sum_up_checks(const workshop *w, failure *why) {
    const picture *p = &w->picture;
    workshop_sum_up(w);
    if (!p->verifies)
        return true;
    const scene fine = scene_refined(p->scene, p->aa);
    const bool draws_coarse = p->aa == 1 || p->is_adaptive || p->wants_field;
    if (p->aa > 1 && p->fine_crew.arithmetic->deep.build &&
        !audit_counts(&fine, p->fine_crew.sources[0], p->watcher, why))
        return false;
    return !draws_coarse || !p->crew.arithmetic->deep.build ||
           audit_counts(p->scene, p->crew.sources[0], p->watcher, why);
}

/* No file takes its place until all of them are complete. */
static bool commit_files(void *user, failure *why) {
    rendering *r = user;
    const picture *p = &r->workshop->picture;
    buffer stats = {0};
    const bool ok = (!r->png || png_end(r->png, why)) &&
                    summarise_run(p, r->started, &stats, why) && sum_up_checks(r->workshop, why) &&
                    output_flush(&r->png_file, why) && output_flush(&r->field_file, why) &&
                    output_finish(&r->stats_file, &stats, why) &&
                    output_commit(&r->png_file, why) && output_commit(&r->field_file, why);
    buffer_free(&stats);
    if (ok && r->png)
        report(p->watcher, ESC_LOG_NOTE, "wrote %s", r->png_file.path);
    return ok;
}

static bool render(rendering *r, failure *why) {
    if (!open_outputs(r, why))
        return false;
    const output_file *main_file = r->png_file.stream ? &r->png_file : &r->field_file;
    const destination to = {write_piece, commit_files, r};
    r->workshop->output = main_file->is_device ? NULL : main_file->path;
    r->workshop->terms = (terms){.wants_colors = r->png_file.stream != NULL,
                                 .wants_field = r->field_file.stream != NULL};
    return workshop_lead(r->workshop, why) && begin_files(r, why) &&
           workshop_run(r->workshop, &to, why);
}

bool run_render(esc_context *context, const esc_options *options, failure *why) {
    rendering r = {.started = now()};
    r.workshop = workshop_create(context, options, why);
    const bool ok = r.workshop && render(&r, why);
    png_writer_destroy(r.png);
    output_close(&r.png_file);
    output_close(&r.field_file);
    output_close(&r.stats_file);
    workshop_destroy(r.workshop);
    return ok;
}
