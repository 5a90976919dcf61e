#include "options/scene.h"

#include "base/text.h"
#include "engine/launch/strategy.h"
#include "engine/probe/fit.h"
#include "engine/reference/arithmetic.h"
#include "fractal/formula_table.h"
#include "fractal/fractint/parser.h"
#include "options/formula_options.h"
#include "options/look_options.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool resolve_decimal(esc_options *options, option_id id, const mpfr_t value, size_t digits,
                            failure *why) {
    buffer text = {0};
    write_decimal(&text, value, digits);
    bool ok = buffer_is_whole(&text, why);
    ok = ok && option_resolve(options, id, why, "%s", text.data);
    buffer_free(&text);
    return ok;
}

static bool resolve_zoom(esc_options *options, failure *why) {
    buffer radius = {0};
    write_quotient(&radius, 2, option_text(options, OPT_ZOOM));
    option_unset(options, OPT_ZOOM);
    bool ok = buffer_is_whole(&radius, why);
    ok = ok && option_resolve(options, OPT_RADIUS, why, "%s", radius.data);
    buffer_free(&radius);
    return ok;
}

/* One axis of --bounds: its middle goes into `options`, and its pixel pitch into `step`. */
static bool resolve_edges(esc_options *options, option_id axis, uint32_t pixels, mpfr_t step,
                          failure *why) {
    const char *low = option_part(options, OPT_BOUNDS, axis == OPT_RE ? 0 : 2);
    const char *high = option_part(options, OPT_BOUNDS, axis == OPT_RE ? 1 : 3);
    const size_t digits = MAX(decimal_length(low), decimal_length(high)) + 30;
    mpfr_t middle, other;
    mpfr_inits2(MAX(decimal_bits(low), decimal_bits(high)), middle, other, (mpfr_ptr)NULL);
    read_decimal(middle, low);
    read_decimal(other, high);
    mpfr_sub(step, other, middle, MPFR_RNDN);
    mpfr_div_ui(step, step, MAX(pixels - 1, 1), MPFR_RNDN);
    mpfr_add(middle, middle, other, MPFR_RNDN);
    mpfr_div_2ui(middle, middle, 1, MPFR_RNDN);
    const bool ok = mpfr_regular_p(step) && mpfr_sgn(step) > 0
                        ? resolve_decimal(options, axis, middle, digits, why)
                        : REFUSE(why, "--bounds takes RE_MIN,RE_MAX,IM_MIN,IM_MAX, with each "
                                      "minimum below its maximum");
    mpfr_clears(middle, other, (mpfr_ptr)NULL);
    return ok;
}

/* Completes the options with a centre and a radius, however the view was given. */
static bool resolve_view(scene *s, failure *why) {
    esc_options *options = &s->options;
    if (option_is_set(options, OPT_BOUNDS)) {
        MPFR_DECL_INIT(radius, 128);
        option_unset(options, OPT_ZOOM);
        TRY(resolve_edges(options, OPT_RE, s->view.width, s->step_x, why));
        TRY(resolve_edges(options, OPT_IM, s->view.height, s->step_y, why));
        s->view.step_x = s->step_x;
        s->view.step_y = s->step_y;
        mpfr_mul_d(radius, s->step_y, s->view.height / 2.0, MPFR_RNDN);
        return resolve_decimal(options, OPT_RADIUS, radius, 20, why);
    }
    if (option_is_set(options, OPT_ZOOM))
        TRY(resolve_zoom(options, why));
    if (same_word(option_text(options, OPT_RADIUS), "inf"))
        return REFUSE(why, "the view is too wide: --radius takes at most %g", MAX_COORDINATE);
    return option_is_set(options, OPT_RE) ||
           option_resolve(options, OPT_RE, why, option_is_set(options, OPT_JULIA) ? "0" : "-0.75");
}

/* All of the view but its centre and radius. */
static void read_shape(scene *s) {
    const esc_options *options = &s->options;
    view_spec *view = &s->view;
    option_size(options, &view->width, &view->height);
    view->flips = option_is_on(options, OPT_FLIP);
    view->degrees = option_number(options, OPT_ROTATE);
    if (option_is_set(options, OPT_JULIA)) {
        view->julia_re = option_part(options, OPT_JULIA, 0);
        view->julia_im = option_part(options, OPT_JULIA, 1);
    }
    if (option_is_set(options, OPT_TRANSFORM))
        view->transform = s->transform;
    for (size_t i = 0; view->transform && i < COUNT_OF(s->transform); i++)
        s->transform[i] = decimal_value(option_part(options, OPT_TRANSFORM, i));
}

static bool read_view(scene *s, failure *why) {
    read_shape(s);
    TRY(resolve_view(s, why));
    s->view.re = option_text(&s->options, OPT_RE);
    s->view.im = option_text(&s->options, OPT_IM);
    s->view.radius = option_text(&s->options, OPT_RADIUS);
    return true;
}

static bool has_new_view(const esc_options *options) {
    for (option_id id = OPT_RE; id <= OPT_BAILOUT; id++)
        if (id != OPT_SIZE && id != OPT_MAX_ITER_CHOSEN && options->origins[id] == FROM_USER)
            return true;
    return false;
}

/* A limit that was chosen for a location's view is no guide to another, unless that one is to match
 * it. */
static void review_limit(esc_options *options) {
    if (!option_is_on(options, OPT_MAX_ITER_CHOSEN))
        return;
    if (options->origins[OPT_MAX_ITER] == FROM_USER)
        option_unset(options, OPT_MAX_ITER_CHOSEN);
    else if (has_new_view(options) && slope_radius_ratio(options) == 0)
        option_unset(options, OPT_MAX_ITER);
}

/* For an index, a folded power is drawn as a general formula, which is far slower at depth,
 * and cannot take every arithmetic. A file's colouring then gives way to its view. */
static bool review_coloring(esc_options *options, const arithmetic *a, failure *why) {
    TRY(!implies_index(options) || option_resolve(options, OPT_COLORING, why, "index"));
    const named_formula *named = find_named_formula(option_text(options, OPT_FORMULA));
    const double radius = option_is_set(options, OPT_ZOOM) ? 2 / option_number(options, OPT_ZOOM)
                                                           : option_number(options, OPT_RADIUS);
    const bool can_be_general = a->formulas >= GENERAL_FORMULAS && !a->deep.build &&
                                radius > (option_is_on(options, OPT_NO_FP64) ? 1e-5 : 1e-22);
    if (can_be_general || !named || *named->defaults ||
        options->origins[OPT_COLORING] == FROM_USER ||
        option_choice(options, OPT_COLORING) != COLORING_INDEX)
        return true;
    return option_resolve(options, OPT_COLORING, why, "count");
}

static bool has_centre(const esc_options *options) {
    return option_is_set(options, OPT_RE) || option_is_set(options, OPT_IM) ||
           option_is_set(options, OPT_BOUNDS);
}

static bool wants_fit(const esc_options *options, const formula *f) {
    const bool has_own_view =
        formula_is_quadratic(f) ||
        (!f->general && has_classic_view(find_named_formula(option_text(options, OPT_FORMULA))));
    return option_is_set(options, OPT_FIT) ? option_is_on(options, OPT_FIT)
                                           : !has_own_view && !has_centre(options);
}

/* What the user has given of the view stays as it is. `f` is NULL for a general formula. */
static bool fit_view(scene *s, const formula *f, failure *why) {
    static const option_id parts[] = {OPT_RE, OPT_IM, OPT_RADIUS};
    esc_options *options = &s->options;
    if (options->origins[OPT_BOUNDS] == FROM_USER)
        return REFUSE(why, "--fit and --bounds both set the view; give one of them");
    const bool replaces_file = option_is_on(options, OPT_FIT);
    const bool keeps_zoom = option_is_set(options, OPT_ZOOM) &&
                            (!replaces_file || options->origins[OPT_ZOOM] == FROM_USER);
    option_unset(options, OPT_BOUNDS);
    option_unset(options, OPT_FIT);
    if (!keeps_zoom)
        option_unset(options, OPT_ZOOM);
    read_shape(s);
    double fitted[COUNT_OF(parts)];
    TRY(f ? fit_whole_set(f, &s->view, fitted, why) : first_general_view(options, fitted, why));
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        const bool is_given = replaces_file ? options->origins[parts[i]] == FROM_USER
                                            : option_is_set(options, parts[i]);
        if (!is_given && !(parts[i] == OPT_RADIUS && keeps_zoom))
            TRY(option_resolve(options, parts[i], why, "%.4g", fitted[i]));
    }
    return true;
}

channel_set read_channels(const esc_options *options) {
    const look_settings colors = read_look_settings(options);
    return look_channels(&colors) | option_choices(options, OPT_CHANNELS);
}

/* The usual one would cut into a set that is larger than it, and so then grows with the set. */
static double default_bailout(const arithmetic *a, const formula *f, const view_spec *view) {
    const double julia_size =
        view->julia_re ? hypot(decimal_value(view->julia_re), decimal_value(view->julia_im)) : 0;
    const double scale = formula_scale(f, fmin(julia_size, MAX_JULIA_CONSTANT));
    if (is_fixed_point(a) || 4 * scale <= a->default_bailout)
        return a->default_bailout;
    return a->default_bailout * pow(10, round(log10(scale)));
}

static bool read_own_strategy(scene *s, engine_choices *engine, failure *why) {
    const char *path = option_text(&s->options, OPT_KERNEL);
    if (!path)
        return !option_is_set(&s->options, OPT_DEFINE) || REFUSE(why, "--define needs --kernel");
    if (strchr(path, '\n'))
        return REFUSE(why, "--kernel takes one file here; only `bench` takes several");
    if (engine->strategy)
        return REFUSE(why, "--kernel and --strategy both set the strategy; give one of them");
    TRY(read_kernel_file(&s->kernel, path, why));
    TRY(make_user_strategy(&s->own, &s->kernel, option_text(&s->options, OPT_DEFINE), why));
    s->own.strategy.timeout = option_number(&s->options, OPT_KERNEL_TIMEOUT);
    engine->strategy = &s->own.strategy;
    return true;
}

static bool frame_view(scene *s, const formula *f, failure *why) {
    if (wants_fit(&s->options, f))
        TRY(fit_view(s, f->general ? NULL : f, why));
    return read_view(s, why);
}

/* A view is fitted to its formula, but a formula of Fractint's may read its view. */
static bool read_formula_and_view(scene *s, const arithmetic *a, bool is_drawn, failure *why) {
    esc_options *options = &s->options;
    const bool is_view_first = is_fractint_text(option_text(options, OPT_FORMULA));
    if (is_view_first && (option_is_on(options, OPT_FIT) || !has_centre(options)))
        TRY(fit_view(s, NULL, why));
    TRY(!is_view_first || read_view(s, why));
    TRY(read_formula(options, is_view_first ? &s->view : NULL,
                     is_drawn ? read_channels(options) : 0, a->default_bailout, &s->formula, why));
    TRY(is_view_first || frame_view(s, &s->formula, why));
    return s->formula.general || !wants_default_bailout(options, a->default_bailout) ||
           option_resolve(options, OPT_BAILOUT, why, "%g",
                          default_bailout(a, &s->formula, &s->view));
}

static bool read_request(scene *s, bool is_drawn, failure *why) {
    esc_options *options = &s->options;
    engine_choices engine = read_engine_choices(options);
    const arithmetic *a = engine.arithmetic ? engine.arithmetic : &arithmetics[0];
    TRY(check_one_strategy(options, why));
    TRY(read_own_strategy(s, &engine, why));
    if (engine.frac_bits && !is_fixed_point(a))
        return REFUSE(why, "--frac-bits needs --precision fixed32 or fixed64");
    review_limit(options);
    TRY(!is_drawn || review_coloring(options, a, why));
    TRY(read_formula_and_view(s, a, is_drawn, why));
    const request like = {
        .formula = s->formula,
        .bailout = option_number(options, OPT_BAILOUT),
        .max_iter = option_count(options, OPT_MAX_ITER),
        .channels = is_drawn ? read_channels(options) : 0,
        .stripe_density = option_integer(options, OPT_STRIPE_DENSITY),
        .engine = engine,
    };
    TRY(s->numbers = request_create(&like, &s->view, why));
    s->request = *s->numbers;
    return true;
}

engine_choices read_engine_choices(const esc_options *options) {
    return (engine_choices){
        .arithmetic = find_arithmetic(option_text(options, OPT_PRECISION)),
        .strategy = find_strategy(option_text(options, OPT_STRATEGY)),
        .shape = (shape)option_choice(options, OPT_SHAPE),
        .frac_bits = option_integer(options, OPT_FRAC_BITS),
        .lanes = option_integer(options, OPT_LANES),
        .batch = option_integer(options, OPT_BATCH),
        .group = option_integer(options, OPT_GROUP),
        .work_items = option_integer(options, OPT_WORK_ITEMS),
        .no_fp64 = option_is_on(options, OPT_NO_FP64),
        .no_shortcuts = option_is_on(options, OPT_NO_SHORTCUTS),
    };
}

bool check_one_strategy(const esc_options *options, failure *why) {
    return !strchr(option_text(options, OPT_STRATEGY), ',') ||
           REFUSE(why, "--strategy takes one strategy here; only `bench` takes several");
}

static scene *read_scene(const esc_options *options, bool is_drawn, failure *why) {
    scene *s = allocate(1, sizeof *s, why);
    if (!s)
        return NULL;
    mpfr_inits2(128, s->step_x, s->step_y, (mpfr_ptr)NULL);
    if (options_copy(&s->options, options, why) && read_request(s, is_drawn, why))
        return s;
    scene_destroy(s);
    return NULL;
}

scene *scene_create(const esc_options *options, failure *why) {
    return read_scene(options, true, why);
}

scene *scene_without_channels(const esc_options *options, failure *why) {
    return read_scene(options, false, why);
}

scene *scene_from_words(const char *words, double bailout, failure *why) {
    esc_options options = {0};
    bool ok = option_resolve(&options, OPT_BAILOUT, why, "%g", bailout);
    ok = ok && options_set_words(&options, words, why);
    scene *s = ok ? scene_create(&options, why) : NULL;
    options_free(&options);
    return s;
}

void scene_destroy(scene *s) {
    if (!s)
        return;
    options_free(&s->options);
    request_destroy(s->numbers);
    general_formula_release(s->formula.general);
    buffer_free(&s->kernel.source);
    buffer_free(&s->own.text);
    mpfr_clears(s->step_x, s->step_y, (mpfr_ptr)NULL);
    free(s);
}

void scene_take_channels(scene *s, channel_set channels) {
    s->request.channels = channels_for_limit(channels, s->request.max_iter);
}

void scene_take_far_offsets(scene *s) {
    const arithmetic *a = s->request.engine.arithmetic;
    if (request_has_small_bailout(&s->request) && !(a && is_fixed_point(a)))
        s->request.channels |= 1U << CHANNEL_far_offset;
}

bool scene_take_chosen_limit(scene *s, uint64_t max_iter, failure *why) {
    s->request = request_with_limit(&s->request, max_iter);
    TRY(option_resolve(&s->options, OPT_MAX_ITER, why, "%" PRIu64, max_iter));
    return option_resolve(&s->options, OPT_MAX_ITER_CHOSEN, why, "true");
}
