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

/* Returns NULL, or why it cannot. */
static const char *load_location(explorer *x, const char *path) {
    g_autoptr(esc_options) view = view_new();
    view_copy_option(x->context, view, x->view, "size");
    view_copy_option(x->context, view, x->view, "device");
    view_copy_option(x->context, view, x->view, "strategy");
    if (view_load(x->context, view, path) != ESC_OK)
        return esc_error(x->context);
    return explorer_try_view(x, g_steal_pointer(&view), STEP_JUMP);
}

bool explorer_open_file(explorer *x, const char *path) {
    g_autofree char *mistake = NULL;
    if (!is_palette_name(path)) {
        mistake = g_strdup(load_location(x, path));
        if (!mistake)
            return true;
    }
    const char *palette_mistake = explorer_try_option(x, "palette", path);
    if (palette_mistake)
        explorer_say(x, mistake ? mistake : palette_mistake, true);
    return !palette_mistake;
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
    const char *mistake = error ? error->message : load_location(x, path);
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

void explorer_export(explorer *x, esc_options *view, bool is_video) {
    const char *title = is_video ? "Exporting a video" : "Exporting a picture";
    explorer_start_task(
        x, &(task_spec){TASK_EXPORT, title, is_video ? make_video : render, .view = view});
}
