/* Bar and line charts, as SVG. */
#pragma once

#include "base/buffer.h"

enum { MAX_SERIES = 24, MAX_CATEGORIES = 48, LABEL_SIZE = 96 };

/* Series of values over named categories, which are evenly spaced. */
typedef struct {
    char title[LABEL_SIZE], subtitle[640];
    const char *x_label, *y_label;
    bool has_lines; /* instead of bars */
    char series[MAX_SERIES][LABEL_SIZE], categories[MAX_CATEGORIES][LABEL_SIZE];
    size_t series_count, category_count;
    double values[MAX_SERIES][MAX_CATEGORIES];
    bool has_value[MAX_SERIES][MAX_CATEGORIES];
} chart;

/* A series whose name has the form "NAME, ..." is drawn dashed, in the colour of NAME. A newline
 * breaks a category's name in two. Values that are not finite are left out. */
void chart_add(chart *c, const char *series, const char *category, double value);
void chart_as_svg(const chart *c, buffer *out);
