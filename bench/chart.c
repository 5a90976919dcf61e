#include "chart.h"

#include "base/text.h"
#include "markup.h"

#include <math.h>
#include <string.h>

#define WIDTH 960.0
#define LEFT 70.0
#define RIGHT 930.0
#define TOP 70.0
#define BOTTOM 440.0
#define LINE_HEIGHT 20.0

static size_t find_or_add(char (*names)[LABEL_SIZE], size_t *count, size_t most, const char *name) {
    size_t index = 0;
    while (index < *count && strncmp(names[index], name, LABEL_SIZE - 1) != 0)
        index++;
    if (index == *count && index < most)
        format_text(names[(*count)++], LABEL_SIZE, "%s", name);
    return index;
}

void chart_add_category(chart *c, const char *category) {
    find_or_add(c->categories, &c->category_count, MAX_CATEGORIES, category);
}

void chart_add(chart *c, const char *series, const char *category, chart_point added) {
    const size_t s = find_or_add(c->series, &c->series_count, MAX_SERIES, series);
    const size_t x = find_or_add(c->categories, &c->category_count, MAX_CATEGORIES, category);
    if (s < MAX_SERIES && x < MAX_CATEGORIES && isfinite(added.height.value))
        c->points[s][x] = added;
}

void chart_add_compared(chart *c, const char *series, const char *category, double value) {
    const size_t s = find_or_add(c->series, &c->series_count, MAX_SERIES, series);
    const size_t x = find_or_add(c->categories, &c->category_count, MAX_CATEGORIES, category);
    if (s < MAX_SERIES && x < MAX_CATEGORIES)
        c->compared[s][x] = value;
}

/* Okabe and Ito's colours, which colour-blind readers can tell apart. */
const char *series_color(size_t series) {
    static const char *const colors[] = {"#bbbbbb", "#777777", "#a6895a", "#e69f00", "#56b4e9",
                                         "#0072b2", "#009e73", "#d55e00", "#cc79a7", "#f0e442"};
    return colors[series % COUNT_OF(colors)];
}

/* The greys are for the baselines, which a chart of ratios does not have. */
static const char *color_of(const chart *c, size_t series) {
    return series_color(series + (c->is_ratio ? 3 : 0));
}

/* Draws the first line of `text`. */
static void draw_text(buffer *out, double x, double y, const char *attributes, const char *text) {
    char opening[160];
    format_text(opening, sizeof opening, "text x=\"%.1f\" y=\"%.1f\" %s", x, y, attributes);
    append_element(out, opening, "%.*s", (int)strcspn(text, "\n"), text);
}

/* Ticks are at whole multiples of `tick`: of the value, or on a ratio's axis of its logarithm. */
typedef struct {
    bool is_logarithmic;
    double tick;
    int32_t first, last;
} axis;

static axis choose_axis(const chart *c) {
    double lowest = 1, highest = c->is_ratio ? 1 : 1e-12;
    for (size_t s = 0; s < c->series_count; s++) {
        for (size_t x = 0; x < c->category_count; x++) {
            const estimate e = c->points[s][x].height;
            /* A wild interval is cut off, or it would flatten everything else. */
            const double values[] = {e.value, fmax(e.low, e.value / 1.5),
                                     fmin(e.high, e.value * 1.5), c->compared[s][x]};
            for (size_t i = 0; i < COUNT_OF(values); i++) {
                lowest = values[i] > 0 ? fmin(lowest, values[i]) : lowest;
                highest = fmax(highest, values[i]);
            }
        }
    }
    if (c->is_ratio) {
        const double tick = ceil((log2(highest) - log2(lowest) + 1) / 12);
        return (axis){true, tick, (int32_t)floor(log2(lowest) / tick - 0.01),
                      (int32_t)ceil(log2(highest) / tick + 0.01)};
    }
    const double decade = pow(10, floor(log10(highest / 8)));
    const double tick = decade * (highest / decade > 40 ? 10 : highest / decade > 16 ? 5 : 2);
    return (axis){false, tick, 0, (int32_t)ceil(highest / tick)};
}

static double y_of(const axis *a, double value) {
    const double ticks = (a->is_logarithmic ? log2(value) : value) / a->tick;
    return fmin(fmax(BOTTOM - (BOTTOM - TOP) * (ticks - a->first) / (a->last - a->first), TOP),
                BOTTOM);
}

static double x_of(const chart *c, size_t category) {
    return LEFT + (RIGHT - LEFT) * ((double)category + 0.5) / (double)c->category_count;
}

static void draw_axes(const chart *c, const axis *a, buffer *out) {
    for (int32_t i = a->first; i <= a->last; i++) {
        const double value = a->is_logarithmic ? exp2(i * a->tick) : i * a->tick;
        char label[NUMBER_TEXT_SIZE];
        format_text(label, sizeof label, "%.4g", value);
        buffer_printf(out, "<path d=\"M%g %.1fH%g\" stroke=\"%s\"/>\n", LEFT, y_of(a, value), RIGHT,
                      i ? "#e4e4e4" : "#333");
        draw_text(out, LEFT - 8, y_of(a, value) + 4, "text-anchor=\"end\"", label);
    }
    for (size_t x = 0; x < c->category_count; x++) {
        const char *second_line = strchr(c->categories[x], '\n');
        draw_text(out, x_of(c, x), BOTTOM + 18, "text-anchor=\"middle\"", c->categories[x]);
        if (second_line)
            draw_text(out, x_of(c, x), BOTTOM + 33, "text-anchor=\"middle\"", second_line + 1);
    }
    draw_text(out, (LEFT + RIGHT) / 2, BOTTOM + 54, "text-anchor=\"middle\" font-size=\"14\"",
              c->x_label);
    draw_text(out, -(TOP + BOTTOM) / 2, 20,
              "text-anchor=\"middle\" font-size=\"14\" transform=\"rotate(-90)\"", c->y_label);
}

static void draw_point(const chart *c, const axis *a, size_t s, size_t category, buffer *out) {
    const chart_point *p = &c->points[s][category];
    const char *color = color_of(c, s), *fill = p->is_noisy ? "white" : color;
    const double bar = 0.8 * (RIGHT - LEFT) / (double)(c->category_count * c->series_count);
    const double shift = c->has_lines ? 0 : bar * ((double)s + 0.5 - (double)c->series_count / 2);
    const double x = x_of(c, category) + shift, y = y_of(a, p->height.value);
    const double base = y_of(a, c->is_ratio ? 1 : 0);
    if (!c->has_lines)
        buffer_printf(out,
                      "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\"/>\n",
                      x - 0.45 * bar, fmin(y, base), 0.9 * bar, fabs(base - y), color);
    if (!c->has_lines && p->is_noisy)
        draw_text(out, x,
                  fmin(fmin(y, base), isfinite(p->height.high) ? y_of(a, p->height.high) : y) - 3,
                  "text-anchor=\"middle\"", "~");
    if (isfinite(relative_error(p->height)))
        buffer_printf(
            out, "<path class=\"interval\" d=\"M%.1f %.1fh6m-3 0V%.1fm-3 0h6\" stroke=\"%s\"/>\n",
            x - 3, y_of(a, p->height.low), y_of(a, p->height.high), c->has_lines ? color : "black");
    static const char circle[] =
        "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%d\" fill=\"%s\" stroke=\"%s\"/>\n";
    if (c->has_lines)
        buffer_printf(out, circle, x, y, 3, fill, color);
    if (c->has_lines && p->is_default)
        buffer_printf(out, circle, x, y, 8, "none", color);
}

static void draw_line(const chart *c, const axis *a, size_t s, bool is_compared, buffer *out) {
    char pen = 'M';
    buffer_printf(out, "<path fill=\"none\" stroke=\"%s\" stroke-width=\"2\"%s d=\"M0 0",
                  color_of(c, s), is_compared ? " stroke-dasharray=\"5 4\"" : "");
    for (size_t x = 0; x < c->category_count; x++) {
        const double value = is_compared ? c->compared[s][x] : c->points[s][x].height.value;
        if (value > 0) {
            buffer_printf(out, "%c%.1f %.1f", pen, x_of(c, x), y_of(a, value));
            pen = 'L';
        }
    }
    buffer_printf(out, "\"/>\n");
}

/* The legend and the notes. Returns the y below them. */
static double draw_key(const chart *c, buffer *out) {
    double x = LEFT, y = BOTTOM + 84;
    for (size_t s = 0; s < c->series_count; s++) {
        const double width = 44 + 6.8 * (double)strlen(c->series[s]);
        if (x > LEFT && x + width > RIGHT) {
            x = LEFT;
            y += LINE_HEIGHT;
        }
        buffer_printf(out, "<path d=\"M%.1f %gh20\" stroke=\"%s\" stroke-width=\"%d\"/>\n", x,
                      y - 4, color_of(c, s), c->has_lines ? 3 : 10);
        draw_text(out, x + 26, y, "", c->series[s]);
        x += width;
    }
    y += 6;
    for (const char *line = c->notes ? c->notes : ""; *line; line += *line == '\n') {
        y += LINE_HEIGHT;
        draw_text(out, LEFT, y, "fill=\"#555\"", line);
        line += strcspn(line, "\n");
    }
    return y + LINE_HEIGHT;
}

void chart_as_svg(const chart *c, buffer *out) {
    buffer key = {0};
    const double height = draw_key(c, &key);
    const axis a = choose_axis(c);
    buffer_printf(out,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%g\" height=\"%g\" "
                  "viewBox=\"0 0 %g %g\" font-family=\"sans-serif\" font-size=\"12\">\n"
                  "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
                  WIDTH, height, WIDTH, height);
    draw_text(out, LEFT, 28, "font-size=\"18\"", c->title);
    draw_text(out, LEFT, 48, "fill=\"#555\"", c->subtitle);
    draw_axes(c, &a, out);
    for (size_t s = 0; s < c->series_count; s++) {
        if (c->has_lines) {
            draw_line(c, &a, s, true, out);
            draw_line(c, &a, s, false, out);
        }
        for (size_t x = 0; x < c->category_count; x++)
            if (c->points[s][x].height.value > 0)
                draw_point(c, &a, s, x, out);
    }
    buffer_printf(out, "%s</svg>\n", buffer_text(&key));
    out->lacked_memory |= key.lacked_memory;
    buffer_free(&key);
}
