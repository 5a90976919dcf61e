/* Exporting a picture, a zoom or an animation. The file's extension says which. */
#include "files.h"
#include "widgets.h"

#include <string.h>

enum {
    KIND_PNG,
    KIND_JPEG,
    KIND_EXR,
    KIND_MP4,
    KIND_WEBM,
    KIND_MKV,
    KIND_MOV,
    KIND_GIF,
    KIND_COUNT
};
static const char *const extensions[] = {".png",  ".jpg", ".exr", ".mp4",
                                         ".webm", ".mkv", ".mov", ".gif"};

typedef struct {
    explorer *explorer;
    GtkWindow *window;
    GtkWidget *file, *kind, *size, *samples, *adaptive, *jitter, *words, *dpi, *quality;
    GtkWidget *motion, *stops, *loop, *codec, *seconds, *fps, *mistake, *button;
    bool is_following, may_replace;
} export_dialog;

static const char *text_of(GtkWidget *entry) {
    return gtk_editable_get_text(GTK_EDITABLE(entry));
}

static bool is_checked(GtkWidget *button) {
    return gtk_check_button_get_active(GTK_CHECK_BUTTON(button));
}

static void show_row(GtkWidget *control, bool is_shown) {
    gtk_widget_set_visible(gtk_widget_get_parent(control), is_shown);
}

static guint kind_of(const char *path) {
    g_autofree char *lower = g_ascii_strdown(path, -1);
    guint kind = 0;
    while (kind < KIND_COUNT && !g_str_has_suffix(lower, extensions[kind]))
        kind++;
    return g_str_has_suffix(lower, ".jpeg") ? KIND_JPEG : kind;
}

static bool is_animation(const export_dialog *d) {
    return kind_of(text_of(d->file)) >= KIND_MP4 &&
           gtk_drop_down_get_selected(GTK_DROP_DOWN(d->motion)) > 0;
}

static bool has_codecs(guint kind) {
    return kind == KIND_MP4 || kind == KIND_MKV;
}

static bool has_quality(guint kind) {
    return kind == KIND_JPEG || (kind >= KIND_MP4 && kind != KIND_GIF);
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
    show_row(d->words, kind == KIND_PNG);
    show_row(d->dpi, kind <= KIND_JPEG);
    show_row(d->quality, has_quality(kind));
    show_row(d->codec, has_codecs(kind));
    show_row(d->motion, kind >= KIND_MP4);
    show_row(d->stops, is_animation(d));
    show_row(d->loop, is_animation(d));
    show_row(d->adaptive, !is_animation(d));
    show_row(d->seconds, kind >= KIND_MP4);
    show_row(d->fps, kind >= KIND_MP4);
}

/* The picture shows the export's frame, once there is a size. */
static void show_shape(explorer *x, const char *size) {
    g_autoptr(esc_options) view = view_new();
    uint32_t width = 0, height = 1;
    if (size && esc_set(x->context, view, "size", size) == ESC_OK)
        esc_get_size(view, &width, &height);
    x->export_shape = (double)width / height;
    explorer_notify(x, CHANGED_VIEW);
}

static void on_size(export_dialog *d) {
    show_shape(d->explorer, text_of(d->size));
    if (!d->may_replace)
        show_mistake(d->mistake, NULL);
}

static void on_close(viewer *v) {
    v->export_dialog = NULL;
    show_shape(v->explorer, NULL);
}

/* A zoom's key frames are anti-aliased already. */
static void suggest_samples(const export_dialog *d) {
    const double of_a_video = is_animation(d) ? 2 : 1;
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(d->samples),
                              kind_of(text_of(d->file)) >= KIND_MP4 ? of_a_video : 3);
}

static void on_kind(export_dialog *d) {
    if (d->is_following)
        return;
    const guint kind = gtk_drop_down_get_selected(GTK_DROP_DOWN(d->kind));
    g_autoptr(GString) path = g_string_new(text_of(d->file));
    if (kind_of(path->str) != KIND_COUNT)
        g_string_truncate(path, (size_t)(strrchr(path->str, '.') - path->str));
    gtk_editable_set_text(GTK_EDITABLE(d->file), g_string_append(path, extensions[kind])->str);
    suggest_samples(d);
}

static void on_motion(export_dialog *d) {
    on_name(d);
    suggest_samples(d);
}

/* Returns NULL, or why it cannot. */
static const char *read_settings(const export_dialog *d, esc_options *view, guint kind) {
    static const char *const codecs[] = {"h264", "hevc", "av1"};
    esc_context *context = d->explorer->context;
    const char *const settings[][2] = {
        {"output", text_of(d->file)},
        {"size", text_of(d->size)},
        {"aa", text_of(d->samples)},
        {"adaptive", is_checked(d->adaptive) ? "true" : NULL},
        {"jitter", is_checked(d->jitter) ? "true" : NULL},
        {"bit-depth", kind == KIND_PNG && is_checked(d->words) ? "16" : NULL},
        {"dpi", kind <= KIND_JPEG && *text_of(d->dpi) ? text_of(d->dpi) : NULL},
        {"quality", has_quality(kind) ? text_of(d->quality) : NULL},
        {"codec",
         has_codecs(kind) ? codecs[gtk_drop_down_get_selected(GTK_DROP_DOWN(d->codec))] : NULL},
        {"loop", is_animation(d) && is_checked(d->loop) ? "true" : NULL},
        {"seconds", text_of(d->seconds)},
        {"fps", text_of(d->fps)},
    };
    if (kind == KIND_COUNT)
        return "The name must end in .png, .jpg, .exr, .mp4, .webm, .mkv, .mov or .gif.";
    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++)
        if (esc_set(context, view, settings[i][0], settings[i][1]) != ESC_OK)
            return esc_error(context);
    return NULL;
}

/* Each control that is remembered has the name of its setting. */
static void remember(const export_dialog *d) {
    GKeyFile *settings = d->explorer->settings;
    GtkWidget *const controls[] = {d->file,    d->size,  d->samples, d->adaptive,
                                   d->jitter,  d->words, d->dpi,     d->quality,
                                   d->seconds, d->fps,   d->loop};
    for (size_t i = 0; i < G_N_ELEMENTS(controls); i++) {
        const char *name = gtk_widget_get_name(controls[i]);
        if (GTK_IS_CHECK_BUTTON(controls[i]))
            set_setting_number(settings, name, is_checked(controls[i]));
        else
            set_setting(settings, name, text_of(controls[i]));
    }
    set_setting_number(settings, "export-codec",
                       gtk_drop_down_get_selected(GTK_DROP_DOWN(d->codec)));
    settings_save(settings);
}

static void start_export(export_dialog *d) {
    const guint kind = kind_of(text_of(d->file));
    g_autoptr(esc_options) view = is_animation(d) ? view_new() : view_copy(d->explorer->view);
    g_auto(GStrv) stops = chosen_stops(d->stops);
    const char *mistake = read_settings(d, view, kind);
    if (!mistake && is_animation(d) && g_strv_length(stops) < 2)
        mistake = "Tick at least two bookmarks.";
    if (!mistake && explorer_is_writing(d->explorer, text_of(d->file)))
        mistake = "Another export is still writing a file of that name.";
    if (!mistake && !d->may_replace && g_file_test(text_of(d->file), G_FILE_TEST_EXISTS)) {
        mistake = "There is a file of that name already.";
        d->may_replace = true;
        gtk_button_set_label(GTK_BUTTON(d->button), "Replace");
    }
    show_mistake(d->mistake, mistake);
    if (mistake)
        return;
    remember(d);
    if (is_animation(d))
        explorer_export_animation(d->explorer, g_steal_pointer(&view), g_steal_pointer(&stops));
    else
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

static GtkWidget *make_entry(const export_dialog *d, const char *name, const char *fallback) {
    g_autofree char *text = setting_text(d->explorer->settings, name, fallback);
    GtkWidget *entry = gtk_entry_new();
    g_object_set(entry, "name", name, "text", text, "activates-default", TRUE, "hexpand", TRUE,
                 NULL);
    return entry;
}

static GtkWidget *make_number(const export_dialog *d, const char *name, double most,
                              double fallback) {
    GtkWidget *number = gtk_spin_button_new_with_range(1, most, 1);
    g_object_set(number, "name", name, "value",
                 setting_number(d->explorer->settings, name, 1, most, fallback), NULL);
    return number;
}

static GtkWidget *make_check(const export_dialog *d, const char *name, const char *label,
                             bool fallback) {
    GtkWidget *check = gtk_check_button_new_with_label(label);
    g_object_set(check, "name", name, "active",
                 setting_number(d->explorer->settings, name, 0, 1, fallback) > 0, NULL);
    return check;
}

static bool is_taken(const explorer *x, const char *path) {
    return g_file_test(path, G_FILE_TEST_EXISTS) || explorer_is_writing(x, path);
}

/* The last export's name is usually taken by now, so it is given the next free number. */
static void number_name(const explorer *x, GtkWidget *entry) {
    g_autofree char *path = g_strdup(text_of(entry));
    if (kind_of(path) == KIND_COUNT)
        return;
    const char *dot = strrchr(path, '.'), *digits = dot;
    while (digits > path && g_ascii_isdigit(digits[-1]))
        digits--;
    const char *end = digits < dot && digits > path && digits[-1] == '-' ? digits - 1 : dot;
    for (uint32_t number = 2; is_taken(x, text_of(entry)); number++) {
        g_autofree char *next = g_strdup_printf("%.*s-%u%s", (int)(end - path), path, number, dot);
        gtk_editable_set_text(GTK_EDITABLE(entry), next);
    }
}

static void add_file(export_dialog *d, GtkWidget *page) {
    static const char *const kinds[] = {
        "PNG picture", "JPEG picture",   "EXR picture, with its counts", "MP4 video",
        "WebM video",  "Matroska video", "ProRes video, for editing",    "GIF that repeats",
        NULL};
    GtkWidget *row = add_row(page, "File", gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8));
    d->file = append(row, make_entry(d, "export-file", "escapade.png"));
    number_name(d->explorer, d->file);
    gtk_editable_set_width_chars(GTK_EDITABLE(d->file), 26);
    append(row, make_button("Browse…", G_CALLBACK(browse), d));
    d->kind = add_row(page, "Kind", gtk_drop_down_new_from_strings(kinds));
    g_signal_connect_swapped(d->file, "changed", G_CALLBACK(on_name), d);
    g_signal_connect_swapped(d->kind, "notify::selected", G_CALLBACK(on_kind), d);
}

static void add_video_rows(export_dialog *d, GtkWidget *page) {
    static const char *const codecs[] = {"H.264, for any player", "HEVC, 10 bits", "AV1, 10 bits",
                                         NULL};
    static const char *const motions[] = {"Zoom in to this view", "Move through bookmarks", NULL};
    d->codec = add_row(page, "Codec", gtk_drop_down_new_from_strings(codecs));
    gtk_drop_down_set_selected(
        GTK_DROP_DOWN(d->codec),
        (guint)setting_number(d->explorer->settings, "export-codec", 0, 2, 0));
    d->seconds = add_row(page, "Seconds", make_number(d, "export-seconds", 36000, 20));
    d->fps = add_row(page, "Frame rate", make_number(d, "export-fps", 240, 30));
    d->motion = add_row(page, "Motion", gtk_drop_down_new_from_strings(motions));
    d->stops = add_row(page, "Bookmarks", make_stop_list());
    d->loop =
        add_row(page, "", make_check(d, "export-loop", "Return to the first, as a loop", false));
    g_signal_connect_swapped(d->motion, "notify::selected", G_CALLBACK(on_motion), d);
}

void show_export_dialog(viewer *v) {
    if (v->export_dialog) {
        gtk_window_present(v->export_dialog);
        return;
    }
    GtkWidget *page = NULL;
    GtkWindow *window = v->export_dialog = make_dialog(v->window, "Export", &page);
    export_dialog *d = widget_state(page, sizeof *d);
    *d = (export_dialog){.explorer = v->explorer, window};
    add_file(d, page);
    d->size = add_row(page, "Size", make_entry(d, "export-size", "1920x1080"));
    d->samples = add_row(page, "Samples", make_number(d, "export-samples", 16, 3));
    gtk_widget_set_tooltip_text(d->samples, find_option_info("aa")->help);
    d->adaptive = add_row(
        page, "", make_check(d, "export-adaptive", "Only at edges, as on the screen", true));
    d->jitter =
        add_row(page, "", make_check(d, "export-jitter", "Jitter them, against moiré", false));
    d->words = add_row(page, "Depth",
                       make_check(d, "export-16-bits", "16 bits, for editing or print", false));
    d->dpi = add_row(page, "Resolution", make_entry(d, "export-dpi", ""));
    gtk_entry_set_placeholder_text(GTK_ENTRY(d->dpi), "Pixels to an inch, such as 300");
    d->quality = add_row(page, "Quality", make_number(d, "export-quality", 100, 95));
    add_video_rows(d, page);
    g_signal_connect_swapped(d->size, "changed", G_CALLBACK(on_size), d);
    g_signal_connect_swapped(window, "unrealize", G_CALLBACK(on_close), v);
    d->mistake = add_mistake_label(page);
    GtkWidget *row = add_button_row(page);
    gtk_widget_set_halign(row, GTK_ALIGN_END);
    append(row, make_button("Cancel", G_CALLBACK(gtk_window_close), window));
    d->button = append(row, make_button("Export", G_CALLBACK(start_export), d));
    gtk_widget_add_css_class(d->button, "suggested-action");
    gtk_window_set_default_widget(window, d->button);
    on_name(d);
    on_size(d);
    gtk_window_present(window);
}
