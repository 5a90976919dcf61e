#include "files.h"

#include <glib/gstdio.h>
#include <string.h>

static bool is_palette_name(const char *path) {
    static const char *const extensions[] = {".kfp", ".map", ".ggr",     ".gpl",
                                             ".ugr", ".cpt", ".palette", NULL};
    const char *dot = strrchr(path, '.');
    g_autofree char *extension = g_ascii_strdown(dot ? dot : "", -1);
    return g_strv_contains(extensions, extension);
}

static void take_entry_name(void *names, esc_log_level level, const char *text) {
    if (level == ESC_LOG_RESULT)
        g_strv_builder_add(names, text);
}

char **list_file_entries(const char *path) {
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    esc_context *context = esc_context_create();
    /* A pipe could not be read again. */
    if (context && g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        esc_on_log(context, take_entry_name, builder);
        esc_list_entries(context, path);
    }
    esc_context_destroy(&context);
    g_auto(GStrv) names = g_strv_builder_end(builder);
    return *names ? g_steal_pointer(&names) : NULL;
}

/* These two return NULL, or why they cannot. */
static const char *load_location(explorer *x, const char *path, const char *entry) {
    g_autoptr(esc_options) view = view_new();
    view_copy_option(x->context, view, x->view, "size");
    view_copy_option(x->context, view, x->view, "device");
    view_copy_option(x->context, view, x->view, "strategy");
    esc_set(x->context, view, "entry", entry);
    if (view_load(x->context, view, path) != ESC_OK)
        return esc_error(x->context);
    return explorer_try_view(x, g_steal_pointer(&view), STEP_JUMP);
}

static const char *load_palette(explorer *x, const char *path, const char *entry) {
    g_autoptr(esc_options) view = view_new();
    esc_set(x->context, view, "palette-entry", entry);
    if (esc_load_palette(x->context, view, path) != ESC_OK)
        return esc_error(x->context);
    return explorer_try_option(x, "palette", esc_get(view, "palette"));
}

bool explorer_open_entry(explorer *x, const char *path, const char *entry) {
    g_autofree char *mistake = NULL;
    if (!is_palette_name(path)) {
        mistake = g_strdup(load_location(x, path, entry));
        if (!mistake)
            return true;
    }
    const char *palette_mistake = load_palette(x, path, entry);
    if (palette_mistake)
        explorer_say(x, mistake ? mistake : palette_mistake, true);
    return !palette_mistake;
}

bool explorer_open_file(explorer *x, const char *path) {
    char **entries = list_file_entries(path);
    if (!entries)
        return explorer_open_entry(x, path, NULL);
    g_free(x->offered_path);
    g_strfreev(x->offered_entries);
    x->offered_path = g_strdup(path);
    x->offered_entries = entries;
    explorer_notify(x, CHANGED_OFFER);
    return true;
}

bool explorer_paste(explorer *x, const char *text) {
    g_autofree char *trimmed = g_strstrip(g_strdup(text));
    if (g_str_has_prefix(trimmed, "--") || g_str_has_prefix(trimmed, "escapade "))
        return explorer_go_to_command(x, trimmed, STEP_JUMP);
    /* The library reads locations only from files. */
    g_autoptr(GError) error = NULL;
    g_autofree char *path = NULL;
    const int descriptor = g_file_open_tmp("escapade-XXXXXX", &path, &error);
    if (descriptor < 0) {
        explorer_say(x, error->message, true);
        return false;
    }
    g_close(descriptor, NULL);
    g_file_set_contents_full(path, trimmed, -1, G_FILE_SET_CONTENTS_NONE, 0600, &error);
    const char *mistake = error ? error->message : load_location(x, path, NULL);
    if (mistake) {
        g_autoptr(GString) said = g_string_new(mistake);
        g_string_replace(said, path, "the clipboard", 0);
        explorer_say(x, said->str, true);
    }
    g_remove(path);
    return !mistake;
}

static esc_status render(esc_context *context, task *t) {
    return esc_render(context, t->spec.view);
}

static esc_status make_video(esc_context *context, task *t) {
    return esc_zoom(context, t->spec.view);
}

static esc_status write_frame(esc_context *context, task *t) {
    const frame *f = t->spec.frame;
    g_autofree uint8_t *rgb = frame_to_rgb(f, f->width, f->height);
    return esc_write_picture(context, t->spec.view, rgb);
}

void explorer_quick_save(explorer *x) {
    char name[32];
    do
        g_snprintf(name, sizeof name, "escapade-%04u.png", ++x->last_save);
    while (g_file_test(name, G_FILE_TEST_EXISTS));
    task_spec spec = {TASK_SAVE, "Saving", render, .view = view_copy(x->view)};
    add_final_samples(x->context, spec.view);
    esc_set(x->context, spec.view, "output", name);
    if (explorer_is_finished(x)) {
        spec.work = write_frame;
        spec.frame = frame_acquire(x->shown);
    }
    explorer_start_task(x, &spec);
}

double explorer_export_share(const explorer *x, double shape) {
    return MIN((double)x->width / x->height / shape, 1);
}

static void match_screen(explorer *x, esc_options *view) {
    const frame *f = explorer_present_frame(x);
    uint32_t width = 0, height = 0;
    esc_get_size(view, &width, &height);
    const double share = explorer_export_share(x, (double)width / height);
    if (share < 1)
        esc_navigate(
            x->context, view,
            &(esc_move){width / 2.0, height / 2.0, width / 2.0, height / 2.0, 1 / share, 0});
    const char *lit_as = esc_is_set(x->view, "slope-radius") ? "slope-radius" : "radius";
    esc_set(x->context, view, "slope-radius", esc_get(x->view, lit_as));
    esc_set(x->context, view, "lock-colors", "true");
    if (!f)
        return;
    g_autofree char *limit = g_strdup_printf("%" G_GUINT64_FORMAT, f->max_iter);
    esc_set(x->context, view, "color-mapping", f->mapping);
    esc_set(x->context, view, "max-iter", limit);
}

void explorer_export(explorer *x, esc_options *view, bool is_video) {
    match_screen(x, view);
    const char *title = is_video ? "Exporting a video" : "Exporting a picture";
    explorer_start_task(
        x, &(task_spec){TASK_EXPORT, title, is_video ? make_video : render, .view = view});
}
