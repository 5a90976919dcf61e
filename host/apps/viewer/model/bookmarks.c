#include "bookmarks.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>

const starting_place starting_places[] = {
    {"The whole set", "--re -0.75"},
    {"Seahorse valley", "--re -0.743643887037151 --im 0.13182590420533 --radius 2e-4"},
    {"Elephant valley", "--re 0.2925 --im 0.0149 --radius 0.0022 --palette ember"},
    {"A deep spiral",
     "--re -0.7436438870371587 --im 0.1318259042053119 --radius 1e-11 --palette orchid"},
    {"A minibrot at 1e-23",
     "--re 3.1920663282199379704631535673536e-11 "
     "--im 1.0000000000165736626019828846043 --radius 2e-23 --palette glacier"},
    {"A Julia set", "--julia -0.8,0.156 --radius 0.95 --palette magma"},
    {"The Burning Ship",
     "--formula burning-ship --re -1.757 --im -0.032 --radius 0.05 --flip --palette ember"},
    {"A hybrid", "--formula 'z^2+c; absim(z)^2+c' --palette moss"},
    {0},
};

GPtrArray *list_bookmarks(void) {
    g_autofree char *folder = own_folder("bookmarks");
    return list_own_files(folder);
}

char *bookmark_thumbnail(const char *path) {
    g_autofree char *stem = without_extension(path);
    return g_strconcat(stem, ".png", NULL);
}

static esc_status write_bookmark(esc_context *context, task *t) {
    esc_options *view = t->spec.view;
    const frame *f = t->spec.frame;
    const esc_status status = esc_info(context, view);
    if (status != ESC_OK || !f)
        return status;
    const uint32_t height = MIN(THUMBNAIL_HEIGHT, f->height),
                   width = MAX(f->width * height / f->height, 1);
    g_autofree uint8_t *rgb = frame_to_rgb(f, width, height);
    g_autofree char *thumbnail = bookmark_thumbnail(esc_get(view, "output"));
    esc_set(context, view, "output", thumbnail);
    view_set_size(context, view, width, height);
    return esc_write_picture(context, view, rgb);
}

static void announce_bookmark(task *t) {
    g_free(t->message);
    t->message = g_strdup("added a bookmark");
    explorer_notify(t->owner, CHANGED_BOOKMARKS);
}

void explorer_add_bookmark(explorer *x, const char *name) {
    g_autofree char *folder = own_folder("bookmarks");
    g_autofree char *path = free_path(folder, name, ".json");
    task_spec spec = {TASK_SAVE, "Adding a bookmark", write_bookmark, announce_bookmark,
                      .view = view_copy(x->view)};
    spec.frame = x->shown ? frame_acquire(x->shown) : NULL;
    esc_set(x->context, spec.view, "output", path);
    explorer_start_task(x, &spec);
}

/* Returns its new path, or NULL. */
static char *move_bookmark(explorer *x, const char *path, const char *kind, const char *name) {
    g_autofree char *folder = own_folder(kind);
    g_autofree char *moved = free_path(folder, name, strrchr(path, '.'));
    if (g_rename(path, moved) != 0) {
        explorer_say(x, g_strerror(errno), true);
        return NULL;
    }
    g_autofree char *thumbnail = bookmark_thumbnail(path);
    g_autofree char *moved_thumbnail = bookmark_thumbnail(moved);
    g_rename(thumbnail, moved_thumbnail);
    explorer_notify(x, CHANGED_BOOKMARKS);
    return g_steal_pointer(&moved);
}

void explorer_rename_bookmark(explorer *x, const char *path, const char *name) {
    g_autofree char *old = name_in_path(path);
    if (*name && !g_str_equal(name, old))
        g_free(move_bookmark(x, path, "bookmarks", name));
}

void explorer_remove_bookmark(explorer *x, const char *path) {
    g_autofree char *name = name_in_path(path);
    g_autofree char *aside = move_bookmark(x, path, "bookmarks/removed", name);
    g_autofree char *said = aside ? g_strdup_printf("moved the bookmark to %s", aside) : NULL;
    if (said)
        explorer_say(x, said, false);
}
