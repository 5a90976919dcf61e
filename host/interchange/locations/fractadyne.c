/* Fractadyne's .fdn, which its pictures carry too. The imaginary axis is up. */
#include "base/text.h"
#include "interchange/ini.h"
#include "interchange/locations/unknown_keys.h"

#include <math.h>
#include <stdlib.h>

static span value_of(const reading *r, const char *key) {
    return ini_value(r->text, "", key);
}

static bool read_formula(reading *r) {
    static const char *const formulas[][2] = {
        {"Mandelbrot", "z^2+c"},    {"Multibrot 3", "z^3+c"},   {"Multibrot 4", "z^4+c"},
        {"Multibrot 5", "z^5+c"},   {"Tricorn", "conj(z)^2+c"}, {"Burning Ship", "abs(z)^2+c"},
        {"Celtic", "absre(z^2)+c"}, {"Buffalo", "abs(z^2)+c"}};
    const span name = value_of(r, "fractal");
    for (size_t i = 0; i < COUNT_OF(formulas); i++)
        if (!name.start || span_is(name, formulas[i][0]))
            return set_expression(r, name.start, formulas[i][1]);
    return MALFORMED(r, name.start, "fractal=%.*s is a formula that escapade lacks", SHOWN(name));
}

static bool read_julia(reading *r) {
    const span re = value_of(r, "julia_c_re"), im = value_of(r, "julia_c_im");
    double is_julia = 0;
    TRY(read_number(r, value_of(r, "julia"), "julia", &is_julia));
    if (is_julia == 0)
        return true;
    if (!re.start || !im.start)
        return MALFORMED(r, value_of(r, "julia").start, "julia=1 needs julia_c_re and julia_c_im");
    return set_found(r, re.start, OPT_JULIA, "%.*s,%.*s", WHOLE(re), WHOLE(im));
}

static bool read_coordinate(reading *r, option_id id, const char *key, const char *older_key) {
    const char *used = value_of(r, key).start ? key : older_key;
    if (!value_of(r, used).start)
        return MALFORMED(r, NULL, "it is not a Fractadyne location, as it has no %s", key);
    return set_from(r, id, value_of(r, used), used, "");
}

/* At a zoom of 1, the view was 3 high before version 0.2.21, and has been 4 high since. */
static bool has_older_zoom(const reading *r) {
    span version = value_of(r, "version");
    double number = 0;
    if (!version.length)
        return value_of(r, "center_x").start;
    for (size_t i = 0; i < 3; i++)
        number = 1000 * number + (double)strtoul(take_until(&version, ".").start, NULL, 10);
    return number < 2021;
}

static bool set_radius_from_zoom(reading *r, span zoom) {
    TRY(set_radius_from(r, 2, zoom, "zoom"));
    if (!has_older_zoom(r))
        return true;
    MPFR_DECL_INIT(radius, 128);
    read_decimal(radius, option_text(r->found, OPT_RADIUS));
    mpfr_mul_d(radius, radius, 0.75, MPFR_RNDN);
    return set_decimal(r, zoom.start, OPT_RADIUS, radius, 30);
}

/* As in Fractadyne, a pixel keeps its width whatever the number of pixels is. */
static bool set_radius_from_pixel(reading *r) {
    const span logarithm = value_of(r, "upp_log2"), plain = value_of(r, "upp");
    double octaves = 0, pixel = 1;
    if (!logarithm.start && !plain.start)
        return MALFORMED(r, NULL, "it gives no scale: it needs a finite zoom, upp_log2 or upp");
    TRY(logarithm.start ? read_number(r, logarithm, "upp_log2", &octaves)
                        : read_number(r, plain, "upp", &pixel));
    uint32_t width = r->picture_width, height = r->picture_height;
    if (!height) {
        option_size(r->user, &width, &height);
        report(r->log, ESC_LOG_WARNING,
               "%s: it gives only the width of a pixel, so the view is taken as %u pixels high",
               r->path, height);
    }
    MPFR_DECL_INIT(radius, 64);
    mpfr_set_d(radius, octaves, MPFR_RNDN);
    mpfr_exp2(radius, radius, MPFR_RNDN);
    mpfr_mul_d(radius, radius, pixel * height / 2, MPFR_RNDN);
    return set_decimal(r, logarithm.start ? logarithm.start : plain.start, OPT_RADIUS, radius, 15);
}

/* The zoom comes first, as the pixel is that of a window whose size the file does not hold. */
static bool read_scale(reading *r) {
    const span zoom = value_of(r, "zoom");
    return zoom.start && !span_is(zoom, "inf") ? set_radius_from_zoom(r, zoom)
                                               : set_radius_from_pixel(r);
}

/* With auto_iter, max_iter is only a base, to which Fractadyne adds for each doubling of zoom. */
static bool read_limit(reading *r) {
    enum { AN_OCTAVE = 220, MOST_AUTOMATIC = 2000000 };
    const span base = value_of(r, "max_iter");
    double is_automatic = 0;
    TRY(read_number(r, value_of(r, "auto_iter"), "auto_iter", &is_automatic));
    if (!base.start)
        return true;
    TRY(set_from(r, OPT_MAX_ITER, base, "max_iter", ""));
    if (is_automatic == 0)
        return true;
    MPFR_DECL_INIT(radius, 64);
    read_decimal(radius, option_text(r->found, OPT_RADIUS));
    mpfr_log2(radius, radius, MPFR_RNDN);
    const double octaves = fmax(1 - mpfr_get_d(radius, MPFR_RNDN), 0);
    const double limit = option_number(r->found, OPT_MAX_ITER) + floor(AN_OCTAVE * octaves);
    TRY(set_number(r, base.start, OPT_MAX_ITER, fmin(limit, MOST_AUTOMATIC)));
    return set_found(r, NULL, OPT_MAX_ITER_CHOSEN, "true");
}

static bool check_keys(reading *r) {
    static const char *const known[] = {
        "app",   "version",    "format_version", "saved_unix", "saved",     "notes",    "fractal",
        "julia", "julia_c_re", "julia_c_im",     "center_re",  "center_im", "center_x", "center_y",
        "upp",   "upp_log2",   "zoom",           "max_iter",   "auto_iter", NULL};
    const span version = value_of(r, "format_version");
    if (version.start && !span_is(version, "1"))
        return MALFORMED(r, version.start, "escapade reads only Fractadyne's format_version 1");
    span rest = span_of(r->text);
    for (ini_line line = {0}; take_ini_line(&rest, &line);) {
        /* It could only be the rest of the value before it, and dropping it would move the view. */
        if (!line.value.start && decimal_length(line.key.start) == line.key.length)
            return MALFORMED(r, line.key.start, "'%.*s' has no key", SHOWN(line.key));
        if (!line.value.start || !span_is_any(line.key, known))
            ignore_unknown_key(r, line.key, line.value, line.key.start);
    }
    return true;
}

bool read_fractadyne(reading *r) {
    TRY(read_coordinate(r, OPT_RE, "center_re", "center_x"));
    TRY(read_coordinate(r, OPT_IM, "center_im", "center_y"));
    TRY(check_keys(r));
    TRY(options_set_words(r->found, "bailout=256 flip=false", r->why));
    TRY(read_formula(r));
    TRY(read_julia(r));
    TRY(read_scale(r));
    TRY(read_limit(r));
    return !r->picture_height ||
           set_found(r, NULL, OPT_SIZE, "%ux%u", r->picture_width, r->picture_height);
}
