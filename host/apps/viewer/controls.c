#include "controls.h"

#include <math.h>

typedef struct {
    explorer *explorer;
    const char *option;
    GtkWidget *widget, **mistake_label;
    char **values;       /* of a choice */
    bool is_logarithmic; /* a slider */
    bool is_following;   /* The change comes from the view, and not from the user. */
} control;

static control *bind(explorer *x, const char *option, GtkWidget *widget) {
    control *c = widget_state(widget, sizeof *c);
    *c = (control){.explorer = x, option, widget};
    gtk_widget_set_tooltip_text(widget, find_option_info(option)->help);
    return c;
}

static void follow(control *c, void (*show)(void *user)) {
    explorer_listen(c->explorer, CHANGED_OPTIONS, show, c);
    show(c);
}

static void set_option(const control *c, const char *value) {
    const char *mistake = explorer_try_option(c->explorer, c->option, value);
    if (c->mistake_label)
        show_mistake(*c->mistake_label, mistake);
    else if (mistake)
        explorer_say(c->explorer, mistake, true);
    explorer_notify(c->explorer, CHANGED_OPTIONS);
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
    if (!c->is_following)
        set_option(c, c->values[gtk_drop_down_get_selected(GTK_DROP_DOWN(c->widget))]);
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

static void on_entry(control *c) {
    const char *text = gtk_editable_get_text(GTK_EDITABLE(c->widget));
    set_option(c, *text ? text : NULL);
}

GtkWidget *make_option_entry(explorer *x, const char *option, GtkWidget **mistake_label) {
    control *c = bind(x, option, gtk_entry_new());
    c->mistake_label = mistake_label;
    g_signal_connect_swapped(c->widget, "activate", G_CALLBACK(on_entry), c);
    follow(c, show_entry);
    return c->widget;
}

static void show_slider(void *user) {
    control *c = user;
    const double value = view_number(c->explorer->view, c->option);
    c->is_following = true;
    gtk_range_set_value(GTK_RANGE(c->widget), c->is_logarithmic ? log2(fabs(value) + 1e-9) : value);
    c->is_following = false;
}

static void write_position(const control *c, double position, char *text, int size) {
    g_ascii_formatd(text, size, c->is_logarithmic ? "%.3g" : "%.2f",
                    c->is_logarithmic ? exp2(position) : position);
}

static char *format_position(G_GNUC_UNUSED GtkScale *scale, double position, void *user) {
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    write_position(user, position, text, sizeof text);
    return g_strdup(text);
}

static void on_slider(control *c) {
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    write_position(c, gtk_range_get_value(GTK_RANGE(c->widget)), text, sizeof text);
    if (!c->is_following)
        set_option(c, text);
}

GtkWidget *make_option_slider(explorer *x, const char *option, double least, double most) {
    const bool is_logarithmic = least > 0;
    GtkWidget *slider =
        gtk_scale_new_with_range(GTK_ORIENTATION_HORIZONTAL, is_logarithmic ? log2(least) : least,
                                 is_logarithmic ? log2(most) : most, 0.01);
    control *c = bind(x, option, slider);
    c->is_logarithmic = is_logarithmic;
    gtk_scale_set_draw_value(GTK_SCALE(slider), TRUE);
    gtk_scale_set_value_pos(GTK_SCALE(slider), GTK_POS_RIGHT);
    gtk_scale_set_format_value_func(GTK_SCALE(slider), format_position, c, NULL);
    g_signal_connect_swapped(slider, "value-changed", G_CALLBACK(on_slider), c);
    follow(c, show_slider);
    return slider;
}
