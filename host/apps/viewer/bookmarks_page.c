/* The panel's page of the user's bookmarks, and of places to start from. */
#include "bookmarks.h"
#include "files.h"
#include "widgets.h"

enum { TILES_A_ROW = 2 };

typedef struct {
    explorer *explorer;
    GtkWidget *name, *own, *places;
    uint32_t drawn_places;
    bool has_been_seen;
} bookmarks_page;

/* Its "picture" is for the caller to fill. */
static GtkWidget *make_place(const char *name, const char *target, GCallback on_click,
                             explorer *x) {
    GtkWidget *picture = NULL, *button = make_tile(name, &picture);
    g_object_set_data(G_OBJECT(button), "picture", picture);
    g_object_set_data_full(G_OBJECT(button), "target", g_strdup(target), g_free);
    g_signal_connect(button, "clicked", on_click, x);
    return button;
}

static GtkWidget *add_grid(GtkWidget *page) {
    GtkWidget *grid = append(page, gtk_grid_new());
    gtk_grid_set_column_homogeneous(GTK_GRID(grid), TRUE);
    return grid;
}

static void put_in_grid(GtkWidget *grid, uint32_t index, GtkWidget *tile) {
    gtk_grid_attach(GTK_GRID(grid), tile, (int)(index % TILES_A_ROW), (int)(index / TILES_A_ROW), 1,
                    1);
}

static void open_bookmark(GObject *button, explorer *x) {
    explorer_open_file(x, g_object_get_data(button, "target"));
}

static void remove_bookmark(GObject *button, explorer *x) {
    g_autofree char *path = g_strdup(g_object_get_data(button, "target"));
    explorer_remove_bookmark(x, path);
}

/* The list is then made anew, so the popover closes first. */
static void rename_bookmark(GtkWidget *entry, explorer *x) {
    g_autofree char *path = g_strdup(g_object_get_data(G_OBJECT(entry), "target"));
    g_autofree char *name = g_strdup(gtk_editable_get_text(GTK_EDITABLE(entry)));
    gtk_popover_popdown(GTK_POPOVER(gtk_widget_get_ancestor(entry, GTK_TYPE_POPOVER)));
    return_keys(entry);
    explorer_rename_bookmark(x, path, name);
}

static GtkWidget *make_renaming(explorer *x, const char *path, const char *name) {
    GtkWidget *button = gtk_menu_button_new(), *popover = gtk_popover_new(),
              *entry = gtk_entry_new();
    gtk_editable_set_text(GTK_EDITABLE(entry), name);
    g_object_set_data_full(G_OBJECT(entry), "target", g_strdup(path), g_free);
    g_signal_connect(entry, "activate", G_CALLBACK(rename_bookmark), x);
    gtk_popover_set_child(GTK_POPOVER(popover), entry);
    g_object_set(button, "icon-name", "document-edit-symbolic", "popover", popover, "halign",
                 GTK_ALIGN_START, "valign", GTK_ALIGN_START, "tooltip-text", "Rename this bookmark",
                 NULL);
    gtk_widget_set_css_classes(gtk_widget_get_first_child(button),
                               (const char *[]){"osd", "tile", NULL});
    return button;
}

static GtkWidget *make_bookmark(explorer *x, const char *path) {
    g_autofree char *name = name_in_path(path);
    g_autofree char *thumbnail = bookmark_thumbnail(path);
    GtkWidget *tile = make_place(name, path, G_CALLBACK(open_bookmark), x);
    if (g_file_test(thumbnail, G_FILE_TEST_EXISTS))
        gtk_picture_set_filename(g_object_get_data(G_OBJECT(tile), "picture"), thumbnail);
    GtkWidget *layers = gtk_overlay_new(),
              *bin = gtk_button_new_from_icon_name("user-trash-symbolic");
    g_object_set(bin, "halign", GTK_ALIGN_END, "valign", GTK_ALIGN_START, "tooltip-text",
                 "Remove this bookmark", NULL);
    gtk_widget_set_css_classes(bin, (const char *[]){"osd", "tile", NULL});
    g_object_set_data_full(G_OBJECT(bin), "target", g_strdup(path), g_free);
    g_signal_connect(bin, "clicked", G_CALLBACK(remove_bookmark), x);
    gtk_overlay_set_child(GTK_OVERLAY(layers), tile);
    gtk_overlay_add_overlay(GTK_OVERLAY(layers), make_renaming(x, path, name));
    gtk_overlay_add_overlay(GTK_OVERLAY(layers), bin);
    return layers;
}

static void show_bookmarks(void *user) {
    const bookmarks_page *p = user;
    g_autoptr(GPtrArray) paths = list_bookmarks();
    for (GtkWidget *tile; (tile = gtk_widget_get_first_child(p->own));)
        gtk_grid_remove(GTK_GRID(p->own), tile);
    for (uint32_t i = 0; i < paths->len; i++)
        put_in_grid(p->own, i, make_bookmark(p->explorer, paths->pdata[i]));
    if (paths->len == 1)
        put_in_grid(p->own, 1, gtk_label_new("")); /* which keeps the first to its column */
}

static void add_bookmark(bookmarks_page *p) {
    explorer_add_bookmark(p->explorer, gtk_editable_get_text(GTK_EDITABLE(p->name)));
    gtk_editable_set_text(GTK_EDITABLE(p->name), "");
    return_keys(p->name);
}

static void open_place(GObject *button, explorer *x) {
    explorer_go_to_command(x, g_object_get_data(button, "target"));
}

/* One at a time, so that they leave the other processors to the picture. */
static void take_thumbnail(task *t) {
    bookmarks_page *p = t->spec.user;
    GtkWidget *tile =
        gtk_grid_get_child_at(GTK_GRID(p->places), (int)(p->drawn_places % TILES_A_ROW),
                              (int)(p->drawn_places / TILES_A_ROW));
    show_frame(g_object_get_data(G_OBJECT(tile), "picture"), t->spec.frame);
    p->drawn_places++;
    if (starting_places[p->drawn_places].name)
        explorer_draw_thumbnail(p->explorer, starting_places[p->drawn_places].command,
                                take_thumbnail, p);
}

static void on_map(bookmarks_page *p) {
    show_bookmarks(p);
    if (!p->has_been_seen)
        explorer_draw_thumbnail(p->explorer, starting_places[0].command, take_thumbnail, p);
    p->has_been_seen = true;
}

GtkWidget *make_bookmarks_page(viewer *v) {
    GtkWidget *page = make_page(), *row = append(page, gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8));
    bookmarks_page *p = widget_state(page, sizeof *p);
    *p = (bookmarks_page){.explorer = v->explorer, append(row, gtk_entry_new()), add_grid(page)};
    g_object_set(p->name, "placeholder-text", "A name for this view", "hexpand", TRUE, NULL);
    g_signal_connect_swapped(p->name, "activate", G_CALLBACK(add_bookmark), p);
    append(row, make_button("Add", G_CALLBACK(add_bookmark), p));
    add_heading(page, "Places to start from");
    p->places = add_grid(page);
    for (uint32_t i = 0; starting_places[i].name; i++)
        put_in_grid(p->places, i,
                    make_place(starting_places[i].name, starting_places[i].command,
                               G_CALLBACK(open_place), v->explorer));
    g_signal_connect_swapped(page, "map", G_CALLBACK(on_map), p);
    explorer_listen(v->explorer, CHANGED_BOOKMARKS, show_bookmarks, p);
    return page;
}
