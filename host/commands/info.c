/* `escapade info`: the resolved scene, as a location. */
#include "commands/commands.h"
#include "commands/output.h"
#include "deep/minibrot.h"
#include "formats/writers.h"
#include "options/navigation.h"

typedef struct {
    scene *start, *scene;
    look *look;
    output_file file;
    buffer text;
} description;

bool move_to_minibrot(esc_context *context, const scene *from, esc_options *options, failure *why) {
    minibrot found;
    TRY(find_minibrot(&from->request, &context->reporter, &found, why));
    report(&context->reporter, ESC_LOG_NOTE, "found a minibrot of period %u", found.period);
    option_unset(options, OPT_MAX_ITER);
    const bool ok = set_view(options, found.re, found.im, found.radius, why);
    mpfr_clears(found.re, found.im, found.radius, (mpfr_ptr)NULL);
    return ok;
}

static bool describe(description *d, esc_context *context, const esc_options *options,
                     failure *why) {
    reporter *log = &context->reporter;
    if (option_is_on(options, OPT_FIND_MINIBROT)) {
        TRY(d->start = scene_create(options, why));
        TRY(move_to_minibrot(context, d->start, &d->start->options, why));
        options = &d->start->options;
    }
    TRY(d->scene = scene_create(options, why));
    TRY(d->look = open_look(&d->scene->options, log, why));
    location_writer *write = find_location_writer(option_text_or(options, OPT_OUTPUT, ""), why);
    TRY(write);
    const request *req = &d->scene->request;
    if (req->engine.arithmetic)
        TRY(validate_params(req->engine.arithmetic, req, &(kernel_params){0}, why));
    TRY(open_output(&d->file, options, OPT_OUTPUT, NULL, NULL, log, why));
    TRY(choose_limit(context, d->scene, why));
    TRY(write(d->scene, &d->look->palette, &d->text, why));
    if (!d->file.path)
        report(log, ESC_LOG_RESULT, "%.*s", (int)d->text.size - 1, d->text.data);
    return output_finish(&d->file, &d->text, why);
}

bool run_info(esc_context *context, const esc_options *options, failure *why) {
    description d = {0};
    const bool ok = describe(&d, context, options, why);
    output_close(&d.file);
    buffer_free(&d.text);
    look_destroy(d.look);
    scene_destroy(d.scene);
    scene_destroy(d.start);
    return ok;
}
