/* The panel's page for the palette, the colouring and the lighting. */
#include "controls.h"

enum { SWATCH_COLORS = 96, SWATCH_HEIGHT = 18, SWATCHES_A_ROW = 5 };

typedef struct {
    explorer *explorer;
    const char *name;
} swatch;

static void choose_palette(swatch *s) {
    const char *mistake = explorer_try_option(s->explorer, "palette", s->name);
    if (mistake)
        explorer_say(s->explorer, mistake, true);
}

static void mark_if_chosen(void *button) {
    const swatch *s = g_object_get_data(button, "state");
    gtk_button_set_has_frame(button, g_str_equal(s->name, esc_get(s->explorer->view, "palette")));
}

static GtkWidget *make_colors(explorer *x, const char *name) {
    uint8_t colors[3 * SWATCH_COLORS] = {0};
    g_autoptr(esc_options) view = view_new();
    esc_set(x->context, view, "palette", name);
    esc_sample_palette(x->context, view, colors, SWATCH_COLORS);
    g_autoptr(GBytes) bytes = g_bytes_new(colors, sizeof colors);
    g_autoptr(GdkTexture) texture =
        gdk_memory_texture_new(SWATCH_COLORS, 1, GDK_MEMORY_R8G8B8, bytes, sizeof colors);
    GtkWidget *strip = gtk_picture_new_for_paintable(GDK_PAINTABLE(texture));
    gtk_picture_set_content_fit(GTK_PICTURE(strip), GTK_CONTENT_FIT_FILL);
    gtk_widget_set_size_request(strip, -1, SWATCH_HEIGHT);
    return strip;
}

static GtkWidget *make_swatch(explorer *x, const char *name) {
    GtkWidget *button = gtk_button_new(), *column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2);
    swatch *s = widget_state(button, sizeof *s);
    *s = (swatch){x, name};
    append(column, make_colors(x, name));
    gtk_label_set_ellipsize(GTK_LABEL(append(column, gtk_label_new(name))), PANGO_ELLIPSIZE_END);
    g_object_set(button, "child", column, "focus-on-click", FALSE, "tooltip-text", name, NULL);
    gtk_widget_add_css_class(button, "tile");
    g_signal_connect_swapped(button, "clicked", G_CALLBACK(choose_palette), s);
    explorer_listen(x, CHANGED_OPTIONS, mark_if_chosen, button);
    mark_if_chosen(button);
    return button;
}

GtkWidget *make_look_page(viewer *v) {
    explorer *x = v->explorer;
    GtkWidget *page = make_page(), *swatches = append(page, gtk_grid_new());
    gtk_grid_set_column_homogeneous(GTK_GRID(swatches), TRUE);
    for (int i = 0; esc_palette_at((size_t)i); i++)
        gtk_grid_attach(GTK_GRID(swatches), make_swatch(x, esc_palette_at((size_t)i)),
                        i % SWATCHES_A_ROW, i / SWATCHES_A_ROW, 1, 1);
    append(page, make_gradient_editor(x));
    add_row(page, "Colouring", make_option_choice(x, "coloring"));
    add_row(page, "Scale", make_option_slider(x, "palette-scale", 1.0 / 16, 64));
    add_row(page, "Offset", make_option_slider(x, "palette-offset", 0, 1));
    add_heading(page, "Lighting");
    add_row(page, "Relief", make_option_slider(x, "relief", 0, 3));
    add_row(page, "Light", make_option_slider(x, "light", 0, 3));
    add_row(page, "Shade", make_option_slider(x, "shade", 0, 3));
    GtkWidget **mistake = widget_state(page, sizeof(GtkWidget *));
    add_row(page, "Inside", make_option_entry(x, "inside", mistake));
    *mistake = add_mistake_label(page);
    return page;
}
