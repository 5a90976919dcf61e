/* The small dialogs. */
#include "files.h"
#include "widgets.h"

static void on_chosen(GtkNativeDialog *chooser, int response, explorer *x) {
    g_autoptr(GFile) file = gtk_file_chooser_get_file(GTK_FILE_CHOOSER(chooser));
    if (response == GTK_RESPONSE_ACCEPT && file && g_file_peek_path(file))
        explorer_open_file(x, g_file_peek_path(file));
}

void show_open_dialog(viewer *v) {
    GtkFileChooserNative *chooser = gtk_file_chooser_native_new(
        "Open a location or a palette", v->window, GTK_FILE_CHOOSER_ACTION_OPEN, NULL, NULL);
    g_object_set_data_full(G_OBJECT(v->window), "chooser", chooser, g_object_unref);
    g_signal_connect(chooser, "response", G_CALLBACK(on_chosen), v->explorer);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

void show_quit_dialog(viewer *v) {
    GtkWidget *page = NULL;
    GtkWindow *dialog = make_dialog(v->window, "Quit", &page);
    add_heading(page, "An export is still running");
    add_note(page,
             "If you quit now, it will stop. A long one carries on from there when you export "
             "the same view again.");
    GtkWidget *row = add_button_row(page);
    append(row, make_button("Keep going", G_CALLBACK(gtk_window_close), dialog));
    GtkWidget *quit =
        append(row, make_button("Stop it and quit", G_CALLBACK(g_main_loop_quit), v->loop));
    gtk_widget_add_css_class(quit, "destructive-action");
    gtk_window_set_modal(dialog, TRUE);
    gtk_window_present(dialog);
}

void show_help(viewer *v) {
    static const char *const lines[][2] = {
        {"Wheel, pinch, + −", "Zoom"},
        {"Drag, arrows", "Pan"},
        {"Double-click", "Zoom in on a point"},
        {"Right drag, Shift drag", "Zoom to a box"},
        {"Right click", "Open the menu for a point"},
        {"Home, B, F", "Show the whole set; go back; go forward"},
        {"Ctrl+Z, Ctrl+Shift+Z", "Undo any change; redo it"},
        {"R, Shift+R", "Rotate"},
        {"P, O, D", "Next palette; next colouring; colour by distance"},
        {"Shift+P, L", "Take a random palette; lock the colours"},
        {"I, Shift+I, A", "Double the limit; halve it; make it automatic"},
        {"J", "Go to the Julia set under the pointer, and back"},
        {"M, Shift+M", "Go to the nearest minibrot, or half of the way"},
        {"U", "Undo the skew"},
        {"Ctrl+L, Ctrl+F", "Type a place; type a formula"},
        {"C, Ctrl+V", "Copy the view; paste one"},
        {"S, Ctrl+E", "Save what the screen shows; export"},
        {"Ctrl+O, Ctrl+D", "Open a file; add a bookmark"},
        {"Tab, F9, F11", "Hide the toolbar; hide the panel; fill the screen"},
        {"Q", "Quit, keeping your place"},
    };
    GtkWidget *page = NULL;
    GtkWindow *dialog = make_dialog(v->window, "Mouse and keys", &page);
    GtkWidget *table = append(page, gtk_grid_new());
    g_object_set(table, "column-spacing", 24, "row-spacing", 6, NULL);
    for (int row = 0; row < (int)G_N_ELEMENTS(lines); row++) {
        for (int column = 0; column < 2; column++) {
            GtkWidget *label = gtk_label_new(lines[row][column]);
            gtk_label_set_xalign(GTK_LABEL(label), 0);
            gtk_widget_add_css_class(label, column ? "body" : "heading");
            gtk_grid_attach(GTK_GRID(table), label, column, row, 1, 1);
        }
    }
    gtk_widget_set_halign(append(page, make_button("Close", G_CALLBACK(gtk_window_close), dialog)),
                          GTK_ALIGN_END);
    gtk_window_present(dialog);
}
