#include "viewer.h"

/* One with no label ends a section. */
typedef struct {
    const char *label, *action, *key;
} menu_item;

static GMenuModel *make_menu(const menu_item *items, size_t count) {
    GMenu *menu = g_menu_new();
    for (size_t i = 0; i < count; i++) {
        g_autoptr(GMenu) section = g_menu_new();
        for (; i < count && items[i].label; i++) {
            g_autoptr(GMenuItem) item = g_menu_item_new(items[i].label, items[i].action);
            if (items[i].key)
                g_menu_item_set_attribute(item, "accel", "s", items[i].key);
            g_menu_append_item(section, item);
        }
        g_menu_append_section(menu, NULL, G_MENU_MODEL(section));
    }
    return G_MENU_MODEL(menu);
}

GMenuModel *make_main_menu(void) {
    static const menu_item items[] = {
        {"Open a location or palette…", "view.open", "<Control>o"},
        {"Export a picture or video…", "view.export", "<Control>e"},
        {"Save what the screen shows", "view.save", "s"},
        {"Add a bookmark", "view.bookmark", "<Control>d"},
        {0},
        {"Undo", "view.undo", "<Control>z"},
        {"Redo", "view.redo", "<Control><Shift>z"},
        {"Lock or unlock the colours", "view.lock", "l"},
        {0},
        {"Copy the view", "view.copy", "c"},
        {"Paste a view", "view.paste", "<Control>v"},
        {0},
        {"Mouse and keys", "view.help", "F1"},
        {"Quit", "view.quit", "q"},
    };
    return make_menu(items, G_N_ELEMENTS(items));
}

GMenuModel *make_context_menu(void) {
    static const menu_item items[] = {
        {"Zoom in here", "view.zoom-here", NULL},
        {"Centre here", "view.centre", NULL},
        {"Zoom out", "view.zoom-out", "minus"},
        {"Rotate", "view.rotate", "r"},
        {0},
        {"Julia set of this point, or back", "view.julia", "j"},
        {"Go to the nearest minibrot", "view.minibrot", "m"},
        {"Go half of the way there", "view.morph", "<Shift>m"},
        {0},
        {"Add a bookmark", "view.bookmark", "<Control>d"},
        {"Show or hide the toolbar", "view.overlays", "Tab"},
    };
    return make_menu(items, G_N_ELEMENTS(items));
}
