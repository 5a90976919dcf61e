/* The panel's page for reading and typing a place, and for finding one. */
#include "controls.h"

typedef struct {
    viewer *viewer;
    GtkWidget *page, *re, *im, *radius, *rotation, *mistake, *share;
    char *shown; /* the command of the view that the fields were filled from */
} place_page;

static GtkTextBuffer *buffer_of(GtkWidget *field) {
    return gtk_text_view_get_buffer(GTK_TEXT_VIEW(field));
}

/* Long numbers often come wrapped over lines. */
static char *digits_in(GtkWidget *field) {
    char *text = NULL;
    g_object_get(buffer_of(field), "text", &text, NULL);
    char *end = text;
    for (const char *at = text; *at; at++)
        if (!g_ascii_isspace(*at))
            *end++ = *at;
    *end = '\0';
    return text;
}

/* Pango lays out one very long paragraph slowly, so the digits go in as lines. */
static void show_digits(GtkWidget *field, const char *digits) {
    enum { DIGITS_A_LINE = 34 };
    g_autoptr(GString) lines = g_string_new("");
    for (size_t i = 0; digits && digits[i]; i++) {
        if (i && i % DIGITS_A_LINE == 0)
            g_string_append_c(lines, '\n');
        g_string_append_c(lines, digits[i]);
    }
    gtk_text_buffer_set_text(buffer_of(field), lines->str, -1);
}

/* What is being typed stays until the view changes. */
static void show_place(void *user) {
    place_page *p = user;
    const esc_options *view = p->viewer->explorer->view;
    g_autofree char *place = g_strjoin(" ", esc_get(view, "im"), esc_get(view, "radius"),
                                       esc_get(view, "rotate"), esc_get(view, "re"), NULL);
    if (!gtk_widget_get_mapped(p->page) || !g_strcmp0(place, p->shown))
        return;
    p->shown = g_steal_pointer(&place);
    g_object_set_data_full(G_OBJECT(p->page), "shown", p->shown, g_free);
    show_digits(p->re, esc_get(view, "re"));
    show_digits(p->im, esc_get(view, "im"));
    gtk_editable_set_text(GTK_EDITABLE(p->radius), esc_get(view, "radius"));
    gtk_editable_set_text(GTK_EDITABLE(p->rotation), esc_get(view, "rotate"));
    show_mistake(p->mistake, NULL);
}

static void go(place_page *p) {
    explorer *x = p->viewer->explorer;
    g_autoptr(esc_options) view = view_copy(x->view);
    g_autofree char *re = digits_in(p->re);
    g_autofree char *im = digits_in(p->im);
    const char *const fields[][2] = {{"re", re},
                                     {"im", im},
                                     {"radius", gtk_editable_get_text(GTK_EDITABLE(p->radius))},
                                     {"rotate", gtk_editable_get_text(GTK_EDITABLE(p->rotation))}};
    const char *mistake = NULL;
    for (size_t i = 0; !mistake && i < G_N_ELEMENTS(fields); i++)
        if (esc_set(x->context, view, fields[i][0], fields[i][1]) != ESC_OK)
            mistake = esc_error(x->context);
    if (!mistake)
        mistake = explorer_try_view(x, g_steal_pointer(&view), STEP_JUMP);
    show_mistake(p->mistake, mistake);
    if (!mistake)
        gtk_widget_grab_focus(p->viewer->picture);
}

static gboolean on_key(place_page *p, guint key) {
    const bool is_enter = key == GDK_KEY_Return || key == GDK_KEY_KP_Enter;
    if (is_enter)
        go(p);
    return is_enter;
}

static GtkWidget *add_coordinate(place_page *p, const char *title) {
    gtk_widget_remove_css_class(add_heading(p->page, title), "section");
    GtkWidget *field = gtk_text_view_new();
    g_object_set(field, "wrap-mode", GTK_WRAP_CHAR, "accepts-tab", FALSE, "left-margin", 8,
                 "right-margin", 8, "top-margin", 6, "bottom-margin", 6, NULL);
    gtk_widget_add_css_class(field, "digits");
    GtkEventController *keys = gtk_event_controller_key_new();
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), p);
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    gtk_widget_add_controller(field, keys);
    GtkWidget *scroller = append(p->page, gtk_scrolled_window_new());
    g_object_set(scroller, "child", field, "has-frame", TRUE, "min-content-height", 80,
                 "hscrollbar-policy", GTK_POLICY_EXTERNAL, NULL);
    return field;
}

static GtkWidget *add_number(place_page *p, const char *title) {
    GtkWidget *entry = add_row(p->page, title, gtk_entry_new());
    g_signal_connect_swapped(entry, "activate", G_CALLBACK(go), p);
    return entry;
}

static void find_minibrot(place_page *p) {
    return_keys(p->share);
    explorer_find_minibrot(p->viewer->explorer,
                           gtk_spin_button_get_value(GTK_SPIN_BUTTON(p->share)));
}

static void add_searches(place_page *p) {
    add_heading(p->page, "Find");
    add_note(
        p->page,
        "Going only part of the way to a minibrot morphs the pattern. Half of the way doubles it.");
    p->share = add_row(p->page, "How far", gtk_spin_button_new_with_range(0.05, 1, 0.05));
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(p->share), 1);
    GtkWidget *row = add_button_row(p->page);
    append(row, make_button("Go to a minibrot", G_CALLBACK(find_minibrot), p));
    append(row, make_action_button("Undo the skew", "view.unskew"));
}

GtkWidget *make_place_page(viewer *v) {
    GtkWidget *page = make_page();
    place_page *p = widget_state(page, sizeof *p);
    *p = (place_page){.viewer = v, page};
    p->re = v->first_coordinate = add_coordinate(p, "Real part of the centre");
    p->im = add_coordinate(p, "Imaginary part");
    p->radius = add_number(p, "Radius");
    p->rotation = add_number(p, "Rotation");
    append(page, make_option_switch(v->explorer, "flip", "The imaginary axis points down"));
    p->mistake = add_mistake_label(page);
    GtkWidget *row = add_button_row(page);
    gtk_widget_add_css_class(append(row, make_button("Go", G_CALLBACK(go), p)), "suggested-action");
    append(row, make_action_button("Copy", "view.copy"));
    append(row, make_action_button("Paste", "view.paste"));
    add_searches(p);
    g_signal_connect_data(page, "map", G_CALLBACK(show_place), p, NULL,
                          G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    explorer_listen(v->explorer, CHANGED_OPTIONS, show_place, p);
    return page;
}
