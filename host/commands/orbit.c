/* esc_orbit(): one orbit, to any number of digits. A chaotic orbit loses digits at each step, so it
 * is followed at two precisions at once, and begun again with more wherever they part. */
#include "base/text.h"
#include "commands/commands.h"
#include "engine/perturbation/precise.h"
#include "fractal/general/precise_routine.h"

enum { MOST_BITS = 1 << 25 };

typedef struct {
    const scene *scene;
    reporter *out;
    uint32_t digits;
    mpfr_prec_t digit_bits;
    mpfr_prec_t input_bits; /* enough to add any of the given numbers to 1 */
    uint64_t printed;       /* points */
    bool has_ended;
} orbit_listing;

static mpfr_prec_t bits_beside_one(const char *text) {
    MPFR_DECL_INIT(value, 64);
    read_decimal(value, text ? text : "0");
    return decimal_bits(text ? text : "0") +
           (mpfr_regular_p(value) ? MAX(-mpfr_get_exp(value), 0) : 0);
}

/* An orbit of either kind of formula. */
typedef struct {
    bool is_general, has_ended;
    precise_orbit folded;
    general_orbit general;
    mpfr_srcptr x, y;
} any_orbit;

/* The request's own numbers have only the bits that its view needs. */
static void start_folded(any_orbit *any, const scene *s, mpfr_prec_t bits) {
    const bool is_julia = s->request.is_julia;
    precise_orbit *o = &any->folded;
    precise_start(o, &s->request, bits, NULL);
    read_decimal(o->cx, is_julia ? s->view.julia_re : s->view.re);
    read_decimal(o->cy, is_julia ? s->view.julia_im : s->view.im);
    read_decimal(o->x, is_julia ? s->view.re : "0");
    read_decimal(o->y, is_julia ? s->view.im : "0");
    any->x = o->x;
    any->y = o->y;
}

static void start_general(any_orbit *any, const scene *s, mpfr_prec_t bits) {
    const char *const texts[] = {[IN_PIXEL_X] = s->view.re,
                                 [IN_PIXEL_Y] = s->view.im,
                                 [IN_JULIA_X] = s->view.julia_re,
                                 [IN_JULIA_Y] = s->view.julia_im};
    general_orbit *o = &any->general;
    general_orbit_open(o, &s->request, (point){0, 0}, bits);
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        read_decimal(o->inputs[i], texts[i] ? texts[i] : "0");
    general_orbit_start(o);
    any->x = general_output(o, OUT_X);
    any->y = general_output(o, OUT_Y);
}

static void start_orbit(any_orbit *o, const scene *s, mpfr_prec_t bits) {
    o->is_general = s->request.formula.general;
    o->has_ended = false;
    (o->is_general ? start_general : start_folded)(o, s, bits);
}

static void step_orbit(any_orbit *o) {
    if (o->is_general) {
        o->has_ended = !general_orbit_step(&o->general);
        return;
    }
    precise_step(&o->folded);
    o->has_ended = precise_margin(&o->folded).x > 0;
}

static void free_orbit(any_orbit *o) {
    if (o->is_general)
        general_orbit_free(&o->general);
    else
        precise_free(&o->folded);
}

static mpfr_exp_t exponent_or(const mpfr_t value, mpfr_exp_t least) {
    return mpfr_regular_p(value) ? MAX(mpfr_get_exp(value), least) : least;
}

/* A z that is exactly 0 would never agree in its digits, so one that is far smaller than any input
 * need agree only in being so. */
static bool agree(const orbit_listing *l, const any_orbit *coarse, const any_orbit *fine) {
    MPFR_DECL_INIT(across, 32);
    MPFR_DECL_INIT(up, 32);
    const mpfr_exp_t least = -2 * l->input_bits;
    const mpfr_exp_t allowed = exponent_or(fine->x, exponent_or(fine->y, least)) - l->digit_bits;
    mpfr_sub(across, coarse->x, fine->x, MPFR_RNDN);
    mpfr_sub(up, coarse->y, fine->y, MPFR_RNDN);
    return exponent_or(across, exponent_or(up, allowed)) == allowed;
}

static bool print_point(orbit_listing *l, const any_orbit *o, failure *why) {
    buffer line = {0};
    if (mpfr_number_p(o->x) && mpfr_number_p(o->y)) {
        write_decimal(&line, o->x, l->digits);
        buffer_printf(&line, " ");
        write_decimal(&line, o->y, l->digits);
    } else {
        buffer_printf(&line, "nan nan");
    }
    const bool ok = buffer_is_whole(&line, why);
    if (ok)
        report(l->out, ESC_LOG_RESULT, "%s", line.data);
    buffer_free(&line);
    l->printed++;
    return ok;
}

static bool follow(orbit_listing *l, any_orbit *coarse, any_orbit *fine, failure *why) {
    for (uint64_t n = 0; !l->has_ended && agree(l, coarse, fine); n++) {
        if (n % 256 == 0)
            TRY(report_progress(l->out, n < l->printed ? 0 : 256, why));
        if (n == l->printed) {
            TRY(print_point(l, fine, why));
            l->has_ended = n == l->scene->request.max_iter || fine->has_ended;
        }
        step_orbit(coarse);
        step_orbit(fine);
    }
    return true;
}

static bool list_orbit(orbit_listing *l, failure *why) {
    const view_spec *view = &l->scene->view;
    const char *const inputs[] = {view->re, view->im, view->julia_re, view->julia_im};
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        l->input_bits = MAX(l->input_bits, bits_beside_one(inputs[i]));
    report_stage(l->out, "iterating", (double)l->scene->request.max_iter);
    for (mpfr_prec_t bits = l->digit_bits + l->input_bits; !l->has_ended; bits *= 2) {
        if (bits > MOST_BITS)
            return REFUSE(why, "this orbit needs more than %d bits; try a lower --max-iter",
                          MOST_BITS);
        any_orbit coarse, fine;
        start_orbit(&coarse, l->scene, bits);
        start_orbit(&fine, l->scene, 2 * bits);
        const bool ok = follow(l, &coarse, &fine, why);
        free_orbit(&coarse);
        free_orbit(&fine);
        TRY(ok);
    }
    return true;
}

bool run_orbit(esc_context *context, const esc_options *given, uint32_t digits, failure *why) {
    if (digits < 2 || digits > MAX_DIGITS)
        return REFUSE(why, "an orbit takes from 2 to %d digits, not %u", MAX_DIGITS, digits);
    esc_options options;
    bool ok = options_copy(&options, given, why);
    option_unset(&options, OPT_MAX_ITER_CHOSEN);
    if (!option_count(&options, OPT_MAX_ITER))
        ok = ok && option_resolve(&options, OPT_MAX_ITER, why, LIMIT_WITHOUT_A_VIEW);
    scene *s = ok ? scene_create(&options, why) : NULL;
    options_free(&options);
    orbit_listing l = {s, &context->reporter, digits,
                       .digit_bits = (mpfr_prec_t)digits * 10 / 3 + 8};
    ok = s && list_orbit(&l, why);
    scene_destroy(s);
    return ok;
}
