#include "render/precision.h"

#include "render/survey.h"

#include <math.h>

#define WANTED_ERROR 1e-3

/* How far rounding moves a pixel, in pixels; infinite if the arithmetic cannot take the scene. */
static double pixel_error(const arithmetic *a, const scene *s, double gain) {
    problem p;
    failure ignored;
    if (!pose_problem(a, s, &p, &ignored))
        return INFINITY;
    return scalbln(gain / grid_pixel_width(&s->grid), -p.precision_bits - s->grid.exponent);
}

/* Whether the last step of an orbit stays finite, which its smooth value needs. */
static bool has_range(const arithmetic *a, const scene *s) {
    const double largest = fmax(s->bailout, fmax(grid_modulus(&s->grid), scene_largest_c(s)));
    return a->word_bits > 32 || pow(largest, s->power) < 1e30;
}

const arithmetic *choose_arithmetic(const scene *s, bool has_fp64, reporter *log, failure *why) {
    static const char *const fastest_first[] = {"f32", "f64", "fixed64"};
    const double gain = survey_error_gain(s);
    const arithmetic *chosen = find_arithmetic(option_text(&s->options, OPT_PRECISION));
    const bool is_auto = !chosen;
    double error = chosen ? pixel_error(chosen, s, gain) : INFINITY;
    for (size_t i = 0; is_auto && i < COUNT_OF(fastest_first); i++) {
        const arithmetic *a = find_arithmetic(fastest_first[i]);
        const double its_error = pixel_error(a, s, gain);
        if ((a->needs_fp64 && !has_fp64) || (chosen && !(its_error < error)))
            continue;
        chosen = a;
        error = its_error;
        if (error <= WANTED_ERROR && has_range(a, s))
            break;
    }
    problem unused;
    if (!pose_problem(chosen, s, &unused, why))
        return NULL;
    if (error > WANTED_ERROR)
        report(log, ESC_LOG_WARNING,
               "%s is too coarse for this view: rounding moves pixels by about %.2g of "
               "their width",
               chosen->name, fmin(error, 1e300));
    return chosen;
}
