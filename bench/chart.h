/* Bar and line charts with confidence intervals, as SVG. */
#pragma once

#include "base/buffer.h"
#include "statistics.h"

enum { MAX_SERIES = 24, MAX_CATEGORIES = 48, LABEL_SIZE = 128 };

typedef struct {
    estimate height;
    bool is_noisy;   /* drawn hollow, or with a ~ */
    bool is_default; /* drawn with a ring */
} chart_point;

/* Series of points over named categories, which are evenly spaced. */
typedef struct {
    char title[LABEL_SIZE], subtitle[640];
    const char *x_label, *y_label;
    const char *notes; /* lines that go below the legend; or NULL */
    bool has_lines;    /* instead of bars */
    bool is_ratio;     /* The axis is logarithmic, with a line at 1. */
    char series[MAX_SERIES][LABEL_SIZE], categories[MAX_CATEGORIES][LABEL_SIZE];
    size_t series_count, category_count;
    chart_point points[MAX_SERIES][MAX_CATEGORIES]; /* Those of height 0 are missing. */
    double compared[MAX_SERIES][MAX_CATEGORIES];    /* a dashed line in the same colour; or 0 */
} chart;

/* A newline breaks a category's name in two. Heights that are not finite are left out. */
void chart_add(chart *c, const char *series, const char *category, chart_point added);
void chart_add_compared(chart *c, const char *series, const char *category, double value);
/* Gives a category its place before any point is added. */
void chart_add_category(chart *c, const char *category);
void chart_as_svg(const chart *c, buffer *out);

/* The colour of the series with this number, as CSS. */
const char *series_color(size_t series);
