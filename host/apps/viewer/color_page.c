/* The panel's page for the palette and the colourings. */
#include "controls.h"
#include "palettes.h"

static void save_palette(GtkWidget *name) {
    explorer_save_palette(g_object_get_data(G_OBJECT(name), "explorer"),
                          gtk_editable_get_text(GTK_EDITABLE(name)));
    gtk_editable_set_text(GTK_EDITABLE(name), "");
    return_keys(name);
}

static void add_saving(explorer *x, GtkWidget *page) {
    GtkWidget *row = append(page, gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8));
    append(row, make_action_button("Random", "view.random-palette"));
    GtkWidget *name = append(row, gtk_entry_new());
    g_object_set(name, "placeholder-text", "A name for it", "hexpand", TRUE, "width-chars", 8,
                 NULL);
    g_object_set_data(G_OBJECT(name), "explorer", x);
    g_signal_connect(name, "activate", G_CALLBACK(save_palette), NULL);
    append(row, make_button("Save", G_CALLBACK(save_palette), name));
}

GtkWidget *make_color_page(viewer *v) {
    explorer *x = v->explorer;
    GtkWidget *page = make_page();
    append(page, make_swatches(x));
    append(page, make_gradient_editor(x));
    add_saving(x, page);
    add_row(page, "Colouring", make_option_choice(x, "coloring"));
    add_row(page, "Scale", make_option_slider(x, "palette-scale", (slider_range){1.0 / 16, 64, 0}));
    add_row(page, "Offset", make_option_slider(x, "palette-offset", (slider_range){0, 1, 0.01}));
    GtkWidget **mistake = widget_state(page, sizeof(GtkWidget *));
    add_row(page, "Inside", make_option_entry(x, "inside", mistake));
    *mistake = add_mistake_label(page);
    append(page, make_option_switch(x, "lock-colors", "Lock the colours as the view moves"));
    GtkWidget *row = add_row(page, "Mix in", gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8));
    gtk_widget_set_hexpand(append(row, make_option_choice(x, "mix")), TRUE);
    append(row, make_option_choice(x, "mix-mode"));
    add_row(page, "Amount", make_option_slider(x, "mix-amount", (slider_range){0, 1, 0.01}));
    add_row(page, "Stripes", make_option_slider(x, "stripe-density", (slider_range){1, 24, 1}));
    return page;
}
