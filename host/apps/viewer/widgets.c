#include "widgets.h"

#include "wording.h"

enum { SPACING = 8, LABEL_WIDTH = 84, TILE_HEIGHT = 84 };

void *widget_state(GtkWidget *widget, size_t size) {
    void *state = g_malloc0(size);
    g_object_set_data_full(G_OBJECT(widget), "state", state, g_free);
    return state;
}

GtkWidget *append(GtkWidget *box, GtkWidget *child) {
    gtk_box_append(GTK_BOX(box), child);
    return child;
}

static GtkWidget *add_label(GtkWidget *box, const char *text, const char *style) {
    GtkWidget *label = append(box, gtk_label_new(text));
    gtk_label_set_xalign(GTK_LABEL(label), 0);
    if (style)
        gtk_widget_add_css_class(label, style);
    return label;
}

GtkWidget *add_row(GtkWidget *box, const char *label, GtkWidget *control) {
    GtkWidget *row = append(box, gtk_box_new(GTK_ORIENTATION_HORIZONTAL, SPACING));
    gtk_widget_set_size_request(add_label(row, label, NULL), LABEL_WIDTH, -1);
    gtk_widget_set_hexpand(control, TRUE);
    return append(row, control);
}

GtkWidget *add_heading(GtkWidget *box, const char *text) {
    return add_label(box, text, "section");
}

static GtkWidget *wrapped(GtkWidget *label) {
    gtk_label_set_wrap(GTK_LABEL(label), TRUE);
    gtk_label_set_wrap_mode(GTK_LABEL(label), PANGO_WRAP_WORD_CHAR);
    gtk_label_set_max_width_chars(GTK_LABEL(label), 30);
    return label;
}

GtkWidget *add_note(GtkWidget *box, const char *text) {
    return wrapped(add_label(box, text, "dim-label"));
}

GtkWidget *add_mistake_label(GtkWidget *box) {
    GtkWidget *label = wrapped(add_label(box, "", "mistake"));
    gtk_widget_set_visible(label, FALSE);
    return label;
}

GtkWidget *add_button_row(GtkWidget *box) {
    GtkWidget *row = append(box, gtk_box_new(GTK_ORIENTATION_HORIZONTAL, SPACING));
    gtk_box_set_homogeneous(GTK_BOX(row), TRUE);
    return row;
}

GtkWidget *make_page(void) {
    GtkWidget *page = gtk_box_new(GTK_ORIENTATION_VERTICAL, SPACING);
    gtk_widget_add_css_class(page, "page");
    return page;
}

GtkWidget *make_button(const char *label, GCallback on_click, void *user) {
    GtkWidget *button = gtk_button_new_with_label(label);
    gtk_widget_set_focus_on_click(button, FALSE);
    g_signal_connect_swapped(button, "clicked", on_click, user);
    return button;
}

GtkWidget *make_action_button(const char *label, const char *action) {
    GtkWidget *button = gtk_button_new_with_label(label);
    gtk_widget_set_focus_on_click(button, FALSE);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), action);
    return button;
}

void set_label(GtkWidget *label, const char *text) {
    if (!g_str_equal(text, gtk_label_get_text(GTK_LABEL(label))))
        gtk_label_set_text(GTK_LABEL(label), text);
}

void show_mistake(GtkWidget *label, const char *mistake) {
    g_autofree char *text = in_viewer_words(mistake ? mistake : "");
    set_label(label, text);
    gtk_widget_set_visible(label, mistake != NULL);
}

bool has_focus_within(GtkWidget *widget) {
    GtkRoot *root = gtk_widget_get_root(widget);
    GtkWidget *focus = root ? gtk_root_get_focus(root) : NULL;
    return focus && (focus == widget || gtk_widget_is_ancestor(focus, widget));
}

void return_keys(GtkWidget *from) {
    GtkRoot *root = gtk_widget_get_root(from);
    GtkWidget *picture = root ? g_object_get_data(G_OBJECT(root), "picture") : NULL;
    if (picture)
        gtk_widget_grab_focus(picture);
}

double density_of(GtkWidget *widget) {
#if GTK_CHECK_VERSION(4, 12, 0)
    GtkNative *native = gtk_widget_get_native(widget);
    if (native && gtk_native_get_surface(native))
        return gdk_surface_get_scale(gtk_native_get_surface(native));
#endif
    return gtk_widget_get_scale_factor(widget);
}

GtkWidget *make_tile(const char *name, GtkWidget **picture) {
    GtkWidget *button = gtk_button_new(), *column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2);
    GtkWidget *layers = append(column, gtk_overlay_new()),
              *label = append(column, gtk_label_new(name));
    *picture = gtk_picture_new();
    /* An overlay takes no size from the picture. */
    gtk_widget_set_size_request(layers, -1, TILE_HEIGHT);
    gtk_overlay_add_overlay(GTK_OVERLAY(layers), *picture);
    gtk_picture_set_content_fit(GTK_PICTURE(*picture), GTK_CONTENT_FIT_COVER);
    g_object_set(label, "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 1, NULL);
    g_object_set(button, "child", column, "has-frame", FALSE, "focus-on-click", FALSE,
                 "tooltip-text", name, NULL);
    gtk_widget_add_css_class(button, "tile");
    return button;
}

void show_frame(GtkWidget *picture, const frame *f) {
    const size_t row_size = (size_t)3 * f->width;
    g_autoptr(GBytes) bytes =
        g_bytes_new_take(frame_to_rgb(f, f->width, f->height), row_size * f->height);
    g_autoptr(GdkTexture) texture =
        gdk_memory_texture_new((int)f->width, (int)f->height, GDK_MEMORY_R8G8B8, bytes, row_size);
    gtk_picture_set_paintable(GTK_PICTURE(picture), GDK_PAINTABLE(texture));
    if (f->height == 1)
        gtk_picture_set_content_fit(GTK_PICTURE(picture), GTK_CONTENT_FIT_FILL);
}

GtkWindow *make_dialog(GtkWindow *parent, const char *title, GtkWidget **content) {
    GtkWindow *dialog = GTK_WINDOW(gtk_window_new());
    gtk_window_set_title(dialog, title);
    gtk_window_set_transient_for(dialog, parent);
    gtk_window_set_resizable(dialog, FALSE);
    *content = make_page();
    gtk_window_set_child(dialog, *content);
    GtkEventController *keys = gtk_shortcut_controller_new();
    gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(keys),
                                         gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_Escape, 0),
                                                          gtk_named_action_new("window.close")));
    gtk_widget_add_controller(GTK_WIDGET(dialog), keys);
    return dialog;
}

cairo_surface_t *surface_of(frame *f) {
    static const cairo_user_data_key_t key;
    cairo_surface_t *surface =
        cairo_image_surface_create_for_data((unsigned char *)f->pixels, CAIRO_FORMAT_RGB24,
                                            (int)f->width, (int)f->height, 4 * (int)f->width);
    cairo_surface_set_user_data(surface, &key, frame_acquire(f), frame_release);
    return surface;
}
