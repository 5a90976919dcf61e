/* The window's layout: the picture, with a toolbar over it and the panel beside it. */
#include "files.h"
#include "widgets.h"

static const char style[] =
    ".page { padding: 12px; }"
    ".section { font-weight: bold; margin-top: 6px; }"
    ".mistake { color: #ff8a80; }"
    ".floating { background: rgba(24, 24, 28, 0.85); color: white; border-radius: 8px;"
    "            padding: 5px 10px; }"
    ".floating.tools { padding: 2px; margin: 8px; }"
    ".floating.error { background: #a51d2d; }"
    ".statuses { margin: 8px; }"
    ".floating button { min-width: 24px; min-height: 24px; padding: 3px; }"
    ".digits { font-family: monospace; font-size: 90%; }"
    ".tile { padding: 3px; }"
    ".tile:not(.flat):not(.osd) { border-color: #78aeed; }"
    ".tile label { font-size: 85%; }"
    ".blank { background: rgba(255, 255, 255, 0.06); }"
    "notebook > header.top > tabs > tab label { font-size: 88%; }"
    "scale value { min-width: 44px; }"
    "notebook > header.top > tabs > tab { padding: 3px 1px; margin: 0; min-width: 0; }";

static void add_style(void) {
    g_autoptr(GtkCssProvider) provider = gtk_css_provider_new();
    gtk_css_provider_load_from_data(provider, style, -1);
    gtk_style_context_add_provider_for_display(gdk_display_get_default(),
                                               GTK_STYLE_PROVIDER(provider),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
    g_object_set(gtk_settings_get_default(), "gtk-application-prefer-dark-theme", TRUE, NULL);
}

static GtkWidget *make_toolbar(void) {
    static const struct {
        const char *icon, *action, *tip;
    } tools[] = {
        {"go-home-symbolic", "view.home", "Show the whole set (Home)"},
        {"go-previous-symbolic", "view.back", "Back (B)"},
        {"go-next-symbolic", "view.forward", "Forward (F)"},
        {"zoom-in-symbolic", "view.zoom-in", "Zoom in (+)"},
        {"zoom-out-symbolic", "view.zoom-out", "Zoom out (−)"},
        {"camera-photo-symbolic", "view.save", "Save what the screen shows (S)"},
        {"view-fullscreen-symbolic", "view.full-screen", "Full screen (F11)"},
        {"sidebar-show-right-symbolic", "view.panel", "Show or hide the panel (F9)"},
    };
    GtkWidget *bar = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
    gtk_widget_set_css_classes(bar, (const char *[]){"floating", "tools", NULL});
    gtk_widget_set_halign(bar, GTK_ALIGN_START);
    gtk_widget_set_valign(bar, GTK_ALIGN_START);
    GtkWidget *menu = append(bar, gtk_menu_button_new());
    g_autoptr(GMenuModel) model = make_main_menu();
    gtk_menu_button_set_menu_model(GTK_MENU_BUTTON(menu), model);
    gtk_menu_button_set_icon_name(GTK_MENU_BUTTON(menu), "open-menu-symbolic");
    gtk_menu_button_set_has_frame(GTK_MENU_BUTTON(menu), FALSE);
    gtk_widget_set_tooltip_text(menu, "Menu");
    for (size_t i = 0; i < G_N_ELEMENTS(tools); i++) {
        GtkWidget *button = append(bar, gtk_button_new_from_icon_name(tools[i].icon));
        gtk_button_set_has_frame(GTK_BUTTON(button), FALSE);
        gtk_widget_set_focus_on_click(button, FALSE);
        gtk_widget_set_tooltip_text(button, tools[i].tip);
        gtk_actionable_set_action_name(GTK_ACTIONABLE(button), tools[i].action);
    }
    return bar;
}

/* GTK gives the keys to the first field of a page whose tab is clicked. This comes after that. */
static void on_click_in_panel(G_GNUC_UNUSED GtkGesture *click, G_GNUC_UNUSED int presses, double x,
                              double y, viewer *v) {
    GtkWidget *clicked = gtk_widget_pick(v->panel, x, y, GTK_PICK_DEFAULT);
    GtkWidget *focus = gtk_window_get_focus(v->window);
    if (!clicked || gtk_widget_get_ancestor(clicked, GTK_TYPE_SCROLLED_WINDOW))
        return;
    if (GTK_IS_EDITABLE(focus))
        gtk_editable_select_region(GTK_EDITABLE(focus), 0, 0);
    gtk_widget_grab_focus(v->picture);
}

static GtkWidget *make_panel(viewer *v) {
    static const struct {
        const char *title;
        GtkWidget *(*make)(viewer *v);
    } pages[] = {
        [PAGE_PLACE] = {"Place", make_place_page},
        [PAGE_FORMULA] = {"Formula", make_formula_page},
        [PAGE_COLOR] = {"Colour", make_color_page},
        [PAGE_LIGHT] = {"Light", make_light_page},
        [PAGE_ENGINE] = {"Engine", make_engine_page},
        [PAGE_BOOKMARKS] = {"Bookmarks", make_bookmarks_page},
    };
    GtkWidget *panel = gtk_notebook_new();
    gtk_notebook_set_show_border(GTK_NOTEBOOK(panel), FALSE);
    gtk_widget_set_size_request(panel, PANEL_WIDTH, -1);
    gtk_widget_set_hexpand(panel, FALSE);
    GtkGesture *click = gtk_gesture_click_new();
    g_signal_connect(click, "released", G_CALLBACK(on_click_in_panel), v);
    gtk_widget_add_controller(panel, GTK_EVENT_CONTROLLER(click));
    for (size_t i = 0; i < G_N_ELEMENTS(pages); i++) {
        GtkWidget *scroller = gtk_scrolled_window_new();
        /* Its content then has no say in the panel's width. */
        gtk_scrolled_window_set_policy(GTK_SCROLLED_WINDOW(scroller), GTK_POLICY_EXTERNAL,
                                       GTK_POLICY_AUTOMATIC);
        gtk_scrolled_window_set_child(GTK_SCROLLED_WINDOW(scroller), pages[i].make(v));
        gtk_notebook_append_page(GTK_NOTEBOOK(panel), scroller, gtk_label_new(pages[i].title));
        g_object_set(gtk_notebook_get_page(GTK_NOTEBOOK(panel), scroller), "tab-expand", TRUE,
                     NULL);
    }
    return panel;
}

static gboolean on_drop(G_GNUC_UNUSED GtkDropTarget *target, const GValue *value,
                        G_GNUC_UNUSED double x, G_GNUC_UNUSED double y, viewer *v) {
    g_autofree char *path = g_file_get_path(g_value_get_object(value));
    if (!path)
        explorer_say(v->explorer, "only a file on this computer can be opened", true);
    return path && explorer_open_file(v->explorer, path);
}

static void on_full_screen(viewer *v) {
    const bool is_full = gtk_window_is_fullscreen(v->window);
    if (is_full)
        v->full_screen_hid_panel = gtk_widget_get_visible(v->panel);
    if (!v->full_screen_hid_panel)
        return;
    gtk_widget_grab_focus(v->picture);
    gtk_widget_set_visible(v->panel, !is_full);
}

static gboolean on_close_request(viewer *v) {
    g_action_group_activate_action(G_ACTION_GROUP(v->actions), "quit", NULL);
    return TRUE;
}

void open_window(viewer *v, int width, int height, bool shows_panel) {
    add_style();
    v->window = GTK_WINDOW(gtk_window_new());
    gtk_window_set_title(v->window, "escapade");
    gtk_window_set_default_icon_name("escapade");
    gtk_window_set_default_size(v->window, width + (shows_panel ? PANEL_WIDTH : 0), height);
    g_signal_connect_swapped(v->window, "close-request", G_CALLBACK(on_close_request), v);
    g_signal_connect_swapped(v->window, "notify::fullscreened", G_CALLBACK(on_full_screen), v);
    explorer_listen(v->explorer, CHANGED_OFFER, show_entries_dialog, v);
    add_commands(v);

    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
    GtkWidget *layers = append(row, gtk_overlay_new());
    v->picture = make_picture(v);
    g_object_set_data(G_OBJECT(v->window), "picture", v->picture);
    v->toolbar = make_toolbar();
    gtk_overlay_set_child(GTK_OVERLAY(layers), v->picture);
    gtk_overlay_add_overlay(GTK_OVERLAY(layers), v->toolbar);
    gtk_overlay_add_overlay(GTK_OVERLAY(layers), make_status(v));
    gtk_widget_set_overflow(layers, GTK_OVERFLOW_HIDDEN);
    v->panel = append(row, make_panel(v));
    gtk_widget_set_visible(v->panel, shows_panel);
    gtk_window_set_child(v->window, row);

    GtkDropTarget *drops = gtk_drop_target_new(G_TYPE_FILE, GDK_ACTION_COPY);
    g_signal_connect(drops, "drop", G_CALLBACK(on_drop), v);
    gtk_widget_add_controller(row, GTK_EVENT_CONTROLLER(drops));
    gtk_window_set_focus(v->window, v->picture);
    gtk_window_present(v->window);
    add_trace(v);
}
