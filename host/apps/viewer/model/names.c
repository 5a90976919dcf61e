#include "names.h"

#include <stdint.h>
#include <string.h>

#ifdef G_OS_WIN32
#define UNFIT_FOR_NAMES "/\\:*?\"<>|"
#else
#define UNFIT_FOR_NAMES "/"
#endif

char *own_folder(const char *kind) {
    return g_build_filename(g_get_user_data_dir(), "escapade", kind, NULL);
}

static gint compare_paths(const void *a, const void *b) {
    return g_utf8_collate(*(const char *const *)a, *(const char *const *)b);
}

GPtrArray *list_own_files(const char *folder) {
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    for (const char *name; entries && (name = g_dir_read_name(entries));)
        if (name[0] != '.' && strchr(name, '.') && !g_str_has_suffix(name, ".png"))
            g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
    g_ptr_array_sort(paths, compare_paths);
    return paths;
}

char *free_path(const char *folder, const char *name, const char *extension) {
    g_autoptr(GDateTime) time = g_date_time_new_now_local();
    g_autofree char *date = g_date_time_format(time, "%Y-%m-%d %H.%M.%S");
    g_autofree char *fit = g_strstrip(g_strdelimit(g_strdup(name), UNFIT_FOR_NAMES, '-'));
    const char *visible = fit + strspn(fit, "."), *stem = *visible ? visible : date;
    g_mkdir_with_parents(folder, 0700); /* If this fails, so will the write, which says why. */
    char *path = g_strconcat(folder, "/", stem, extension, NULL);
    for (uint32_t number = 2; g_file_test(path, G_FILE_TEST_EXISTS); number++) {
        g_free(path);
        path = g_strdup_printf("%s/%s %u%s", folder, stem, number, extension);
    }
    return path;
}

char *without_extension(const char *path) {
    const char *dot = strrchr(path, '.');
    return g_strndup(path, dot ? (size_t)(dot - path) : strlen(path));
}

char *name_in_path(const char *path) {
    g_autofree char *name = g_filename_display_basename(path);
    return without_extension(name);
}
