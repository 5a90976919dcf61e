#include "scene/scene.h"

#include "base/text.h"

#include <math.h>
#include <stdlib.h>

static bool read_fractal(scene *s, double default_bailout, failure *why) {
    esc_options *options = &s->options;
    s->formula = (formula_id)option_choice(options, OPT_FORMULA);
    s->power = option_integer(options, OPT_POWER);
    s->max_iter = option_integer(options, OPT_MAX_ITER);
    s->is_julia = option_is_set(options, OPT_JULIA);
    mpfr_set_prec(s->julia_re, mpfr_get_prec(s->grid.re));
    mpfr_set_prec(s->julia_im, mpfr_get_prec(s->grid.re));
    read_decimal(s->julia_re, s->is_julia ? option_part(options, OPT_JULIA, 0) : "0");
    read_decimal(s->julia_im, s->is_julia ? option_part(options, OPT_JULIA, 1) : "0");
    if (s->is_julia && scene_largest_c(s) > 1e30)
        return REFUSE(why, "--julia takes a constant no larger than 1e30");
    if (!option_is_set(options, OPT_BAILOUT) &&
        !option_resolve(options, OPT_BAILOUT, why, "%g", default_bailout))
        return false;
    s->bailout = option_number(options, OPT_BAILOUT);
    return true;
}

scene *scene_create(const esc_options *options, double default_bailout, failure *why) {
    scene *s = allocate(1, sizeof *s, why);
    if (!s)
        return NULL;
    if (!options_copy(&s->options, options, why)) {
        options_free(&s->options);
        free(s);
        return NULL;
    }
    mpfr_inits2(MPFR_PREC_MIN, s->julia_re, s->julia_im, (mpfr_ptr)NULL);
    if (grid_resolve(&s->grid, &s->options, why) && read_fractal(s, default_bailout, why))
        return s;
    scene_destroy(s);
    return NULL;
}

scene *scene_from_words(const char *words, double default_bailout, failure *why) {
    esc_options options = {0};
    scene *s = options_set_words(&options, words, why)
                   ? scene_create(&options, default_bailout, why)
                   : NULL;
    options_free(&options);
    return s;
}

scene scene_refined(const scene *s, uint32_t n) {
    scene fine = *s;
    grid *g = &fine.grid;
    g->width *= n;
    g->height *= n;
    g->across = (point){g->across.x / n, g->across.y / n};
    g->down = (point){g->down.x / n, g->down.y / n};
    g->shift = (point){g->shift.x * n, g->shift.y * n};
    return fine;
}

void scene_destroy(scene *s) {
    if (!s)
        return;
    options_free(&s->options);
    grid_free(&s->grid);
    mpfr_clears(s->julia_re, s->julia_im, (mpfr_ptr)NULL);
    free(s);
}

bool scene_set_max_iter(scene *s, uint32_t max_iter, failure *why) {
    s->max_iter = max_iter;
    return option_resolve(&s->options, OPT_MAX_ITER, why, "%u", max_iter);
}

bool scene_is_quadratic(const scene *s) {
    return s->formula == FORMULA_mandelbrot && s->power == 2;
}

point scene_julia_constant(const scene *s) {
    return (point){mpfr_get_d(s->julia_re, MPFR_RNDN), mpfr_get_d(s->julia_im, MPFR_RNDN)};
}

double scene_largest_c(const scene *s) {
    const point c = scene_julia_constant(s);
    return s->is_julia ? hypot(c.x, c.y) : grid_modulus(&s->grid);
}

bool scene_escape_is_final(const scene *s) {
    /* |z^p + c| >= |z|^p - |c|, which must beat |z| by more than any rounding. A Mandelbrot orbit
     * whose c lies beyond the bailout starts there too, so no larger c than that need be counted.
     */
    const double r = s->bailout;
    const double c = s->is_julia ? scene_largest_c(s) : fmin(scene_largest_c(s), r);
    if (r > 1 && pow(r, s->power) - c > r * 1.0001 + c * 0.0001)
        return true;
    /* At a bailout of 2 that margin is missing only for |c| near 2. All such orbits are far out by
     * their second step, except at the tip, where they linger on the edge. */
    return scene_is_quadratic(s) && !s->is_julia && r >= 2 &&
           !grid_may_have_pixel_near(&s->grid, (point){-2, 0}, (point){1e-3, 3e-2});
}

bool scene_is_mirrored(const scene *s) {
    const grid *g = &s->grid;
    return formulas[s->formula].is_mirrored && mpfr_zero_p(g->im) && mpfr_zero_p(s->julia_im) &&
           g->shift.y == 0 && g->across.y == 0 && g->down.x == 0;
}
