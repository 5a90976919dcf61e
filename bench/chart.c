#include "chart.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

#define WIDTH 960.0
#define HEIGHT 520.0
#define LEFT 70.0
#define RIGHT 760.0
#define TOP 70.0
#define BOTTOM 440.0

static size_t find_or_add(char (*names)[LABEL_SIZE], size_t *count, size_t most, const char *name) {
    size_t index = 0;
    while (index < *count && strncmp(names[index], name, LABEL_SIZE - 1) != 0)
        index++;
    if (index == *count && index < most)
        format_text(names[(*count)++], LABEL_SIZE, "%s", name);
    return index;
}

void chart_add(chart *c, const char *series, const char *category, double value) {
    const size_t s = find_or_add(c->series, &c->series_count, MAX_SERIES, series);
    const size_t x = find_or_add(c->categories, &c->category_count, MAX_CATEGORIES, category);
    if (s < MAX_SERIES && x < MAX_CATEGORIES) {
        c->values[s][x] = value;
        c->has_value[s][x] = isfinite(value);
    }
}

/* Draws the first line of `text`. */
static void draw_text(buffer *out, double x, double y, const char *attributes, const char *text) {
    buffer_printf(out, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    for (size_t length = 0; *text && *text != '\n'; text += MAX(length, 1)) {
        length = utf8_length(text);
        if (strchr("<>&\"", *text))
            buffer_printf(out, "&#%d;", *text);
        else if (length && (uint8_t)*text >= ' ')
            buffer_append(out, text, length);
    }
    buffer_printf(out, "</text>\n");
}

/* The series that this one is a dashed variant of, or itself. */
static size_t parent_of(const chart *c, size_t series) {
    for (size_t other = 0; other < series; other++)
        if (starts_with(c->series[series], c->series[other]) &&
            c->series[series][strlen(c->series[other])] == ',')
            return other;
    return series;
}

/* Okabe and Ito's colours, which colour-blind readers can tell apart. */
static const char *color_of(const chart *c, size_t series) {
    static const char *const colors[] = {"#999999", "#000000", "#e69f00", "#56b4e9",
                                         "#0072b2", "#009e73", "#d55e00", "#cc79a7"};
    size_t rank = 0;
    for (size_t other = 0; other < parent_of(c, series); other++)
        rank += parent_of(c, other) == other;
    return colors[rank % COUNT_OF(colors)];
}

static const char *dashes_of(const chart *c, size_t series) {
    return parent_of(c, series) == series ? "none" : "5 4";
}

static double x_of(const chart *c, double category) {
    return LEFT + (RIGHT - LEFT) * (category + 0.5) / (double)c->category_count;
}

/* Draws the axes, and returns the height of one unit. */
static double draw_axes(const chart *c, buffer *out) {
    double highest = 1e-12;
    for (size_t s = 0; s < c->series_count; s++)
        for (size_t x = 0; x < c->category_count; x++)
            highest = c->has_value[s][x] ? fmax(highest, c->values[s][x]) : highest;
    const double decade = pow(10, floor(log10(highest / 8)));
    const double tick = decade * (highest / decade > 40 ? 10 : highest / decade > 16 ? 5 : 2);
    const int ticks = (int)ceil(highest / tick);
    for (int i = 0; i <= ticks; i++) {
        const double y = BOTTOM - (BOTTOM - TOP) * i / ticks;
        char label[NUMBER_TEXT_SIZE];
        format_text(label, sizeof label, "%g", i * tick);
        buffer_printf(out, "<path d=\"M%g %.1fH%g\" stroke=\"%s\"/>\n", LEFT, y, RIGHT,
                      i ? "#e4e4e4" : "#333");
        draw_text(out, LEFT - 8, y + 4, "text-anchor=\"end\"", label);
    }
    for (size_t x = 0; x < c->category_count; x++) {
        const char *second_line = strchr(c->categories[x], '\n');
        draw_text(out, x_of(c, (double)x), BOTTOM + 18, "text-anchor=\"middle\"", c->categories[x]);
        if (second_line)
            draw_text(out, x_of(c, (double)x), BOTTOM + 33, "text-anchor=\"middle\"",
                      second_line + 1);
    }
    draw_text(out, (LEFT + RIGHT) / 2, BOTTOM + 60, "text-anchor=\"middle\" font-size=\"14\"",
              c->x_label);
    draw_text(out, -(TOP + BOTTOM) / 2, 22,
              "text-anchor=\"middle\" font-size=\"14\" transform=\"rotate(-90)\"", c->y_label);
    return (BOTTOM - TOP) / (ticks * tick);
}

static void draw_series(const chart *c, size_t s, double unit, buffer *out) {
    const double bar = 0.8 * (RIGHT - LEFT) / (double)(c->category_count * c->series_count);
    const double legend_y = TOP + 8 + 20 * (double)s;
    buffer line = {0};
    for (size_t x = 0; x < c->category_count; x++) {
        if (!c->has_value[s][x])
            continue;
        const double centre = x_of(c, (double)x), y = BOTTOM - c->values[s][x] * unit;
        if (!c->has_lines)
            buffer_printf(
                out, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\"/>\n",
                centre + bar * ((double)s - (double)c->series_count / 2), y, bar, BOTTOM - y,
                color_of(c, s));
        else if (parent_of(c, s) == s)
            buffer_printf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" fill=\"%s\"/>\n", centre, y,
                          color_of(c, s));
        if (c->has_lines)
            buffer_printf(&line, "%c%.1f %.1f", line.size ? 'L' : 'M', centre, y);
    }
    buffer_printf(out,
                  "<path d=\"%sM%g %gh24\" fill=\"none\" stroke=\"%s\" stroke-width=\"%d\" "
                  "stroke-dasharray=\"%s\"/>\n",
                  buffer_text(&line), RIGHT + 16, legend_y, color_of(c, s), c->has_lines ? 2 : 10,
                  dashes_of(c, s));
    draw_text(out, RIGHT + 48, legend_y + 4, "", c->series[s]);
    out->lacked_memory |= line.lacked_memory;
    buffer_free(&line);
}

void chart_as_svg(const chart *c, buffer *out) {
    buffer_printf(out,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%g\" height=\"%g\" "
                  "viewBox=\"0 0 %g %g\" "
                  "font-family=\"sans-serif\" font-size=\"12\">\n<rect width=\"100%%\" "
                  "height=\"100%%\" fill=\"white\"/>\n",
                  WIDTH, HEIGHT, WIDTH, HEIGHT);
    draw_text(out, LEFT, 28, "font-size=\"18\"", c->title);
    draw_text(out, LEFT, 48, "fill=\"#555\"", c->subtitle);
    const double unit = draw_axes(c, out);
    for (size_t s = 0; s < c->series_count; s++)
        draw_series(c, s, unit, out);
    buffer_printf(out, "</svg>\n");
}
