#include "palettes.h"

#include "gradient.h"
#include "names.h"

#include <string.h>

GPtrArray *list_own_palettes(void) {
    g_autofree char *folder = own_folder("palettes");
    return list_own_files(folder);
}

/* A file cannot name a built-in palette, so it gets the stops that the editor shows. */
static char *palette_text(explorer *x) {
    const char *palette = esc_get(x->view, "palette");
    gradient stops;
    if (strchr(palette, ',') || gradient_fit(x->context, x->view, &stops) != ESC_OK)
        return g_strdup(palette);
    return gradient_text(&stops);
}

void explorer_save_palette(explorer *x, const char *name) {
    g_autofree char *folder = own_folder("palettes");
    g_autofree char *path = free_path(folder, name, ".palette");
    g_autofree char *colors = palette_text(x);
    g_autofree char *line = g_strconcat(colors, "\n", NULL);
    g_autofree char *said = g_strdup_printf("saved the palette as %s", path);
    g_autoptr(GError) error = NULL;
    g_file_set_contents(path, line, -1, &error);
    explorer_say(x, error ? error->message : said, error != NULL);
    explorer_notify(x, CHANGED_PALETTES);
}
