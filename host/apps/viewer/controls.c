#include "controls.h"

#include "wording.h"

#include <math.h>
#include <string.h>

typedef struct {
    explorer *explorer;
    const char *option;
    GtkWidget *widget, **mistake_label;
    char **values;     /* of a choice */
    GtkWidget *number; /* beside a slider */
    bool is_logarithmic;
    const char *format; /* of a slider's values */
    bool is_following;  /* The change comes from the view, and not from the user. */
} control;

static control *bind(explorer *x, const char *option, GtkWidget *widget) {
    control *c = widget_state(widget, sizeof *c);
    *c = (control){.explorer = x, option, widget};
    g_autofree char *help = in_viewer_words(find_option_info(option)->help);
    help[strcspn(help, "[")] = '\0'; /* The default is there to see. */
    gtk_widget_set_tooltip_text(widget, help);
    return c;
}

static void follow(control *c, void (*show)(void *user)) {
    explorer_listen(c->explorer, CHANGED_OPTIONS, show, c);
    show(c);
}

static void show_outcome(const control *c, const char *mistake) {
    if (c->mistake_label)
        show_mistake(*c->mistake_label, mistake);
    else if (mistake)
        explorer_say(c->explorer, mistake, true);
    explorer_notify(c->explorer, CHANGED_OPTIONS);
}

static void set_option(const control *c, const char *value) {
    show_outcome(c, explorer_try_option(c->explorer, c->option, value));
}

static const char *value_of(const control *c) {
    const char *value = esc_get(c->explorer->view, c->option);
    return value ? value : "";
}

static void show_choice(void *user) {
    control *c = user;
    guint index = 0;
    while (c->values[index] && !g_str_equal(c->values[index], value_of(c)))
        index++;
    c->is_following = true;
    gtk_drop_down_set_selected(GTK_DROP_DOWN(c->widget), c->values[index] ? index : 0);
    c->is_following = false;
}

static void on_choice(control *c) {
    if (c->is_following)
        return;
    set_option(c, c->values[gtk_drop_down_get_selected(GTK_DROP_DOWN(c->widget))]);
    return_keys(c->widget);
}

GtkWidget *make_choice(explorer *x, const char *option, const char *const *labels,
                       const char *const *values) {
    control *c = bind(x, option, gtk_drop_down_new_from_strings(labels));
    c->values = g_strdupv((char **)values);
    g_object_set_data_full(G_OBJECT(c->widget), "values", c->values, (GDestroyNotify)g_strfreev);
    g_signal_connect_swapped(c->widget, "notify::selected", G_CALLBACK(on_choice), c);
    follow(c, show_choice);
    return c->widget;
}

GtkWidget *make_option_choice(explorer *x, const char *option) {
    g_auto(GStrv) names = g_strsplit(find_option_info(option)->syntax, "|", 0);
    return make_choice(x, option, (const char *const *)names, (const char *const *)names);
}

static void show_switch(void *user) {
    control *c = user;
    c->is_following = true;
    gtk_check_button_set_active(GTK_CHECK_BUTTON(c->widget),
                                view_is_on(c->explorer->view, c->option));
    c->is_following = false;
}

static void on_switch(control *c) {
    if (!c->is_following)
        set_option(c, gtk_check_button_get_active(GTK_CHECK_BUTTON(c->widget)) ? "true" : "false");
}

GtkWidget *make_option_switch(explorer *x, const char *option, const char *label) {
    control *c = bind(x, option, gtk_check_button_new_with_label(label));
    gtk_widget_set_focus_on_click(c->widget, FALSE);
    g_signal_connect_swapped(c->widget, "toggled", G_CALLBACK(on_switch), c);
    follow(c, show_switch);
    return c->widget;
}

static void show_entry(void *user) {
    const control *c = user;
    GtkEditable *entry = GTK_EDITABLE(c->widget);
    if (!has_focus_within(c->widget) && !g_str_equal(gtk_editable_get_text(entry), value_of(c)))
        gtk_editable_set_text(entry, value_of(c));
}

static void take_typed(const control *c, GtkWidget *entry) {
    const char *text = gtk_editable_get_text(GTK_EDITABLE(entry));
    const char *mistake = explorer_try_option(c->explorer, c->option, *text ? text : NULL);
    show_outcome(c, mistake);
    if (!mistake)
        return_keys(entry);
}

static void on_entry(control *c) {
    take_typed(c, c->widget);
}

GtkWidget *make_option_entry(explorer *x, const char *option, GtkWidget **mistake_label) {
    control *c = bind(x, option, gtk_entry_new());
    c->mistake_label = mistake_label;
    g_signal_connect_swapped(c->widget, "activate", G_CALLBACK(on_entry), c);
    follow(c, show_entry);
    return c->widget;
}

static double slider_value(const control *c) {
    const esc_options *view = c->explorer->view;
    return g_str_equal(c->option, "slopes") ? view_relief(view) : view_number(view, c->option);
}

static void show_slider(void *user) {
    control *c = user;
    const double value = slider_value(c);
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(text, sizeof text, "%.6g", value);
    c->is_following = true;
    gtk_range_set_value(GTK_RANGE(c->widget), c->is_logarithmic ? log2(fabs(value) + 1e-9) : value);
    c->is_following = false;
    if (!has_focus_within(c->number) &&
        !g_str_equal(gtk_editable_get_text(GTK_EDITABLE(c->number)), text))
        gtk_editable_set_text(GTK_EDITABLE(c->number), text);
}

static void on_slider(control *c) {
    const double position = gtk_range_get_value(GTK_RANGE(c->widget));
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    if (c->is_following)
        return;
    g_ascii_formatd(text, sizeof text, c->format,
                    c->is_logarithmic ? copysign(exp2(position), slider_value(c)) : position);
    if (has_focus_within(c->number))
        return_keys(c->number);
    show_outcome(c, explorer_adjust_option(c->explorer, c->option, text));
}

static void on_number(control *c) {
    take_typed(c, c->number);
}

/* A value that was typed and not entered must not stay, as if it applied. */
static void on_leaving_number(control *c) {
    explorer_notify(c->explorer, CHANGED_OPTIONS);
}

GtkWidget *make_option_slider(explorer *x, const char *option, slider_range range) {
    const bool is_logarithmic = range.step == 0;
    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 2);
    GtkWidget *slider = gtk_scale_new_with_range(
        GTK_ORIENTATION_HORIZONTAL, is_logarithmic ? log2(range.least) : range.least,
        is_logarithmic ? log2(range.most) : range.most, is_logarithmic ? 0.01 : range.step);
    control *c = bind(x, option, append(row, slider));
    c->is_logarithmic = is_logarithmic;
    c->format = is_logarithmic ? "%.3g" : range.step < 1 ? "%.2f" : "%.0f";
    c->number = append(row, gtk_entry_new());
    g_object_set(slider, "hexpand", TRUE, "focus-on-click", FALSE, NULL);
    g_object_set(c->number, "width-chars", 5, "max-width-chars", 5, "xalign", 1.0, NULL);
    GtkEventController *focus = gtk_event_controller_focus_new();
    g_signal_connect_swapped(focus, "leave", G_CALLBACK(on_leaving_number), c);
    gtk_widget_add_controller(c->number, focus);
    g_signal_connect_swapped(slider, "value-changed", G_CALLBACK(on_slider), c);
    g_signal_connect_swapped(c->number, "activate", G_CALLBACK(on_number), c);
    follow(c, show_slider);
    return row;
}
