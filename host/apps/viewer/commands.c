/* The window's commands, and the keys that lead to them and to the explorer's. */
#include "bookmarks.h"
#include "files.h"
#include "viewer.h"

#include <stdio.h>

enum { SECOND_ESCAPE_US = 2000000 };

static void toggle(GtkWidget *widget) {
    gtk_widget_set_visible(widget, !gtk_widget_get_visible(widget));
}

static void toggle_panel(viewer *v) {
    gtk_widget_grab_focus(v->picture);
    toggle(v->panel);
    v->full_screen_hid_panel = false;
}

static void toggle_overlays(viewer *v) {
    toggle(v->toolbar);
    toggle(v->status);
}

static void toggle_full_screen(viewer *v) {
    if (gtk_window_is_fullscreen(v->window))
        gtk_window_unfullscreen(v->window);
    else
        gtk_window_fullscreen(v->window);
}

static void show_page(viewer *v, panel_page page, GtkWidget *focus) {
    gtk_widget_set_visible(v->panel, TRUE);
    gtk_notebook_set_current_page(GTK_NOTEBOOK(v->panel), (int)page);
    gtk_widget_grab_focus(focus);
}

static void type_place(viewer *v) {
    show_page(v, PAGE_PLACE, v->first_coordinate);
    g_signal_emit_by_name(v->first_coordinate, "select-all", TRUE);
}

static void type_formula(viewer *v) {
    show_page(v, PAGE_FORMULA, v->formula_entry);
}

static void add_bookmark(viewer *v) {
    explorer_add_bookmark(v->explorer, "");
}

/* It goes to standard output too, since a clipboard may not outlive its program. */
static void copy(viewer *v) {
    g_autofree char *command = view_command(v->explorer->view, NULL);
#ifdef G_OS_WIN32
    g_strdelimit(command, "'", '"'); /* cmd.exe knows only these quotes. */
#endif
    gdk_clipboard_set_text(gtk_widget_get_clipboard(v->picture), command);
    explorer_say(v->explorer, "copied the command that renders this view", false);
    puts(command);
    fflush(stdout);
}

static void on_clipboard(GObject *clipboard, GAsyncResult *result, void *user) {
    explorer *x = user;
    g_autofree char *text = gdk_clipboard_read_text_finish(GDK_CLIPBOARD(clipboard), result, NULL);
    if (x->is_closing)
        return;
    if (text)
        explorer_paste(x, text);
    else
        explorer_say(x, "the clipboard holds no text", true);
}

static void paste(viewer *v) {
    gdk_clipboard_read_text_async(gtk_widget_get_clipboard(v->picture), NULL, on_clipboard,
                                  v->explorer);
}

static void quit(viewer *v) {
    if (explorer_has_task(v->explorer, TASK_EXPORT))
        show_quit_dialog(v);
    else
        g_main_loop_quit(v->loop);
}

/* Backs out of one thing at a time. */
static void escape(viewer *v) {
    explorer *x = v->explorer;
    const int64_t time = g_get_monotonic_time();
    if (gtk_window_get_focus(v->window) != v->picture) {
        gtk_widget_grab_focus(v->picture);
    } else if (v->entries_dialog || v->export_dialog) {
        gtk_window_close(v->entries_dialog ? v->entries_dialog : v->export_dialog);
    } else if (explorer_has_task(x, TASK_SEARCH)) {
        explorer_cancel_tasks(x, TASK_SEARCH);
    } else if (x->is_error) {
        explorer_say(x, NULL, false);
    } else if (gtk_window_is_fullscreen(v->window)) {
        gtk_window_unfullscreen(v->window);
    } else if (time - v->last_escape < SECOND_ESCAPE_US) {
        quit(v);
    } else {
        v->last_escape = time;
        explorer_say(x, "press Esc again to quit; your place will be kept", false);
    }
}

static const struct {
    const char *name;
    void (*run)(viewer *v);
} commands[] = {
    {"panel", toggle_panel},
    {"overlays", toggle_overlays},
    {"full-screen", toggle_full_screen},
    {"type-place", type_place},
    {"type-formula", type_formula},
    {"bookmark", add_bookmark},
    {"copy", copy},
    {"paste", paste},
    {"open", show_open_dialog},
    {"export", show_export_dialog},
    {"help", show_help},
    {"escape", escape},
    {"quit", quit},
};

/* The first that matches counts. Letters are in lower case. */
static const struct {
    guint key;
    GdkModifierType modifier;
    const char *action;
    bool needs_picture; /* in focus, as other widgets have their own use for the key */
} keys[] = {
    {GDK_KEY_z, GDK_CONTROL_MASK | GDK_SHIFT_MASK, "redo", false},
    {GDK_KEY_z, GDK_CONTROL_MASK, "undo", false},
    {GDK_KEY_y, GDK_CONTROL_MASK, "redo", false},
    {GDK_KEY_o, GDK_CONTROL_MASK, "open", false},
    {GDK_KEY_e, GDK_CONTROL_MASK, "export", false},
    {GDK_KEY_d, GDK_CONTROL_MASK, "bookmark", false},
    {GDK_KEY_v, GDK_CONTROL_MASK, "paste", false},
    {GDK_KEY_l, GDK_CONTROL_MASK, "type-place", false},
    {GDK_KEY_f, GDK_CONTROL_MASK, "type-formula", false},
    {GDK_KEY_c, GDK_CONTROL_MASK, "copy", false},
    {GDK_KEY_s, GDK_CONTROL_MASK, "save", false},
    {GDK_KEY_q, GDK_CONTROL_MASK, "quit", false},
    {GDK_KEY_Left, GDK_ALT_MASK, "back", false},
    {GDK_KEY_Right, GDK_ALT_MASK, "forward", false},
    {GDK_KEY_r, GDK_SHIFT_MASK, "rotate-back", false},
    {GDK_KEY_i, GDK_SHIFT_MASK, "halve-limit", false},
    {GDK_KEY_m, GDK_SHIFT_MASK, "morph", false},
    {GDK_KEY_p, GDK_SHIFT_MASK, "random-palette", false},
    {GDK_KEY_Left, 0, "left", true},
    {GDK_KEY_Right, 0, "right", true},
    {GDK_KEY_Up, 0, "up", true},
    {GDK_KEY_Down, 0, "down", true},
    {GDK_KEY_Tab, 0, "overlays", true},
    {GDK_KEY_BackSpace, 0, "back", true},
    {GDK_KEY_Home, 0, "home", true},
    {GDK_KEY_Page_Up, 0, "zoom-in", true},
    {GDK_KEY_Page_Down, 0, "zoom-out", true},
    {GDK_KEY_plus, 0, "zoom-in", false},
    {GDK_KEY_equal, 0, "zoom-in", false},
    {GDK_KEY_KP_Add, 0, "zoom-in", false},
    {GDK_KEY_minus, 0, "zoom-out", false},
    {GDK_KEY_KP_Subtract, 0, "zoom-out", false},
    {GDK_KEY_r, 0, "rotate", false},
    {GDK_KEY_b, 0, "back", false},
    {GDK_KEY_f, 0, "forward", false},
    {GDK_KEY_p, 0, "next-palette", false},
    {GDK_KEY_o, 0, "next-coloring", false},
    {GDK_KEY_d, 0, "distance", false},
    {GDK_KEY_l, 0, "lock", false},
    {GDK_KEY_i, 0, "double-limit", false},
    {GDK_KEY_a, 0, "auto-limit", false},
    {GDK_KEY_j, 0, "julia", false},
    {GDK_KEY_m, 0, "minibrot", false},
    {GDK_KEY_u, 0, "unskew", false},
    {GDK_KEY_s, 0, "save", false},
    {GDK_KEY_c, 0, "copy", false},
    {GDK_KEY_h, 0, "help", false},
    {GDK_KEY_F1, 0, "help", false},
    {GDK_KEY_F9, 0, "panel", false},
    {GDK_KEY_F11, 0, "full-screen", false},
    {GDK_KEY_Escape, 0, "escape", false},
    {GDK_KEY_q, 0, "quit", false},
};

/* It sees only the keys that the widget in focus has left. */
static gboolean on_key(viewer *v, guint key, G_GNUC_UNUSED guint code, GdkModifierType held) {
    const bool is_on_picture = gtk_window_get_focus(v->window) == v->picture;
    const bool is_letter = g_unichar_isalpha(gdk_keyval_to_unicode(key));
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        const GdkModifierType compared = keys[i].modifier | (is_letter ? GDK_CONTROL_MASK : 0);
        if (keys[i].key != gdk_keyval_to_lower(key) || (held & compared) != keys[i].modifier)
            continue;
        if (keys[i].needs_picture && !is_on_picture)
            return FALSE;
        g_action_group_activate_action(G_ACTION_GROUP(v->actions), keys[i].action, NULL);
        return TRUE;
    }
    return FALSE;
}

static void on_action(GAction *action, G_GNUC_UNUSED GVariant *parameter, viewer *v) {
    const char *name = g_action_get_name(action);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        if (g_str_equal(commands[i].name, name))
            commands[i].run(v);
    explorer_act(v->explorer, name);
}

static void add_action(viewer *v, const char *name) {
    g_autoptr(GSimpleAction) action = g_simple_action_new(name, NULL);
    g_signal_connect(action, "activate", G_CALLBACK(on_action), v);
    g_action_map_add_action(G_ACTION_MAP(v->actions), G_ACTION(action));
}

static void enable(const viewer *v, const char *name, bool is_enabled) {
    GAction *action = g_action_map_lookup_action(G_ACTION_MAP(v->actions), name);
    g_simple_action_set_enabled(G_SIMPLE_ACTION(action), is_enabled);
}

static void enable_travel(void *user) {
    const viewer *v = user;
    const history *h = &v->explorer->history;
    enable(v, "back", history_next_place(h, -1) != h->at);
    enable(v, "forward", history_next_place(h, 1) != h->at);
    enable(v, "undo", history_next_change(h, -1) != h->at);
    enable(v, "redo", history_next_change(h, 1) != h->at);
}

void add_commands(viewer *v) {
    g_autoptr(GSimpleActionGroup) actions = g_simple_action_group_new();
    v->actions = actions;
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        add_action(v, commands[i].name);
    for (const explorer_action *action = explorer_actions; action->name; action++)
        add_action(v, action->name);
    gtk_widget_insert_action_group(GTK_WIDGET(v->window), "view", G_ACTION_GROUP(actions));
    explorer_listen(v->explorer, CHANGED_VIEW, enable_travel, v);

    GtkEventController *keyboard = gtk_event_controller_key_new();
    g_signal_connect_swapped(keyboard, "key-pressed", G_CALLBACK(on_key), v);
    gtk_widget_add_controller(GTK_WIDGET(v->window), keyboard);
}
