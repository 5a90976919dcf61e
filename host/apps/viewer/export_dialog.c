/* Exporting the view as a picture or a zoom video. The file's extension says which. */
#include "files.h"
#include "widgets.h"

#include <string.h>

enum { KIND_PNG, KIND_JPEG, KIND_EXR, KIND_MP4, KIND_WEBM, KIND_COUNT };
static const char *const extensions[] = {".png", ".jpg", ".exr", ".mp4", ".webm"};

typedef struct {
    explorer *explorer;
    GtkWindow *window;
    GtkWidget *file, *kind, *size, *samples, *jitter, *quality, *seconds, *fps, *mistake, *button;
    bool is_following, may_replace;
} export_dialog;

static const char *text_of(GtkWidget *entry) {
    return gtk_editable_get_text(GTK_EDITABLE(entry));
}

static guint kind_of(const char *path) {
    g_autofree char *lower = g_ascii_strdown(path, -1);
    guint kind = 0;
    while (kind < KIND_COUNT && !g_str_has_suffix(lower, extensions[kind]))
        kind++;
    return g_str_has_suffix(lower, ".jpeg") ? KIND_JPEG : kind;
}

static void on_name(export_dialog *d) {
    const guint kind = kind_of(text_of(d->file));
    d->may_replace = false;
    gtk_button_set_label(GTK_BUTTON(d->button), "Export");
    show_mistake(d->mistake, NULL);
    if (kind == KIND_COUNT)
        return;
    d->is_following = true;
    gtk_drop_down_set_selected(GTK_DROP_DOWN(d->kind), kind);
    d->is_following = false;
    gtk_widget_set_sensitive(gtk_widget_get_parent(d->quality), kind == KIND_JPEG);
    gtk_widget_set_sensitive(gtk_widget_get_parent(d->seconds), kind >= KIND_MP4);
    gtk_widget_set_sensitive(gtk_widget_get_parent(d->fps), kind >= KIND_MP4);
}

static void on_kind(export_dialog *d) {
    if (d->is_following)
        return;
    const guint kind = gtk_drop_down_get_selected(GTK_DROP_DOWN(d->kind));
    g_autoptr(GString) path = g_string_new(text_of(d->file));
    if (kind_of(path->str) != KIND_COUNT)
        g_string_truncate(path, (size_t)(strrchr(path->str, '.') - path->str));
    gtk_editable_set_text(GTK_EDITABLE(d->file), g_string_append(path, extensions[kind])->str);
    /* A video's key frames are anti-aliased already. */
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(d->samples), kind >= KIND_MP4 ? 1 : 3);
}

/* Returns NULL, or why it cannot. */
static const char *read_settings(const export_dialog *d, esc_options *view, guint kind) {
    esc_context *context = d->explorer->context;
    const bool jitters = gtk_check_button_get_active(GTK_CHECK_BUTTON(d->jitter));
    const char *const settings[][2] = {
        {"output", text_of(d->file)},
        {"size", text_of(d->size)},
        {"aa", text_of(d->samples)},
        {"jitter", jitters ? "true" : NULL},
        {"quality", kind == KIND_JPEG ? text_of(d->quality) : NULL},
        {"seconds", text_of(d->seconds)},
        {"fps", text_of(d->fps)},
    };
    if (kind == KIND_COUNT)
        return "The name must end in .png, .jpg, .exr, .mp4 or .webm.";
    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++)
        if (esc_set(context, view, settings[i][0], settings[i][1]) != ESC_OK)
            return esc_error(context);
    return NULL;
}

static void start_export(export_dialog *d) {
    const guint kind = kind_of(text_of(d->file));
    g_autoptr(esc_options) view = view_copy(d->explorer->view);
    const char *mistake = read_settings(d, view, kind);
    if (!mistake && !d->may_replace && g_file_test(text_of(d->file), G_FILE_TEST_EXISTS)) {
        mistake = "There is a file of that name already.";
        d->may_replace = true;
        gtk_button_set_label(GTK_BUTTON(d->button), "Replace");
    }
    show_mistake(d->mistake, mistake);
    if (mistake)
        return;
    explorer_export(d->explorer, g_steal_pointer(&view), kind >= KIND_MP4);
    gtk_window_destroy(d->window);
}

static void on_chosen(GtkNativeDialog *chooser, int response, export_dialog *d) {
    g_autoptr(GFile) file = gtk_file_chooser_get_file(GTK_FILE_CHOOSER(chooser));
    if (response == GTK_RESPONSE_ACCEPT && file && g_file_peek_path(file)) {
        gtk_editable_set_text(GTK_EDITABLE(d->file), g_file_peek_path(file));
        d->may_replace = true; /* The chooser has asked. */
    }
}

static void browse(export_dialog *d) {
    GtkFileChooserNative *chooser = gtk_file_chooser_native_new(
        "Export to", d->window, GTK_FILE_CHOOSER_ACTION_SAVE, "_Choose", NULL);
    g_autofree char *name = g_path_get_basename(text_of(d->file));
    gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(chooser), name);
    g_object_set_data_full(G_OBJECT(d->window), "chooser", chooser, g_object_unref);
    g_signal_connect(chooser, "response", G_CALLBACK(on_chosen), d);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

static GtkWidget *make_entry(const char *text) {
    GtkWidget *entry = gtk_entry_new();
    g_object_set(entry, "text", text, "activates-default", TRUE, "hexpand", TRUE, NULL);
    return entry;
}

static GtkWidget *add_number(GtkWidget *page, const char *label, double most, double value) {
    GtkWidget *number = add_row(page, label, gtk_spin_button_new_with_range(1, most, 1));
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(number), value);
    return number;
}

static void add_file(export_dialog *d, GtkWidget *page) {
    static const char *const kinds[] = {
        "PNG picture",           "JPEG picture",           "EXR picture, with its counts",
        "MP4 video of the zoom", "WebM video of the zoom", NULL};
    GtkWidget *row = add_row(page, "File", gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8));
    d->file = append(row, make_entry("escapade.png"));
    gtk_editable_set_width_chars(GTK_EDITABLE(d->file), 26);
    append(row, make_button("Browse…", G_CALLBACK(browse), d));
    d->kind = add_row(page, "Kind", gtk_drop_down_new_from_strings(kinds));
    g_signal_connect_swapped(d->file, "changed", G_CALLBACK(on_name), d);
    g_signal_connect_swapped(d->kind, "notify::selected", G_CALLBACK(on_kind), d);
}

void show_export_dialog(viewer *v) {
    GtkWidget *page = NULL;
    GtkWindow *window = make_dialog(v->window, "Export", &page);
    export_dialog *d = widget_state(page, sizeof *d);
    *d = (export_dialog){.explorer = v->explorer, window};
    add_file(d, page);
    d->size = add_row(page, "Size", make_entry("1920x1080"));
    d->samples = add_number(page, "Samples", 16, 3);
    gtk_widget_set_tooltip_text(d->samples, find_option_info("aa")->help);
    d->jitter = add_row(page, "", gtk_check_button_new_with_label("Jitter them, against moiré"));
    d->quality = add_number(page, "Quality", 100, 95);
    d->seconds = add_number(page, "Seconds", 36000, 20);
    d->fps = add_number(page, "Frame rate", 240, 30);
    d->mistake = add_mistake_label(page);
    GtkWidget *row = add_button_row(page);
    gtk_widget_set_halign(row, GTK_ALIGN_END);
    append(row, make_button("Cancel", G_CALLBACK(gtk_window_close), window));
    d->button = append(row, make_button("Export", G_CALLBACK(start_export), d));
    gtk_widget_add_css_class(d->button, "suggested-action");
    gtk_window_set_default_widget(window, d->button);
    on_name(d);
    gtk_window_present(window);
}
