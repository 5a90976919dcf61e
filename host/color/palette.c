#include "color/palette.h"

#include "base/embedded.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

void palette_add(palette *p, double position, rgb color) {
    buffer_append(&p->stops, &(color_stop){position, color}, sizeof(color_stop));
}

static double even_position(const palette *p, size_t index) {
    const size_t count = palette_size(p), gaps = MAX(p->is_cyclic ? count : count - 1, 1);
    return (double)index / (double)gaps;
}

void palette_spread(palette *p) {
    for (size_t i = 0; i < palette_size(p); i++)
        palette_stops(p)[i].position = even_position(p, i);
}

rgb palette_color(const palette *p, double position) {
    const color_stop *stops = palette_stops(p);
    const size_t count = palette_size(p);
    size_t after = 0;
    for (size_t end = count; after < end;) {
        const size_t middle = (after + end) / 2;
        if (stops[middle].position <= position)
            after = middle + 1;
        else
            end = middle;
    }
    if (!p->is_cyclic && (after == 0 || after == count))
        return stops[after ? count - 1 : 0].color;
    const color_stop low = stops[after ? after - 1 : count - 1],
                     high = stops[after < count ? after : 0];
    const double from = low.position - (after == 0), to = high.position + (after == count);
    double share = to > from ? (position - from) / (to - from) : 0;
    share = p->is_eased ? (1 - cos(M_PI * share)) / 2 : share;
    return (p->is_srgb ? mix_srgb : mix_oklab)(low.color, high.color, share);
}

void palette_free(palette *p) {
    buffer_free(&p->stops);
    *p = (palette){0};
}

/* Adds one word of a list. A colour with no position gets NaN. */
static bool read_word(char *word, palette *p, failure *why) {
    double number = NAN;
    rgb color;
    char *at = strchr(word, '@');
    if (at)
        *at = '\0';
    if (same_word(word, "cyclic"))
        p->is_cyclic = true;
    else if (same_word(word, "srgb"))
        p->is_srgb = true;
    else if (same_word(word, "eased"))
        p->is_eased = true;
    else if (starts_with(word, "steps=") && parse_number(word + 6, &number) && number >= 1 &&
             number <= 1e6)
        p->steps = (uint32_t)number;
    else if (!parse_color(word, &color))
        return REFUSE(why, "'%s' is not a colour such as #ff8800 or orange", word);
    else if (at && (!parse_number(at + 1, &number) || number < 0 || number > 1))
        return REFUSE(why, "the position '%s' is not a number from 0 to 1", at + 1);
    else
        palette_add(p, number, color);
    return buffer_is_whole(&p->stops, why);
}

static bool place_stops(palette *p, failure *why) {
    const color_stop *stops = palette_stops(p);
    if (!palette_size(p))
        return REFUSE(why, "it holds no colours");
    for (size_t i = 1; i < palette_size(p); i++)
        if (!isnan(stops[i].position) != !isnan(stops[0].position) ||
            stops[i].position < stops[i - 1].position)
            return REFUSE(why, "give every colour a position, in rising order, or give none");
    if (isnan(stops[0].position))
        palette_spread(p);
    return true;
}

bool parse_color_list(const char *text, palette *p, failure *why) {
    while (*(text += strspn(text, ", \t\r\n"))) {
        const size_t length = strcspn(text, *text == ';' ? "\n" : ",; \t\r\n");
        char word[64];
        format_text(word, sizeof word, "%.*s", (int)MIN(length, sizeof word), text);
        if (*text != ';')
            TRY(read_word(word, p, why));
        text += length;
    }
    return place_stops(p, why);
}

void write_color_list(const palette *p, buffer *out) {
    const size_t count = palette_size(p);
    bool is_even = true;
    for (size_t i = 0; i < count; i++)
        is_even &= palette_stops(p)[i].position == even_position(p, i);
    buffer_printf(out, "%s%s%s", p->is_cyclic ? "cyclic," : "", p->is_srgb ? "srgb," : "",
                  p->is_eased ? "eased," : "");
    if (p->steps)
        buffer_printf(out, "steps=%u,", p->steps);
    for (size_t i = 0; i < count; i++) {
        const rgb8 color = to_rgb8(palette_stops(p)[i].color);
        buffer_printf(out, "%s#%02x%02x%02x", i ? "," : "", color.r, color.g, color.b);
        if (!is_even)
            buffer_printf(out, "@%.6g", palette_stops(p)[i].position);
    }
}

const char *builtin_palette(const char *name) {
    char file[64];
    format_text(file, sizeof file, "%.40s.palette", same_word(name, "gray") ? "grey" : name);
    return find_embedded(embedded_palettes, file);
}
