/* Controls that show an option of the view, and set it. */
#pragma once

#include "widgets.h"

/* `labels` and `values` end with NULL. */
GtkWidget *make_choice(explorer *x, const char *option, const char *const *labels,
                       const char *const *values);
/* A control with the choices that the option's syntax lists. */
GtkWidget *make_option_choice(explorer *x, const char *option);
GtkWidget *make_option_switch(explorer *x, const char *option, const char *label);
GtkWidget *make_option_entry(explorer *x, const char *option, GtkWidget **mistake_label);

/* A slider with no step is logarithmic. */
typedef struct {
    double least, most, step;
} slider_range;

/* The value is shown beside it, where any other can be typed. */
GtkWidget *make_option_slider(explorer *x, const char *option, slider_range range);
