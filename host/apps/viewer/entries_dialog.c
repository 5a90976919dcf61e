/* Choosing among the locations or gradients of one file. */
#include "files.h"
#include "thumbnails.h"
#include "widgets.h"

enum { TILES_A_ROW = 4, TILE_WIDTH = 156, MOST_HEIGHT = 480, MOST_SECONDS_A_THUMBNAIL = 4 };

typedef struct {
    explorer *explorer;
    GtkWidget *grid;
    char *path, **entries;
    uint32_t drawn; /* the entries whose thumbnails have been tried */
    task *drawing;  /* or NULL */
    guint timer;
} entry_list;

static GtkWidget *tile_of(const entry_list *list, uint32_t index) {
    return gtk_grid_get_child_at(GTK_GRID(list->grid), (int)(index % TILES_A_ROW),
                                 (int)(index / TILES_A_ROW));
}

static gboolean give_up(void *user) {
    entry_list *list = user;
    list->timer = 0;
    task_cancel(list->drawing);
    return G_SOURCE_REMOVE;
}

static void take_thumbnail(task *t);

/* One at a time, and a slow one is given up so that the rest need not wait. */
static void draw_next(entry_list *list) {
    g_clear_handle_id(&list->timer, g_source_remove);
    list->drawing = NULL;
    if (!list->entries[list->drawn])
        return;
    list->drawing = explorer_draw_entry(list->explorer, list->path, list->entries[list->drawn],
                                        take_thumbnail, list);
    list->timer = g_timeout_add_seconds(MOST_SECONDS_A_THUMBNAIL, give_up, list);
}

static void take_thumbnail(task *t) {
    entry_list *list = t->spec.user;
    GtkWidget *picture = g_object_get_data(G_OBJECT(tile_of(list, list->drawn)), "picture");
    if (t->spec.frame) {
        show_frame(picture, t->spec.frame);
    } else {
        GtkWidget *label = gtk_label_new("No preview");
        gtk_widget_add_css_class(label, "dim-label");
        gtk_overlay_add_overlay(GTK_OVERLAY(gtk_widget_get_parent(picture)), label);
    }
    list->drawn++;
    draw_next(list);
}

static void on_destroy(entry_list *list) {
    g_clear_handle_id(&list->timer, g_source_remove);
    if (list->drawing) {
        list->drawing->spec.on_success = NULL;
        task_cancel(list->drawing);
    }
    g_free(list->path);
    g_strfreev(list->entries);
}

/* The list stays open, so that others can be tried. */
static void open_entry(GObject *tile, entry_list *list) {
    if (!explorer_open_entry(list->explorer, list->path, g_object_get_data(tile, "entry")))
        return;
    for (uint32_t i = 0; list->entries[i]; i++)
        gtk_button_set_has_frame(GTK_BUTTON(tile_of(list, i)), G_OBJECT(tile_of(list, i)) == tile);
}

static void add_tile(entry_list *list, uint32_t index) {
    GtkWidget *picture = NULL, *tile = make_tile(list->entries[index], &picture);
    gtk_widget_set_size_request(tile, TILE_WIDTH, -1);
    gtk_widget_add_css_class(gtk_widget_get_parent(picture), "blank");
    g_object_set_data(G_OBJECT(tile), "picture", picture);
    g_object_set_data(G_OBJECT(tile), "entry", list->entries[index]);
    g_signal_connect(tile, "clicked", G_CALLBACK(open_entry), list);
    gtk_grid_attach(GTK_GRID(list->grid), tile, (int)(index % TILES_A_ROW),
                    (int)(index / TILES_A_ROW), 1, 1);
}

void show_entries_dialog(void *owner) {
    viewer *v = owner;
    explorer *x = v->explorer;
    GtkWidget *page = NULL;
    if (v->entries_dialog)
        gtk_window_destroy(v->entries_dialog);
    GtkWindow *dialog = v->entries_dialog = make_dialog(v->window, "Choose an entry", &page);
    entry_list *list = widget_state(page, sizeof *list);
    *list = (entry_list){
        .explorer = x, gtk_grid_new(), g_strdup(x->offered_path), g_strdupv(x->offered_entries)};
    for (uint32_t i = 0; list->entries[i]; i++)
        add_tile(list, i);
    g_autofree char *name = g_filename_display_basename(list->path);
    gtk_label_set_ellipsize(GTK_LABEL(add_heading(page, name)), PANGO_ELLIPSIZE_MIDDLE);
    g_object_set(append(page, gtk_scrolled_window_new()), "child", list->grid, "hscrollbar-policy",
                 GTK_POLICY_NEVER, "propagate-natural-height", TRUE, "max-content-height",
                 MOST_HEIGHT, NULL);
    gtk_widget_set_halign(append(page, make_button("Close", G_CALLBACK(gtk_window_close), dialog)),
                          GTK_ALIGN_END);
    g_signal_connect_swapped(page, "unrealize", G_CALLBACK(on_destroy), list);
    g_signal_connect_swapped(dialog, "unrealize", G_CALLBACK(g_nullify_pointer),
                             &v->entries_dialog);
    gtk_window_present(dialog);
    draw_next(list);
}
