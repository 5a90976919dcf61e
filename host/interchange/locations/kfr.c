/* Kalles Fraktaler's .kfr locations and .kfp palettes: a `Key: value` on each line. */
#include "base/text.h"
#include "interchange/locations/kfr_hybrid.h"
#include "interchange/locations/kfr_types.h"
#include "interchange/locations/matrix.h"
#include "interchange/locations/unknown_keys.h"
#include "interchange/locations/writers.h"

#include <math.h>
#include <string.h>

enum { MAX_KEY_COLORS = 1024, COLOR_CYCLE = 1024 };
/* The SlopePower that is about as steep as --slopes 1, in a picture of 16:9. */
#define SLOPE_POWER 15.0
#define SLOPE_GAMMA 2.2

static bool split_line(span line, span *key, span *value) {
    *value = line;
    *key = take_until(value, ":");
    const bool has_colon = key->length < line.length;
    *key = trimmed(*key);
    *value = trimmed(*value);
    return has_colon;
}

/* The last value of a key. Lines with no key of their own belong to it, as a wrapped list's do. */
static span value_of(const reading *r, const char *wanted) {
    span found = {0}, key, value;
    bool is_open = false;
    for (span rest = span_of(r->text), line; take_line(&rest, &line);) {
        if (split_line(line, &key, &value)) {
            is_open = span_is(key, wanted);
            found = is_open ? value : found;
        } else if (is_open && strchr("0123456789,.+-", *line.start)) {
            found.length = (size_t)(line.start + line.length - found.start);
        }
    }
    return found;
}

/* A copy of a value without the breaks in it, where it has any. */
static span unwrapped(span value, buffer *copy) {
    if (!value.start || !memchr(value.start, '\n', value.length))
        return value;
    buffer_truncate(copy, 0);
    for (span line; take_line(&value, &line);)
        buffer_append(copy, line.start, line.length);
    return span_of(buffer_text(copy));
}

static bool number_of(reading *r, const char *key, double *number) {
    return read_number(r, value_of(r, key), key, number);
}

/* Warns of each key whose value is not the one that we reproduce. */
static void ignore_unless(reading *r, const char *const *keys, double usual) {
    for (; *keys; keys++) {
        double value = usual;
        if (span_number(value_of(r, *keys), &value) && value != usual)
            ignore_setting(r, span_of(*keys));
    }
}

static bool take_color(reading *r, span *list, rgb *color) {
    double bgr[3];
    TRY(take_numbers(r, list, ",", 3, 0, 255, bgr));
    *color = (rgb){bgr[2] / 255, bgr[1] / 255, bgr[0] / 255};
    return true;
}

static bool read_key_colors(reading *r, span list, palette *colors) {
    buffer copy = {0};
    bool ok = true;
    *colors = (palette){.is_cyclic = true, .is_srgb = true, .is_eased = true, .steps = COLOR_CYCLE};
    for (list = unwrapped(list, &copy);
         ok && trimmed(list).length && palette_size(colors) < MAX_KEY_COLORS;) {
        rgb color = {0};
        ok = take_color(r, &list, &color);
        palette_add(colors, 0, color);
    }
    buffer_free(&copy);
    palette_spread(colors);
    ignore_unless(r, (const char *const[]){"MultiColor", "UseOpenGL", "TextureEnabled", NULL}, 0);
    return ok;
}

bool read_kfp(reading *r) {
    const span list = value_of(r, "Colors");
    if (!list.length)
        return MALFORMED(r, list.start, "it has no Colors");
    ignore_unless(r, (const char *const[]){"Slopes", NULL}, 0);
    return read_key_colors(r, list, r->colors);
}

/* By how much its smooth value is ahead of ours. It counts from 0, and measures |z| against the
 * bailout. */
static double smooth_lead(const esc_options *options) {
    const double log_bailout = log(option_number(options, OPT_BAILOUT));
    return log_bailout > 0 ? log(log_bailout) / log(option_number(options, OPT_POWER)) - 1 : 0;
}

static bool read_colors(reading *r) {
    double divisor = 1, offset = 0, method = 0, is_flat = 0;
    span list = value_of(r, "Colors"), inside = value_of(r, "InteriorColor");
    palette colors = {0};
    rgb color = {0};
    if (!list.length)
        return true;
    bool ok = read_key_colors(r, list, &colors);
    ok = ok && set_palette(r, &colors);
    ok = ok && (!inside.length || take_color(r, &inside, &color));
    palette_free(&colors);
    ok = ok && set_inside(r, color);
    ok = ok && number_of(r, "IterDiv", &divisor);
    ok = ok && number_of(r, "ColorOffset", &offset);
    ok = ok && number_of(r, "ColorMethod", &method);
    ok = ok && number_of(r, "Flat", &is_flat);
    if (!ok || method != 0 || fabs(divisor) < 1e-6) {
        ignore_setting(r, span_of(method != 0 ? "ColorMethod" : "IterDiv"));
        return ok;
    }
    offset += is_flat == 0 ? smooth_lead(r->found) / divisor : 0;
    TRY(set_found(r, NULL, OPT_COLORING, is_flat == 0 ? "linear" : "count"));
    TRY(set_found(r, NULL, OPT_PALETTE_SCALE, "%.15g", 1 / divisor));
    return set_found(r, NULL, OPT_PALETTE_OFFSET, "%.15g", fmod(offset / COLOR_CYCLE, 1));
}

/* Its slopes go the share SlopeRatio of the way to black and to white, in encoded values, and are
 * lit from the side. Its angle runs clockwise from the left. */
static bool read_slopes(reading *r) {
    double is_on = 0, power = 50, percent = 50, degrees = 45;
    TRY(number_of(r, "Slopes", &is_on));
    if (is_on == 0)
        return true;
    TRY(number_of(r, "SlopePower", &power));
    TRY(number_of(r, "SlopeRatio", &percent));
    TRY(number_of(r, "SlopeAngle", &degrees));
    const double ratio = fmin(fmax(percent / 100, 0), 1);
    TRY(set_found(r, NULL, OPT_SLOPES, "%.4g", fmin(fmax(power, 1) / SLOPE_POWER, 1000)));
    TRY(set_number(r, NULL, OPT_LIGHT_ANGLE, remainder(180 - degrees, 360)));
    TRY(set_found(r, NULL, OPT_AMBIENT, "%.4g", pow(1 - ratio, SLOPE_GAMMA)));
    return set_number(r, NULL, OPT_GLOSS, ratio);
}

static bool read_formula(reading *r, double *power) {
    double type = 0, is_hybrid = 0, seed_re = 0, seed_im = 0;
    TRY(number_of(r, "FractalType", &type));
    TRY(number_of(r, "Power", power));
    TRY(number_of(r, "UseHybridFormula", &is_hybrid));
    TRY(number_of(r, "SeedR", &seed_re));
    TRY(number_of(r, "SeedI", &seed_im));
    if (!value_of(r, "Re").start || !value_of(r, "Im").start)
        return MALFORMED(r, NULL,
                         "it has no location: Re and Im are needed beside its formula (FractalType "
                         "%g, %s, Power %g%s)",
                         type, kfr_type_name(type), *power,
                         is_hybrid != 0 ? ", UseHybridFormula" : "");
    if (seed_re != 0 || seed_im != 0) {
        char seed[COMPLEX_TEXT_SIZE];
        TRY(set_found(r, NULL, OPT_START, "%s", format_complex(seed_re, seed_im, seed)));
    }
    *power = is_hybrid != 0 ? 2 : *power;
    if (is_hybrid != 0)
        return value_of(r, "HybridFormula").length
                   ? set_kfr_hybrid(r, value_of(r, "HybridFormula"))
                   : MALFORMED(r, NULL, "UseHybridFormula needs a HybridFormula");
    formula f;
    if (!kfr_type_formula(type, *power, &f))
        return MALFORMED(r, value_of(r, type != 0 ? "FractalType" : "Power").start,
                         "FractalType %g (%s) with Power %g is a formula that escapade lacks", type,
                         kfr_type_name(type), *power);
    return set_expression(r, value_of(r, "FractalType").start, f.text);
}

static bool read_bailout(reading *r, double power) {
    double preset = 0;
    TRY(number_of(r, "SmoothMethod", &preset));
    TRY(number_of(r, "BailoutRadiusPreset", &preset));
    if (preset == 3)
        return set_from(r, OPT_BAILOUT, value_of(r, "BailoutRadiusCustom"), "BailoutRadiusCustom",
                        "2");
    return set_number(r, NULL, OPT_BAILOUT,
                      preset == 1   ? 2
                      : preset == 2 ? exp2(1 / (power - 1))
                                    : 10000);
}

static bool read_view(reading *r) {
    double degrees = 0, stretch_degrees = 0, amount = 0, points_up = 0;
    const span width = value_of(r, "ImageWidth"), height = value_of(r, "ImageHeight");
    buffer copy = {0};
    bool ok = set_from(r, OPT_RE, unwrapped(value_of(r, "Re"), &copy), "Re", "0");
    ok = ok && set_from(r, OPT_IM, unwrapped(value_of(r, "Im"), &copy), "Im", "0");
    ok = ok && set_radius_from(r, 2, unwrapped(value_of(r, "Zoom"), &copy), "Zoom");
    ok = ok && number_of(r, "RotateAngle", &degrees);
    ok = ok && number_of(r, "StretchAngle", &stretch_degrees);
    ok = ok && number_of(r, "StretchAmount", &amount);
    ok = ok && number_of(r, "ImagPointsUp", &points_up);
    ok = ok && (!width.start || !height.start ||
                set_found(r, width.start, OPT_SIZE, "%.*sx%.*s", SHOWN(width), SHOWN(height)));
    buffer_free(&copy);
    /* Turning the plane over as well as the picture only reverses the angles. */
    const double sign = points_up != 0 ? -1 : 1;
    return ok &&
           set_matrix(
               r, matrix_product(stretch(amount, sign * stretch_degrees), rotation(sign * degrees)),
               points_up == 0);
}

/* Kalles Fraktaler has about a hundred keys, so only the suspicious ones are pointed out. */
static void check_keys(reading *r) {
    static const char *const known[] = {"Re",    "Im",   "Zoom", "Iterations", "FractalType",
                                        "Power", "real", "imag", NULL};
    span key, value;
    for (span rest = span_of(r->text), line; take_line(&rest, &line);)
        if (split_line(line, &key, &value) && !span_is_any(key, known))
            suspect_key(r, key, value, key.start);
}

bool read_kfr(reading *r) {
    double power = 2;
    ignore_unless(r, (const char *const[]){"Rotate", "ExponentialMap", NULL}, 0);
    ignore_unless(r, (const char *const[]){"Ratio", NULL}, 360);
    ignore_unless(r, (const char *const[]){"real", "imag", "BailoutNormPreset", NULL}, 1);
    check_keys(r);
    TRY(read_formula(r, &power));
    TRY(read_view(r));
    TRY(read_bailout(r, power));
    TRY(set_from(r, OPT_MAX_ITER, value_of(r, "Iterations"), "Iterations", "200"));
    expect_given(r, OPT_RADIUS, "Zoom");
    expect_given(r, OPT_MAX_ITER, "Iterations");
    TRY(read_slopes(r));
    return read_colors(r);
}

static void append_color(buffer *out, rgb color) {
    const rgb8 bytes = to_rgb8(color);
    buffer_printf(out, "%u,%u,%u,", bytes.b, bytes.g, bytes.r);
}

/* Its own colours go back as they came. Any others are sampled, a ramp there and back. */
static void write_look(const esc_options *options, const palette *colors, buffer *out) {
    const size_t keys = colors->is_eased ? palette_size(colors) : 128;
    const double scale = option_number(options, OPT_PALETTE_SCALE);
    rgb inside = {0};
    parse_color(option_text(options, OPT_INSIDE), &inside);
    buffer_printf(out, "Colors: ");
    for (size_t key = 0; key < keys; key++) {
        const double at = (double)key / (double)keys;
        append_color(out, palette_color(colors, colors->is_cyclic ? at : 1 - fabs(1 - 2 * at)));
    }
    buffer_printf(out, "\r\nInteriorColor: ");
    append_color(out, inside);
    const bool is_flat = same_word(option_text(options, OPT_COLORING), "count");
    const double offset = option_number(options, OPT_PALETTE_OFFSET) * COLOR_CYCLE -
                          (is_flat ? 0 : smooth_lead(options) * scale);
    buffer_printf(out, "\r\nIterDiv: %.15g\r\nColorOffset: %ld\r\nFlat: %d\r\n",
                  scale != 0 ? 1 / scale : 1, lround(offset) & (COLOR_CYCLE - 1), is_flat);
}

static void write_slopes(const esc_options *options, buffer *out) {
    const double slopes = decimal_value(option_text_or(options, OPT_SLOPES, "0"));
    const double ratio = 1 - pow(option_number(options, OPT_AMBIENT), 1 / SLOPE_GAMMA);
    if (slopes > 0)
        buffer_printf(out, "Slopes: 1\r\nSlopePower: %ld\r\nSlopeRatio: %ld\r\nSlopeAngle: %ld\r\n",
                      lround(slopes * SLOPE_POWER), lround(100 * ratio),
                      lround(remainder(180 - option_number(options, OPT_LIGHT_ANGLE), 360)));
}

bool write_kfr(const scene *s, const palette *colors, buffer *out, failure *why) {
    const esc_options *options = &s->options;
    if (s->request.is_julia)
        return REFUSE(why, "a .kfr file cannot hold a Julia set; save it as .json");
    uint32_t type = 0;
    if (!find_kfr_type(&s->request.formula, &type))
        return REFUSE(why, "a .kfr file cannot hold the formula %.80s; save it as .json%s",
                      s->request.formula.text, s->request.formula.general ? "" : " or .f3.toml");
    split_view view = split_view_of(s);
    const double sign = view.flips ? 1 : -1;
    char numbers[4][NUMBER_TEXT_SIZE];
    buffer_printf(out,
                  "Re: %s\r\nIm: %s\r\nZoom: %s\r\nIterations: %llu\r\nBailoutRadiusPreset: "
                  "3\r\nBailoutRadiusCustom: %s\r\n"
                  "Power: %u\r\nFractalType: %u\r\nRotateAngle: %s\r\nStretchAngle: "
                  "%s\r\nStretchAmount: %s\r\n"
                  "ImagPointsUp: %d\r\nImageWidth: %u\r\nImageHeight: %u\r\n",
                  option_text(options, OPT_RE), option_text(options, OPT_IM),
                  buffer_text(&view.zoom), (unsigned long long)s->request.max_iter,
                  format_number(s->request.bailout, numbers[0]),
                  formula_degree(&s->request.formula), type,
                  format_number(sign * view.degrees + 0.0, numbers[1]),
                  format_number(sign * view.stretch_degrees + 0.0, numbers[2]),
                  format_number(view.amount, numbers[3]), !view.flips, s->request.grid.width,
                  s->request.grid.height);
    if (!same_word(option_text(options, OPT_PALETTE), option_table[OPT_PALETTE].info.fallback))
        write_look(options, colors, out);
    write_slopes(options, out);
    out->lacked_memory |= view.zoom.lacked_memory;
    buffer_free(&view.zoom);
    return buffer_is_whole(out, why);
}
