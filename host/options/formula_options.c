#include "options/formula_options.h"

#include "base/text.h"
#include "fractal/compile.h"
#include "fractal/formula_table.h"
#include "fractal/fractint/settings.h"

/* Call options_free() whether or not this succeeds. */
static bool read_defaults(const esc_options *options, esc_options *defaults, failure *why) {
    const named_formula *named = find_named_formula(option_text(options, OPT_FORMULA));
    *defaults = (esc_options){0};
    return !named || options_set_words(defaults, named->defaults, why);
}

/* A location always holds a bailout. If that is just the usual one, it is no guide to another set.
 */
bool wants_default_bailout(const esc_options *options, double usual_bailout) {
    const bool has_new_set =
        options->origins[OPT_FORMULA] == FROM_USER || options->origins[OPT_JULIA] == FROM_USER;
    return !option_is_set(options, OPT_BAILOUT) ||
           (has_new_set && options->origins[OPT_BAILOUT] != FROM_USER &&
            option_number(options, OPT_BAILOUT) == usual_bailout);
}

/* What a file says of its formula does not hold for one that the user has put in its place. */
static void forget_replaced_formula(esc_options *options) {
    const named_formula *named = find_named_formula(option_text(options, OPT_FORMULA));
    bool was_general = false;
    for (option_id id = OPT_START; id <= OPT_CONVERGE; id++)
        was_general |=
            option_is_set(options, id) && options->origins[OPT_FORMULA] > options->origins[id];
    if (was_general && options->origins[OPT_BAILOUT] != FROM_USER)
        option_unset(options, OPT_BAILOUT);
    const bool keeps_power = named && !*named->defaults && !was_general;
    for (option_id id = keeps_power ? OPT_PARAM : OPT_POWER; id <= OPT_FRACTINT; id++)
        if (options->origins[OPT_FORMULA] > options->origins[id])
            option_unset(options, id);
}

static bool take_defaults(esc_options *options, double usual_bailout, double *bailout,
                          failure *why) {
    esc_options defaults;
    bool ok = read_defaults(options, &defaults, why);
    if (ok && option_is_set(&defaults, OPT_PARAM) && option_is_set(options, OPT_PARAM))
        ok = option_complete_list(options, OPT_PARAM, option_text(&defaults, OPT_PARAM), why);
    for (option_id id = OPT_POWER; ok && id <= OPT_FRACTINT; id++)
        if (option_is_set(&defaults, id) && !option_is_set(options, id))
            ok = option_resolve(options, id, why, "%s", option_text(&defaults, id));
    /* An orbit that will converge may first be thrown far out. */
    const bool converges =
        option_is_set(options, OPT_CONVERGE) && option_number(options, OPT_CONVERGE) > 0;
    *bailout = !wants_default_bailout(options, usual_bailout) ? option_number(options, OPT_BAILOUT)
               : option_is_set(&defaults, OPT_BAILOUT) ? option_number(&defaults, OPT_BAILOUT)
               : converges                             ? 1e9
                                                       : usual_bailout;
    options_free(&defaults);
    return ok;
}

bool read_formula(esc_options *options, const view_spec *view, channel_set channels,
                  double usual_bailout, formula *f, failure *why) {
    double bailout = 0;
    forget_replaced_formula(options);
    TRY(take_defaults(options, usual_bailout, &bailout, why));
    const formula_source source = {
        .text = option_text(options, OPT_FORMULA),
        .power = option_integer(options, OPT_POWER),
        .start = option_text(options, OPT_START),
        .parameters = option_text(options, OPT_PARAM),
        .fractint = option_text(options, OPT_FRACTINT),
        .converge = decimal_value(option_text_or(options, OPT_CONVERGE, "0")),
        .bailout = bailout,
        .is_julia = option_is_set(options, OPT_JULIA),
        .must_be_general = channels_from(channels, OF_INSTRUCTIONS) != 0,
        .view = view,
    };
    char text[NUMBER_TEXT_SIZE];
    TRY(compile_formula(&source, f, why));
    return !f->general ||
           option_resolve(options, OPT_BAILOUT, why, "%s", format_number(bailout, text));
}

bool first_general_view(const esc_options *options, double view[3], failure *why) {
    esc_options defaults;
    const bool ok = read_defaults(options, &defaults, why);
    const bool has_own = option_is_set(&defaults, OPT_RE) && !option_is_set(options, OPT_JULIA);
    view[0] = has_own ? option_number(&defaults, OPT_RE) : 0;
    view[1] = 0;
    view[2] = has_own ? option_number(&defaults, OPT_RADIUS) : 1.5;
    options_free(&defaults);
    return ok;
}

bool implies_index(const esc_options *options) {
    return options->origins[OPT_FRACTINT] == FROM_USER &&
           options->origins[OPT_COLORING] != FROM_USER &&
           has_coloring_word(option_text(options, OPT_FRACTINT));
}
