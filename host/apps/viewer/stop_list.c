/* Choosing the bookmarks that an animation goes through, and their order. */
#include "bookmarks.h"
#include "widgets.h"

enum { MOST_HEIGHT = 150 };

static GPtrArray *ticked_of(GtkWidget *list) {
    return g_object_get_data(G_OBJECT(list), "ticked");
}

static const char *path_of(GtkWidget *check) {
    return g_object_get_data(G_OBJECT(check), "path");
}

/* `number` is its place in the order, or 0. */
static void label_stop(GtkWidget *check, uint32_t number) {
    g_autofree char *name = name_in_path(path_of(check));
    g_autofree char *numbered = g_strdup_printf("%u. %s", number, name);
    gtk_check_button_set_label(GTK_CHECK_BUTTON(check), number ? numbered : name);
}

static void on_tick(GtkWidget *check, GtkWidget *list) {
    GPtrArray *ticked = ticked_of(list);
    if (!g_ptr_array_remove(ticked, check))
        g_ptr_array_add(ticked, check);
    label_stop(check, 0);
    for (uint32_t i = 0; i < ticked->len; i++)
        label_stop(ticked->pdata[i], i + 1);
}

GtkWidget *make_stop_list(void) {
    g_autoptr(GPtrArray) paths = list_bookmarks();
    GtkWidget *list = gtk_scrolled_window_new(), *column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    g_object_set(list, "child", column, "propagate-natural-height", TRUE, "max-content-height",
                 MOST_HEIGHT, NULL);
    g_object_set_data_full(G_OBJECT(list), "ticked", g_ptr_array_new(),
                           (GDestroyNotify)g_ptr_array_unref);
    add_note(column, paths->len < 2 ? "Add at least two bookmarks first."
                                    : "Tick them in the order of the video.");
    for (uint32_t i = 0; i < paths->len; i++) {
        GtkWidget *check = append(column, gtk_check_button_new());
        g_object_set_data_full(G_OBJECT(check), "path", g_strdup(paths->pdata[i]), g_free);
        label_stop(check, 0);
        g_signal_connect(check, "toggled", G_CALLBACK(on_tick), list);
    }
    return list;
}

char **chosen_stops(GtkWidget *list) {
    const GPtrArray *ticked = ticked_of(list);
    char **paths = g_new0(char *, ticked->len + 1);
    for (uint32_t i = 0; i < ticked->len; i++)
        paths[i] = g_strdup(path_of(ticked->pdata[i]));
    return paths;
}
