/* `escapade info`: the resolved scene, as a location. */
#include "commands/commands.h"
#include "commands/output.h"
#include "engine/perturbation/minibrot.h"
#include "interchange/locations/matrix.h"
#include "interchange/locations/writers.h"
#include "options/navigation.h"

typedef struct {
    scene *start, *scene;
    look *look;
    output_file file;
    buffer text;
} description;

static bool unskew(esc_options *options, const double plane[4], failure *why) {
    matrix m = {plane[0], plane[1], plane[2], plane[3]};
    option_unset(options, OPT_TRANSFORM);
    if (m.a == 1 && m.b == 0)
        return true;
    /* The option's matrix acts before the rotation, and this one after it. */
    const double degrees = option_number(options, OPT_ROTATE);
    m = matrix_product(rotation(-degrees), matrix_product(m, rotation(degrees)));
    return option_resolve(options, OPT_TRANSFORM, why, "%.17g,%.17g,%.17g,%.17g", m.a, m.b, m.c,
                          m.d);
}

/* The logarithm of the radius goes this share of the way from the view's to the minibrot's. */
static void go_part_of_the_way(mpfr_t radius, const char *from, double share) {
    MPFR_DECL_INIT(start, 64);
    MPFR_DECL_INIT(ratio, 64);
    MPFR_DECL_INIT(exponent, 64);
    read_decimal(start, from);
    mpfr_div(ratio, radius, start, MPFR_RNDN);
    mpfr_set_d(exponent, share, MPFR_RNDN);
    mpfr_pow(ratio, ratio, exponent, MPFR_RNDN);
    mpfr_mul(radius, start, ratio, MPFR_RNDN);
}

bool move_to_minibrot(esc_context *context, const scene *from, esc_options *options, failure *why) {
    minibrot found;
    TRY(find_minibrot(&from->request, &context->reporter, &found, why));
    report(&context->reporter, ESC_LOG_NOTE, "found a minibrot of period %u", found.period);
    /* A limit that the user did not give was meant for the view that is left behind. */
    if (options->origins[OPT_MAX_ITER] != FROM_USER)
        option_unset(options, OPT_MAX_ITER);
    go_part_of_the_way(found.radius, from->view.radius, option_number(options, OPT_DEPTH_SHARE));
    bool ok = set_view(options, found.re, found.im, found.radius, why);
    ok = ok && (!option_is_on(options, OPT_UNSKEW) || unskew(options, found.unskewing, why));
    mpfr_clears(found.re, found.im, found.radius, (mpfr_ptr)NULL);
    return ok;
}

bool undo_skew(esc_context *context, const scene *from, esc_options *options, failure *why) {
    double unskewing[4];
    TRY(find_unskewing(&from->request, &context->reporter, unskewing, why));
    return unskew(options, unskewing, why);
}

static bool move(description *d, esc_context *context, const esc_options *options, failure *why) {
    TRY(d->start = scene_without_channels(options, why));
    if (option_is_on(options, OPT_FIND_MINIBROT))
        return move_to_minibrot(context, d->start, &d->start->options, why);
    return undo_skew(context, d->start, &d->start->options, why);
}

static bool describe(description *d, esc_context *context, const esc_options *options,
                     failure *why) {
    reporter *log = &context->reporter;
    if (option_is_set(options, OPT_DEPTH_SHARE) && !option_is_on(options, OPT_FIND_MINIBROT))
        return REFUSE(why, "--depth-share needs --find-minibrot");
    if (option_is_on(options, OPT_FIND_MINIBROT) || option_is_on(options, OPT_UNSKEW)) {
        TRY(move(d, context, options, why));
        options = &d->start->options;
    }
    const bool has_index = channels_from(read_channels(options), OF_INSTRUCTIONS) != 0;
    TRY(d->scene = (has_index ? scene_without_channels : scene_create)(options, why));
    TRY(d->look = open_look(&d->scene->options, log, why));
    location_writer *write = find_location_writer(option_text_or(options, OPT_OUTPUT, ""), why);
    TRY(write);
    const request *req = &d->scene->request;
    if (req->engine.arithmetic)
        TRY(validate_params(req->engine.arithmetic, req, &(kernel_params){0}, why));
    TRY(open_output(&d->file, options, OPT_OUTPUT, NULL, NULL, log, why));
    TRY(choose_limit(context, d->scene, why));
    TRY(lock_colors(context, d->scene, d->look, why));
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
