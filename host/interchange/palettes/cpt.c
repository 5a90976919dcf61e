/* GMT's .cpt colour tables. */
#include "base/text.h"
#include "interchange/reading.h"

#include <math.h>
#include <string.h>

enum { MAX_FIELDS = 11, HSV_SAMPLES = 36 };

typedef struct {
    reading *reading;
    bool is_hsv, blends_in_hsv, has_slices, has_categories;
} table;

/* HSV is kept beside RGB, since a hue of 360 is not the same as 0 to blend to. */
typedef struct {
    rgb rgb;
    hsv hsv;
} color;

static color from_rgb(rgb c) {
    return (color){c, to_hsv(c)};
}

/* `text` is three or four numbers, or one grey level. */
static bool read_parts(const table *t, span text, const char *separator, size_t count, color *c) {
    const bool is_hsv = count == 3 && (*separator == '-' || t->is_hsv);
    double p[4];
    TRY(take_numbers(t->reading, &text, separator, count, 0,
                     count == 4 ? 100
                     : is_hsv   ? 360
                                : 255,
                     p));
    if (is_hsv) {
        c->hsv = (hsv){p[0], fmin(p[1], 1), fmin(p[2], 1)};
        c->rgb = mix_hsv(c->hsv, c->hsv, 0);
    } else if (count == 4) {
        *c = from_rgb((rgb){fmax(1 - (p[0] + p[3]) / 100, 0), fmax(1 - (p[1] + p[3]) / 100, 0),
                            fmax(1 - (p[2] + p[3]) / 100, 0)});
    } else {
        *c = from_rgb(count == 3 ? (rgb){p[0] / 255, p[1] / 255, p[2] / 255}
                                 : (rgb){p[0] / 255, p[0] / 255, p[0] / 255});
    }
    return true;
}

static size_t count_of(span text, char c) {
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++)
        count += text.start[i] == c;
    return count;
}

/* A colour of `count` fields. */
static bool read_color(const table *t, const span *fields, size_t count, color *c) {
    span rest = {fields->start,
                 (size_t)(fields[count - 1].start + fields[count - 1].length - fields->start)};
    const span text = take_until(&rest, "@");
    char name[32];
    double grey = 0;
    rgb named;
    format_text(name, sizeof name, "%.*s", SHOWN(text));
    if (count > 1)
        return read_parts(t, text, " ", count, c);
    if (span_is(text, "-"))
        return MALFORMED(t->reading, text.start, "a skipped slice (-) has no colour");
    if (span_starts(text, "p") && !parse_color(name, &named) && strpbrk(name, "0123456789/."))
        return MALFORMED(t->reading, text.start, "the pattern fill '%s' has no colour", name);
    if (count_of(text, '/') == 2 || count_of(text, '/') == 3)
        return read_parts(t, text, "/", count_of(text, '/') + 1, c);
    if (count_of(text, '-') == 2)
        return read_parts(t, text, "-", 3, c);
    if (span_number(text, &grey))
        return read_parts(t, text, " ", 1, c);
    if (!parse_color(name, &named))
        return MALFORMED(t->reading, text.start,
                         "the colour name '%s' is not one that escapade knows", name);
    *c = from_rgb(named);
    return true;
}

static bool read_slice(table *t, const span *fields, size_t width) {
    palette *colors = t->reading->colors;
    double from = 0, to = 0;
    color low, high;
    TRY(read_number(t->reading, fields[0], "a slice", &from));
    TRY(read_number(t->reading, fields[width + 1], "a slice", &to));
    TRY(read_color(t, fields + 1, width, &low));
    high = low;
    if (!span_is(fields[width + 2], "-"))
        TRY(read_color(t, fields + width + 2, width, &high));
    if (to < from || fabs(from) + fabs(to) > 1e300 ||
        (palette_size(colors) && from < palette_stops(colors)[palette_size(colors) - 1].position))
        return MALFORMED(t->reading, fields->start, "this slice is out of order");
    const int samples =
        t->blends_in_hsv ? 1 + (int)(HSV_SAMPLES * fabs(high.hsv.hue - low.hsv.hue) / 360) * 2 + 3
                         : 1;
    for (int i = 0; i <= samples; i++) {
        const double share = (double)i / samples;
        palette_add(colors, i == samples ? to : from + (to - from) * share,
                    t->blends_in_hsv ? mix_hsv(low.hsv, high.hsv, share)
                                     : mix_srgb(low.rgb, high.rgb, share));
    }
    t->has_slices = true;
    return true;
}

static bool read_row(table *t, span line) {
    span fields[MAX_FIELDS + 1], rest = take_until(&line, ";");
    size_t count = 0;
    while (count < COUNT_OF(fields) && (fields[count] = take_word(&rest)).length)
        count++;
    if (!count || span_is(fields[0], "B") || span_is(fields[0], "F") || span_is(fields[0], "N"))
        return true;
    count -= span_is(fields[count - 1], "L") || span_is(fields[count - 1], "U") ||
             span_is(fields[count - 1], "B");
    if ((count == 4 || count == 8 || count == 10) && !t->has_categories)
        return read_slice(t, fields, count / 2 - 1);
    color c;
    if (count != 2 || t->has_slices)
        return MALFORMED(t->reading, fields->start,
                         "expected 'z0 colour z1 colour', but found %zu fields", count);
    t->has_categories = true;
    TRY(read_color(t, fields + 1, 1, &c));
    palette_add(t->reading->colors, 0, c.rgb);
    return true;
}

static void read_comment(table *t, span comment) {
    take_until(&comment, "#");
    const span key = trimmed(take_until(&comment, "=")), model = trimmed(comment);
    t->reading->colors->is_cyclic |= span_is(key, "CYCLIC");
    if (!span_is(key, "COLOR_MODEL"))
        return;
    t->is_hsv = span_is(model, "hsv") || span_is(model, "+hsv");
    t->blends_in_hsv = t->is_hsv && *model.start != 'H'; /* the one place where case matters */
}

bool read_cpt(reading *r) {
    table t = {.reading = r};
    palette *colors = r->colors;
    *colors = (palette){.is_srgb = true};
    for (span rest = span_of(r->text), line; take_line(&rest, &line);) {
        if (*line.start == '#')
            read_comment(&t, line);
        else if (!read_row(&t, line))
            return false;
    }
    const size_t count = palette_size(colors);
    color_stop *stops = palette_stops(colors);
    const double first = count ? stops[0].position : 0,
                 range = count ? stops[count - 1].position - first : 0;
    for (size_t i = 0; i < count && range > 0; i++)
        stops[i].position = (stops[i].position - first) / range;
    if (!(range > 0)) {
        colors->is_cyclic = true;
        colors->steps = (uint32_t)count;
        palette_spread(colors);
    }
    return true;
}
