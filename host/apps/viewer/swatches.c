/* The built-in palettes and the user's own, to choose among. */
#include "names.h"
#include "palettes.h"
#include "widgets.h"

enum { SWATCH_COLORS = 96, SWATCH_HEIGHT = 18, SWATCHES_A_ROW = 7 };

typedef struct {
    explorer *explorer;
    GtkWidget *grid;
    int count;
} swatches;

static const char *palette_of(GtkWidget *button) {
    return g_object_get_data(G_OBJECT(button), "palette");
}

static void choose_palette(GtkWidget *button, explorer *x) {
    const char *mistake = explorer_try_option(x, "palette", palette_of(button));
    if (mistake)
        explorer_say(x, mistake, true);
}

static void mark_chosen(void *user) {
    const swatches *s = user;
    const char *chosen = esc_get(s->explorer->view, "palette");
    for (GtkWidget *button = gtk_widget_get_first_child(s->grid); button;
         button = gtk_widget_get_next_sibling(button))
        gtk_button_set_has_frame(GTK_BUTTON(button), g_str_equal(palette_of(button), chosen));
}

/* `source` is a built-in name or a path. A file that cannot be read is left out. */
static void add_swatch(swatches *s, const char *name, const char *source) {
    uint8_t colors[3 * SWATCH_COLORS];
    g_autoptr(esc_options) view = view_new();
    if (esc_load_palette(s->explorer->context, view, source) != ESC_OK ||
        esc_sample_palette(s->explorer->context, view, colors, SWATCH_COLORS) != ESC_OK)
        return;
    GtkWidget *button = gtk_button_new(), *strip = gtk_picture_new();
    frame *f = frame_from_rgb(colors, SWATCH_COLORS, 1);
    show_frame(strip, f);
    frame_release(f);
    gtk_widget_set_size_request(strip, -1, SWATCH_HEIGHT);
    g_object_set(button, "child", strip, "focus-on-click", FALSE, "tooltip-text", name, NULL);
    gtk_widget_add_css_class(button, "tile");
    g_object_set_data_full(G_OBJECT(button), "palette", g_strdup(esc_get(view, "palette")), g_free);
    g_signal_connect(button, "clicked", G_CALLBACK(choose_palette), s->explorer);
    gtk_grid_attach(GTK_GRID(s->grid), button, s->count % SWATCHES_A_ROW, s->count / SWATCHES_A_ROW,
                    1, 1);
    s->count++;
}

static void list_swatches(void *user) {
    swatches *s = user;
    g_autoptr(GPtrArray) own = list_own_palettes();
    for (GtkWidget *button; (button = gtk_widget_get_first_child(s->grid));)
        gtk_grid_remove(GTK_GRID(s->grid), button);
    s->count = 0;
    for (size_t i = 0; esc_palette_at(i); i++)
        add_swatch(s, esc_palette_at(i), esc_palette_at(i));
    s->count += (SWATCHES_A_ROW - s->count % SWATCHES_A_ROW) % SWATCHES_A_ROW; /* a new row */
    for (uint32_t i = 0; i < own->len; i++) {
        g_autofree char *name = name_in_path(own->pdata[i]);
        add_swatch(s, name, own->pdata[i]);
    }
    mark_chosen(s);
}

GtkWidget *make_swatches(explorer *x) {
    GtkWidget *grid = gtk_grid_new();
    swatches *s = widget_state(grid, sizeof *s);
    *s = (swatches){x, grid, 0};
    gtk_grid_set_column_homogeneous(GTK_GRID(grid), TRUE);
    explorer_listen(x, CHANGED_PALETTES, list_swatches, s);
    explorer_listen(x, CHANGED_OPTIONS, mark_chosen, s);
    g_signal_connect_swapped(grid, "map", G_CALLBACK(list_swatches), s);
    return grid;
}
