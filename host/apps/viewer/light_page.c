/* The panel's page for the light. */
#include "controls.h"

static void show_hard_light_note(void *note) {
    const explorer *x = g_object_get_data(note, "explorer");
    gtk_widget_set_visible(note, view_has_hard_light(x->view));
}

static void add_hard_light_note(explorer *x, GtkWidget *page) {
    GtkWidget *note = add_note(page, "This look has a hard light, which cannot be adjusted. "
                                     "Moving one of these sliders replaces it by the soft one.");
    g_object_set_data(G_OBJECT(note), "explorer", x);
    explorer_listen(x, CHANGED_OPTIONS, show_hard_light_note, note);
    show_hard_light_note(note);
}

GtkWidget *make_light_page(viewer *v) {
    explorer *x = v->explorer;
    GtkWidget *page = make_page();
    add_row(page, "Relief", make_option_slider(x, "slopes", (slider_range){0, 4, 0.01}));
    add_row(page, "Angle", make_option_slider(x, "light-angle", (slider_range){0, 360, 1}));
    add_row(page, "Height", make_option_slider(x, "light-height", (slider_range){0, 90, 1}));
    add_row(page, "Ambient", make_option_slider(x, "ambient", (slider_range){0, 1, 0.01}));
    add_row(page, "Gloss", make_option_slider(x, "gloss", (slider_range){0, 1, 0.01}));
    add_heading(page, "From the derivative");
    add_note(page, "These are sharper, and take longer to draw.");
    add_row(page, "Tilt", make_option_slider(x, "light", (slider_range){0, 3, 0.01}));
    add_row(page, "Shade", make_option_slider(x, "shade", (slider_range){0, 3, 0.01}));
    add_hard_light_note(x, page);
    return page;
}
