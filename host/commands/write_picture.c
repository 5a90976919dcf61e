/* esc_write_picture(): a caller's own pixels, in a file that carries their location. */
#include "codecs/picture_file.h"
#include "commands/commands.h"
#include "commands/output.h"
#include "options/location_json.h"

typedef struct {
    scene *scene;
    look *look;
    output_file file;
    buffer location;
} writing;

static bool write_pixels(writing *w, esc_context *context, const rgb8 *pixels, failure *why) {
    esc_options *options = &w->scene->options;
    reporter *log = &context->reporter;
    const picture_format format = format_of(option_text_or(options, OPT_OUTPUT, ""));
    if (format == FORMAT_EXR)
        return REFUSE(why, "an .exr file needs the counts as well, so it must be rendered");
    if (wants_words(options))
        return REFUSE(why, "these pixels have 8 bits a part, so a picture of 16 must be rendered");
    TRY(w->look = open_look(options, log, why));
    TRY(open_picture_output(&w->file, options, "mandelbrot.png", log, why));
    TRY(choose_limit(context, w->scene, why));
    TRY(lock_colors(context, w->scene, w->look, why));
    TRY(write_location_json(options, &w->location, why));

    const view_spec *view = &w->scene->view;
    const picture_spec spec = picture_spec_of(options, (picture_packing){.format = format},
                                              view->width, view->height, w->location.data);
    const pixel_rows rows = {pixels, view->width};
    report_stage(log, "writing", view->height);
    TRY(write_picture(&w->file, &spec, (row_source){.paint = copy_pixel_row, .user = &rows}, log,
                      why));
    TRY(output_commit(&w->file, why));
    report_written(&w->file, log);
    return true;
}

bool run_write_picture(esc_context *context, const esc_options *options, const rgb8 *pixels,
                       failure *why) {
    writing w = {.scene = scene_create(options, why)};
    const bool ok = w.scene && write_pixels(&w, context, pixels, why);
    output_close(&w.file);
    buffer_free(&w.location);
    look_destroy(w.look);
    scene_destroy(w.scene);
    return ok;
}
