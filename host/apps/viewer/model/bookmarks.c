#include "bookmarks.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>

#ifdef G_OS_WIN32
#define UNFIT_FOR_NAMES "/\\:*?\"<>|"
#else
#define UNFIT_FOR_NAMES "/"
#endif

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

char *bookmarks_folder(void) {
    return g_build_filename(g_get_user_data_dir(), "escapade", "bookmarks", NULL);
}

static gint compare_paths(const void *a, const void *b) {
    return g_utf8_collate(*(const char *const *)a, *(const char *const *)b);
}

GPtrArray *list_bookmarks(void) {
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *folder = bookmarks_folder();
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    for (const char *name; entries && (name = g_dir_read_name(entries));)
        if (name[0] != '.' && strchr(name, '.') && !g_str_has_suffix(name, ".png"))
            g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
    g_ptr_array_sort(paths, compare_paths);
    return paths;
}

static char *without_extension(const char *path) {
    const char *dot = strrchr(path, '.');
    return g_strndup(path, dot ? (size_t)(dot - path) : strlen(path));
}

char *bookmark_name(const char *path) {
    g_autofree char *name = g_filename_display_basename(path);
    return without_extension(name);
}

char *bookmark_thumbnail(const char *path) {
    g_autofree char *stem = without_extension(path);
    return g_strconcat(stem, ".png", NULL);
}

static char *free_path(const char *folder, const char *name, const char *extension) {
    char *path = g_strconcat(folder, "/", name, extension, NULL);
    for (uint32_t number = 2; g_file_test(path, G_FILE_TEST_EXISTS); number++) {
        g_free(path);
        path = g_strdup_printf("%s/%s %u%s", folder, name, number, extension);
    }
    return path;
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
    g_autoptr(GDateTime) time = g_date_time_new_now_local();
    g_autofree char *stem = g_strstrip(g_strdelimit(g_strdup(name), UNFIT_FOR_NAMES, '-'));
    g_autofree char *date = g_date_time_format(time, "%Y-%m-%d %H.%M.%S");
    const char *visible = stem + strspn(stem, ".");
    g_autofree char *folder = bookmarks_folder();
    g_autofree char *path = free_path(folder, *visible ? visible : date, ".json");
    g_mkdir_with_parents(folder, 0700); /* If this fails, so will the write, which says why. */
    task_spec spec = {TASK_SAVE, "Adding a bookmark", write_bookmark, announce_bookmark,
                      .view = view_copy(x->view)};
    spec.frame = x->shown ? frame_acquire(x->shown) : NULL;
    esc_set(x->context, spec.view, "output", path);
    explorer_start_task(x, &spec);
}

void explorer_remove_bookmark(explorer *x, const char *path) {
    g_autofree char *bookmarks = bookmarks_folder();
    g_autofree char *folder = g_build_filename(bookmarks, "removed", NULL);
    g_autofree char *name = bookmark_name(path);
    g_autofree char *aside = free_path(folder, name, strrchr(path, '.'));
    g_mkdir_with_parents(folder, 0700);
    if (g_rename(path, aside) != 0) {
        explorer_say(x, g_strerror(errno), true);
        return;
    }
    g_autofree char *thumbnail = bookmark_thumbnail(path);
    g_autofree char *thumbnail_aside = bookmark_thumbnail(aside);
    g_autofree char *said = g_strdup_printf("moved the bookmark to %s", aside);
    g_rename(thumbnail, thumbnail_aside);
    explorer_say(x, said, false);
    explorer_notify(x, CHANGED_BOOKMARKS);
}

static esc_status draw(esc_context *context, task *t) {
    g_autofree uint8_t *rgb = g_malloc_n((size_t)THUMBNAIL_WIDTH * THUMBNAIL_HEIGHT, 3);
    const esc_plane plane = {"rgb", ESC_RGB8, rgb, 0, 0};
    const esc_status status = esc_render_into(context, t->spec.view, NULL, &plane, 1);
    if (status == ESC_OK)
        t->spec.frame = frame_from_rgb(rgb, THUMBNAIL_WIDTH, THUMBNAIL_HEIGHT);
    return status;
}

void explorer_draw_thumbnail(explorer *x, const char *command, void (*on_success)(task *t),
                             void *user) {
    esc_options *view = view_new();
    g_free(view_read_command(x->context, view, command));
    view_set_size(x->context, view, THUMBNAIL_WIDTH, THUMBNAIL_HEIGHT);
    /* It is done long before a kernel for each formula could be built. */
    esc_set(x->context, view, "device", "reference");
    explorer_start_task(x, &(task_spec){TASK_QUIET, "", draw, on_success, user, view, NULL});
}
