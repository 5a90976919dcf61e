#include "base/text.h"
#include "codecs/picture_file.h"
#include "jobs/curve/writers.h"

#include <math.h>
#include <stdlib.h>

#define MARGIN 0.08 /* of the height, above and below */

static double to_row(height_range all, double height, uint32_t rows) {
    const double share = all.high > all.low ? (all.high - height) / (all.high - all.low) : 0.5;
    return rows * (MARGIN + (1 - 2 * MARGIN) * share);
}

static double height_between_points(const curve *c, double at) {
    const size_t before = MIN((size_t)at, curve_points(c) - 2);
    return curve_height(c, before) +
           (curve_height(c, before + 1) - curve_height(c, before)) * (at - (double)before);
}

/* The heights that the curve passes through within one of `columns` columns. */
static height_range column_range(const curve *c, uint32_t column, uint32_t columns) {
    const double per_column = (double)(curve_points(c) - 1) / columns;
    const double from = column * per_column, to = (column + 1) * per_column;
    const double enters = height_between_points(c, from), leaves = height_between_points(c, to);
    const size_t first = (size_t)ceil(from), last = MIN((size_t)to, curve_points(c) - 1);
    const height_range within =
        first <= last ? curve_range(c, first, last) : (height_range){enters, enters};
    return (height_range){fmin(within.low, fmin(enters, leaves)),
                          fmax(within.high, fmax(enters, leaves))};
}

typedef struct {
    height_range *rows; /* the rows that the line covers in each column */
    uint32_t width;
} silhouette;

static void paint_curve_row(const void *user, uint32_t row, void *pixels) {
    rgb8 *out = pixels;
    static const rgb paper = {0.99, 0.98, 0.96}, fill = {0.80, 0.88, 0.95},
                     ink = {0.07, 0.23, 0.53};
    const silhouette *s = user;
    for (uint32_t col = 0; col < s->width; col++) {
        /* The distance to the line, whose nearest point may be in a neighbouring column. */
        double distance = INFINITY;
        for (uint32_t near = col - MIN(col, 1); near <= col + 1 && near < s->width; near++) {
            const double gap =
                fmax(fmax(s->rows[near].low - (row + 0.5), row + 0.5 - s->rows[near].high), 0);
            distance = fmin(distance, near == col ? gap : sqrt(gap * gap + 1));
        }
        const rgb behind = row + 0.5 > s->rows[col].high ? fill : paper;
        out[col] = to_rgb8(mix_srgb(behind, ink, fmin(fmax(1.4 - distance, 0), 1)));
    }
}

bool write_curve_png(const curve *c, const curve_style *style, output_file *file, reporter *watcher,
                     failure *why) {
    const uint32_t width = style->width, height = style->height;
    const silhouette s = {allocate(width, sizeof *s.rows, why), width};
    const height_range all = curve_range(c, 0, curve_points(c) - 1);
    for (uint32_t col = 0; s.rows && col < width; col++) {
        const height_range here = column_range(c, col, width);
        s.rows[col] = (height_range){to_row(all, here.high, height), to_row(all, here.low, height)};
    }
    report_stage(watcher, "drawing", height);
    const bool ok =
        s.rows && write_png(file, width, height, paint_curve_row, &s, NULL, watcher, why);
    free(s.rows);
    return ok;
}

bool write_curve_svg(const curve *c, const curve_style *style, output_file *file, reporter *watcher,
                     failure *why) {
    (void)watcher;
    const uint32_t width = style->width, height = style->height;
    const size_t points = curve_points(c);
    const height_range all = curve_range(c, 0, points - 1);
    buffer svg = {0};
    buffer_printf(&svg,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%u\" height=\"%u\" "
                  "viewBox=\"0 0 %u %u\">\n"
                  "<rect width=\"100%%\" height=\"100%%\" fill=\"#fcfaf5\"/>\n"
                  "<polyline fill=\"none\" stroke=\"#123a86\" stroke-width=\"1.5\" "
                  "stroke-linejoin=\"round\" points=\"",
                  width, height, width, height);
    /* Millions of points would choke a viewer. Each half pixel's extremes draw the same line. */
    const uint32_t columns = points > 8 * (size_t)width ? 2 * width : 0;
    for (uint32_t col = 0; col < columns; col++) {
        const height_range here = column_range(c, col, columns);
        buffer_printf(&svg, "%.2f,%.2f %.2f,%.2f\n", col / 2.0, to_row(all, here.low, height),
                      col / 2.0 + 0.25, to_row(all, here.high, height));
    }
    for (size_t i = 0; !columns && i < points; i++)
        buffer_printf(&svg, "%.2f,%.2f\n", (double)i * width / (double)(points - 1),
                      to_row(all, curve_height(c, i), height));
    buffer_printf(&svg, "\"/>\n</svg>\n");
    const bool ok = output_finish(file, &svg, why);
    buffer_free(&svg);
    return ok;
}

bool write_curve_csv(const curve *c, const curve_style *style, output_file *file, reporter *watcher,
                     failure *why) {
    (void)style;
    const size_t points = curve_points(c);
    report_stage(watcher, "writing", (double)points);
    bool ok = output_write(file, "x,y\n", 4, why);
    for (size_t i = 0; ok && i < points; i++) {
        char line[64];
        const size_t length = format_text(line, sizeof line, "%.15g,%.15g\n",
                                          (double)i / (double)(points - 1), curve_height(c, i));
        ok = output_write(file, line, length, why);
        ok = ok && (i % 65536 || report_progress(watcher, 65536, why));
    }
    return ok;
}
