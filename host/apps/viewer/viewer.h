/* The window, and the parts that it is made of. All that it shows is in the explorer. */
#pragma once

#include "actions.h"

#include <gtk/gtk.h>

enum { PANEL_WIDTH = 340 };

typedef struct {
    explorer *explorer;
    GMainLoop *loop;
    GtkWindow *window;
    GtkWidget *picture, *panel, *toolbar, *status;
    /* Widgets that keyboard shortcuts give the focus to. */
    GtkWidget *first_coordinate, *formula_entry;
    GSimpleActionGroup *actions;
    GtkWindow *export_dialog, *entries_dialog; /* or NULL */
    bool full_screen_hid_panel;
    int64_t last_escape; /* in microseconds */
} viewer;

typedef enum {
    PAGE_PLACE,
    PAGE_FORMULA,
    PAGE_COLOR,
    PAGE_LIGHT,
    PAGE_ENGINE,
    PAGE_BOOKMARKS
} panel_page;

/* The size is the picture's, in the window's units. */
void open_window(viewer *v, int width, int height, bool shows_panel);
GtkWidget *make_picture(viewer *v);
GtkWidget *make_status(viewer *v);
void add_commands(viewer *v);
GMenuModel *make_main_menu(void);
GMenuModel *make_context_menu(void);
/* Logs response times and frames, if ESCAPADE_TRACE is set. */
void add_trace(viewer *v);

GtkWidget *make_place_page(viewer *v);
GtkWidget *make_formula_page(viewer *v);
GtkWidget *make_color_page(viewer *v);
GtkWidget *make_light_page(viewer *v);
GtkWidget *make_swatches(explorer *x);
GtkWidget *make_gradient_editor(explorer *x);
GtkWidget *make_engine_page(viewer *v);
GtkWidget *make_bookmarks_page(viewer *v);
GtkWidget *make_stop_list(void);
/* The paths of its bookmarks that are ticked, in order. The caller frees them. */
char **chosen_stops(GtkWidget *list);

void show_open_dialog(viewer *v);
void show_export_dialog(viewer *v);
/* Lists the entries of the explorer's offer. */
void show_entries_dialog(void *owner);
void show_help(viewer *v);
void show_quit_dialog(viewer *v);
