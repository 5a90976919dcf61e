#include "interchange/palettes/fractint_colors.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

enum { TABLE_SIZE = 256 };

typedef struct {
    uint32_t entries[TABLE_SIZE][3];
    size_t count;
} color_table;

static rgb entry_color(const color_table *t, size_t index) {
    return (rgb){t->entries[index][0] / 255.0, t->entries[index][1] / 255.0,
                 t->entries[index][2] / 255.0};
}

/* Counts cycle through every entry but the first. */
static void table_to_palette(const color_table *t, palette *colors) {
    *colors = (palette){.is_cyclic = true, .is_srgb = true};
    for (size_t i = t->count > 1; i < t->count; i++)
        palette_add(colors, 0, entry_color(t, i));
    colors->steps = (uint32_t)palette_size(colors);
    palette_spread(colors);
}

/* Anything may follow a line's three numbers, and the first line without them ends the table. */
static void parse_map(const char *text, color_table *t) {
    t->count = 0;
    for (span rest = span_of(text), line; t->count < TABLE_SIZE && take_line(&rest, &line);
         t->count++) {
        const char *at = line.start;
        for (size_t part = 0; part < 3; part++) {
            at += strspn(at, " ");
            const size_t digits = strspn(at, "0123456789");
            if (!digits || (part < 2 && at[digits] != ' '))
                return;
            for (t->entries[t->count][part] = 0; *at >= '0' && *at <= '9'; at++)
                t->entries[t->count][part] =
                    (t->entries[t->count][part] * 10 + (uint32_t)(*at - '0')) % 256;
        }
    }
}

bool read_map(reading *r) {
    color_table t;
    parse_map(r->text, &t);
    table_to_palette(&t, r->colors);
    return t.count || MALFORMED(r, r->text, "expected a colour as three numbers from 0 to 255");
}

static void load_neighbouring_map(const reading *r, span name, color_table *t) {
    buffer text = {0};
    if (read_neighbour(r, name, ".map", &text))
        parse_map(buffer_text(&text), t);
    buffer_free(&text);
}

/* Three 6-bit characters, or #rrggbb. Returns how many characters it took; 0 if they are neither.
 */
static size_t parse_entry(const char *at, uint32_t entry[3]) {
    static const char digits[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_`abcdefghijklmnopqrstuvwxyz";
    char hex[8];
    rgb color;
    if (*at == '#') {
        if (format_text(hex, sizeof hex, "%.7s", at) < 7 || !parse_color(hex, &color))
            return 0;
        const rgb8 bytes = to_rgb8(color);
        memcpy(entry, (uint32_t[]){bytes.r, bytes.g, bytes.b}, 3 * sizeof *entry);
        return 7;
    }
    for (size_t part = 0; part < 3; part++) {
        const char *digit = at[part] ? strchr(digits, at[part]) : NULL;
        if (!digit)
            return 0;
        entry[part] = (uint32_t)(digit - digits);
    }
    return 3;
}

static bool parse_colors(reading *r, const char *line, const char *at, color_table *t) {
    const bool is_8_bit = strchr(at, '#');
    while (*at && t->count < TABLE_SIZE) {
        const size_t digits = *at == '<' ? strspn(at + 1, "0123456789") : 0;
        const uint32_t between = digits ? (uint32_t)fmin(decimal_value(at + 1), TABLE_SIZE) : 0;
        const size_t last = t->count + between;
        if (*at == '<' && (!digits || at[1 + digits] != '>' || !t->count || last >= TABLE_SIZE))
            return MALFORMED(r, line, "colors= has a bad range at '%.10s'", at);
        at += digits ? digits + 2 : 0;
        const size_t used = parse_entry(at, t->entries[last]);
        if (!used)
            return MALFORMED(r, line, "colors= has a bad colour at '%.10s'", at);
        at += used;
        for (uint32_t j = 1; j <= between; j++)
            for (size_t part = 0; part < 3; part++)
                t->entries[t->count + j - 1][part] =
                    (j * t->entries[last][part] +
                     (between + 1 - j) * t->entries[t->count - 1][part] + (between + 1) / 2) /
                    (between + 1);
        t->count = last + 1;
    }
    for (size_t i = 0; i < TABLE_SIZE; i++) {
        for (size_t part = 0; part < 3; part++) {
            const uint32_t value = i < t->count ? t->entries[i][part] : 40;
            t->entries[i][part] = is_8_bit ? value : 4 * value + value / 16;
        }
    }
    t->count = TABLE_SIZE;
    return true;
}

bool set_fractint_colors(reading *r, const char *at, span colors, bool is_file, span inside) {
    color_table t = {.count = 0};
    if (*colors.start == '@' || is_file)
        load_neighbouring_map(r, span_of(colors.start + (*colors.start == '@')), &t);
    else if (!parse_colors(r, at, colors.start, &t))
        return false;
    if (!t.count) {
        char missing[80];
        format_text(missing, sizeof missing, "colors=%.30s (not found beside it)", colors.start);
        ignore_setting(r, span_of(missing));
        return true;
    }
    double index = 1;
    if (inside.start && (!span_number(inside, &index) || index < 0))
        index = 0;
    palette cycle;
    table_to_palette(&t, &cycle);
    TRY(set_palette(r, &cycle));
    TRY(set_found(r, NULL, OPT_COLORING, "count"));
    return set_inside(r, entry_color(&t, (size_t)fmod(index, (double)t.count)));
}
