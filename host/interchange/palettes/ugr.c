/* Ultra Fractal's .ugr gradients. A smooth one is taken as linear, as its spline is not published.
 */
#include "interchange/entries.h"

#include <math.h>

enum { POSITIONS = 400, MAX_POINTS = 4096 };

/* Keeps the stops in order, and those at one position in the order that they came. */
static void insert_stop(palette *colors, double index, double packed) {
    const uint32_t bits = (uint32_t)(int64_t)packed;
    const double position = fmod(fmod(index, POSITIONS) + POSITIONS, POSITIONS) / POSITIONS;
    palette_add(colors, position,
                from_rgb8((rgb8){(uint8_t)bits, (uint8_t)(bits >> 8), (uint8_t)(bits >> 16)}));
    color_stop *stops = palette_stops(colors);
    for (size_t i = palette_size(colors); i > 1 && stops[i - 2].position > stops[i - 1].position;
         i--) {
        const color_stop later = stops[i - 2];
        stops[i - 2] = stops[i - 1];
        stops[i - 1] = later;
    }
}

bool read_ugr(reading *r) {
    entry chosen;
    buffer word = {0};
    double index = 0, packed = 0;
    bool in_gradient = false, ok = choose_entry(r, "palette-entry", true, &chosen);
    *r->colors = (palette){.is_cyclic = true, .is_srgb = true, .steps = POSITIONS};
    for (const char *at; ok && (at = take_entry_word(&chosen.body, &word));) {
        span value = span_of(buffer_text(&word));
        const span key = take_until(&value, "=");
        const bool is_color = span_is(key, "color");
        /* Each layer of a .upr has a gradient, and only the first is taken. */
        if (key.length && key.start[key.length - 1] == ':')
            in_gradient = span_is(key, "gradient:") && !palette_size(r->colors);
        if (!in_gradient || (!is_color && !span_is(key, "index")))
            continue;
        ok = (span_number(value, is_color ? &packed : &index) && fabs(packed) < 0x1p32) ||
             MALFORMED(r, at, "%.*s= needs a number, not '%.*s'", SHOWN(key), SHOWN(value));
        ok = ok && (palette_size(r->colors) < MAX_POINTS ||
                    MALFORMED(r, at, "it has more than %d colours", MAX_POINTS));
        if (ok && is_color)
            insert_stop(r->colors, index, packed);
    }
    buffer_free(&word);
    return ok;
}
