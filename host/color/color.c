#include "color/color.h"

#include "base/text.h"
#include "color/color_names.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static uint8_t to_byte(double part) {
    return (uint8_t)lround(255 * fmin(fmax(part, 0), 1));
}

rgb8 to_rgb8(rgb color) {
    return (rgb8){to_byte(color.r), to_byte(color.g), to_byte(color.b)};
}

rgb from_rgb8(rgb8 color) {
    return (rgb){color.r / 255.0, color.g / 255.0, color.b / 255.0};
}

static double to_linear(double encoded) {
    return encoded <= 0.04045 ? encoded / 12.92 : pow((encoded + 0.055) / 1.055, 2.4);
}

static double to_encoded(double linear) {
    return linear <= 0.0031308 ? linear * 12.92 : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}

rgb mix_srgb(rgb a, rgb b, double share) {
    return (rgb){a.r + (b.r - a.r) * share, a.g + (b.g - a.g) * share, a.b + (b.b - a.b) * share};
}

rgb in_linear_light(rgb color) {
    return (rgb){to_linear(color.r), to_linear(color.g), to_linear(color.b)};
}

static rgb from_linear_light(rgb color) {
    return (rgb){to_encoded(color.r), to_encoded(color.g), to_encoded(color.b)};
}

/* Oklab (Ottosson, 2020) is a linear function of these cube roots of the cone responses, so a
 * straight line between them is a straight line in Oklab. */
static rgb to_cone_roots(rgb linear) {
    const double r = linear.r, g = linear.g, b = linear.b;
    return (rgb){cbrt(0.4122214708 * r + 0.5363325363 * g + 0.0514459929 * b),
                 cbrt(0.2119034982 * r + 0.6806995451 * g + 0.1073969566 * b),
                 cbrt(0.0883024619 * r + 0.2817188376 * g + 0.6299787005 * b)};
}

rgb mix_oklab(rgb a, rgb b, double share) {
    const rgb roots =
        mix_srgb(to_cone_roots(in_linear_light(a)), to_cone_roots(in_linear_light(b)), share);
    const double l = roots.r * roots.r * roots.r, m = roots.g * roots.g * roots.g;
    const double s = roots.b * roots.b * roots.b;
    return from_linear_light((rgb){4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s,
                                   -1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s,
                                   -0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s});
}

static double peak_of(rgb color) {
    return fmax(color.r, fmax(color.g, color.b));
}

static double luminance_of(rgb linear) {
    return 0.2126 * linear.r + 0.7152 * linear.g + 0.0722 * linear.b;
}

/* All parts get the same gain, which keeps the hue. It falls off for bright colours. */
rgb in_full_light(rgb linear) {
    const double exposure = 1.7, brightest = 0.97;
    const double gain = exposure / (1 + (exposure / brightest - 1) * peak_of(linear));
    return (rgb){linear.r * gain, linear.g * gain, linear.b * gain};
}

/* A pale colour that is only dimmed looks grey, and a yellow one looks khaki. So a shadow is more
 * saturated, as light that has bounced between surfaces is, and a yellow one leans to orange. */
rgb in_shadow(rgb linear, double ambient) {
    const double peak = peak_of(linear);
    if (!(peak > 0))
        return (rgb){0, 0, 0};
    const rgb tint = {fmax(linear.r / peak, 0), fmax(linear.g / peak, 0), fmax(linear.b / peak, 0)};
    const double least = fmin(tint.r, fmin(tint.g, tint.b));
    const double bounces = 1 + (1 - ambient) * (0.4 + 5 * least * least);
    const double yellowness = fmin(2.5 * fmax(fmin(tint.r, tint.g) - tint.b, 0), 1) * tint.r;
    const rgb deeper = {pow(tint.r, bounces),
                        pow(tint.g, bounces) * (1 - 0.55 * (1 - ambient) * yellowness),
                        pow(tint.b, bounces)};
    const double level = peak * ambient * sqrt(luminance_of(tint) / luminance_of(deeper));
    return (rgb){deeper.r * level, deeper.g * level, deeper.b * level};
}

hsv to_hsv(rgb c) {
    const double value = fmax(c.r, fmax(c.g, c.b)), chroma = value - fmin(c.r, fmin(c.g, c.b));
    if (chroma <= 0 || value <= 0)
        return (hsv){0, 0, value};
    const double sixths = value == c.r   ? (c.g - c.b) / chroma
                          : value == c.g ? 2 + (c.b - c.r) / chroma
                                         : 4 + (c.r - c.g) / chroma;
    return (hsv){60 * (sixths < 0 ? sixths + 6 : sixths), chroma / value, value};
}

static double hsv_part(hsv c, double sixths_behind) {
    const double k = fmod(sixths_behind + c.hue / 60 + 12, 6);
    return c.value * (1 - c.saturation * fmax(fmin(fmin(k, 4 - k), 1), 0));
}

rgb mix_hsv(hsv a, hsv b, double share) {
    const hsv c = {a.hue + (b.hue - a.hue) * share,
                   a.saturation + (b.saturation - a.saturation) * share,
                   a.value + (b.value - a.value) * share};
    return (rgb){hsv_part(c, 5), hsv_part(c, 3), hsv_part(c, 1)};
}

static bool parse_hex(const char *digits, rgb *color) {
    const size_t length = strspn(digits, "0123456789abcdefABCDEF");
    if (digits[length] || (length != 3 && length != 6))
        return false;
    const uint64_t value = strtoull(digits, NULL, 16), bits = length / 3 * 4;
    const uint64_t most = (UINT64_C(1) << bits) - 1;
    *color =
        (rgb){(double)(value >> 2 * bits) / (double)most,
              (double)(value >> bits & most) / (double)most, (double)(value & most) / (double)most};
    return true;
}

static bool parse_grey(const char *name, rgb *color) {
    double percent = 0;
    if ((!starts_with(name, "gray") && !starts_with(name, "grey")) ||
        !parse_number(name + strlen("grey"), &percent) || percent < 0 || percent > 100)
        return false;
    *color = (rgb){percent / 100, percent / 100, percent / 100};
    return true;
}

static bool parse_name(const char *text, rgb *color) {
    char hex[sizeof "rrggbb"];
    const size_t length = strcspn(text, "1234");
    const size_t shade = text[length] ? (size_t)(text[length] - '0') : 0;
    if (shade && text[length + 1])
        return false;
    for (size_t i = 0; i < COUNT_OF(color_names); i++) {
        const char *name = color_names[i].name, *shades = color_names[i].shades;
        if (strlen(name) != length || !starts_with(text, name) ||
            shade * sizeof hex > strlen(shades))
            continue;
        format_text(hex, sizeof hex, "%.6s", shades + shade * sizeof hex);
        return parse_hex(hex, color);
    }
    return false;
}

bool parse_color(const char *text, rgb *color) {
    return parse_hex(text + (*text == '#'), color) || parse_grey(text, color) ||
           parse_name(text, color);
}

void fill_gamma_tables(gamma_tables *tables) {
    size_t step = 0;
    for (int byte = 0; byte < 256; byte++) {
        tables->linear[byte] = (uint16_t)lround(LINEAR_ONE * to_linear(byte / 255.0));
        const double upper_edge =
            LINEAR_ONE * to_linear((byte + 0.5) / 255) / (1 << LINEAR_STEP_BITS);
        for (; step < COUNT_OF(tables->encoded) && (double)step + 0.5 < upper_edge; step++)
            tables->encoded[step] = (uint8_t)byte;
    }
}

void fill_encoded_words(uint16_t words[LINEAR_ONE + 1]) {
    for (uint32_t linear = 0; linear <= LINEAR_ONE; linear++)
        words[linear] = (uint16_t)lround(UINT16_MAX * to_encoded((double)linear / LINEAR_ONE));
}
