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
    const char *mistake = explorer_try_view(x, g_steal_pointer(&view), STEP_JUMP);
    x->has_edited_look &= mistake != NULL;
    return mistake;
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
        return explorer_go_to_command(x, trimmed);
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

static void frame_export(explorer *x, esc_options *view) {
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
}

static void take_fit(esc_context *context, esc_options *view, const char *mapping, uint64_t limit) {
    g_autofree char *digits = g_strdup_printf("%" G_GUINT64_FORMAT, limit);
    esc_set(context, view, "color-mapping", mapping);
    esc_set(context, view, "max-iter", digits);
}

/* A coarse frame has only a provisional fit, so the screen's picture is drawn again for its own. */
static esc_status fit_as_screen(esc_context *context, esc_options *view, esc_options *screen) {
    uint32_t width = 0, height = 0;
    esc_get_size(screen, &width, &height);
    view_unset(context, screen, (const char *const[]){"aa", "jitter", NULL});
    uint8_t *rgb = g_malloc_n((size_t)width * height, 3);
    esc_canvas *canvas = esc_canvas_create();
    if (!canvas)
        g_error("out of memory");
    esc_status status = esc_canvas_aim(context, canvas, screen);
    if (status == ESC_OK)
        status = esc_canvas_compute(context, canvas, 1);
    if (status == ESC_OK)
        status = esc_canvas_paint(context, canvas, screen, rgb);
    if (status == ESC_OK)
        take_fit(context, view, esc_canvas_mapping(canvas), esc_canvas_limit(canvas));
    esc_canvas_destroy(&canvas);
    g_free(rgb);
    return status;
}

typedef struct {
    esc_status (*write)(esc_context *context, const esc_options *view);
    esc_options *unfinished_screen; /* or NULL */
} export_plan;

static esc_status run_export(esc_context *context, task *t) {
    g_autofree export_plan *plan = t->spec.user;
    g_autoptr(esc_options) screen = plan->unfinished_screen;
    g_autoptr(esc_options) view = view_copy(t->spec.view); /* The main loop reads the task's. */
    const esc_status status = screen ? fit_as_screen(context, view, screen) : ESC_OK;
    return status == ESC_OK ? plan->write(context, view) : status;
}

void explorer_export(explorer *x, esc_options *view, bool is_video) {
    const frame *f = explorer_present_frame(x);
    export_plan *plan = g_new0(export_plan, 1);
    plan->write = is_video ? esc_zoom : esc_render;
    frame_export(x, view);
    if (f && f->pass >= PASS_FULL)
        take_fit(x->context, view, f->mapping, f->max_iter);
    else
        plan->unfinished_screen = view_copy(x->view);
    const char *title = is_video ? "Exporting a video" : "Exporting a picture";
    explorer_start_task(x, &(task_spec){TASK_EXPORT, title, run_export, NULL, plan, view, NULL});
}

static esc_status animate(esc_context *context, task *t) {
    g_auto(GStrv) paths = t->spec.user;
    return esc_animate(context, t->spec.view, (const char *const *)paths, g_strv_length(paths));
}

void explorer_export_animation(explorer *x, esc_options *settings, char **bookmarks) {
    view_copy_option(x->context, settings, x->view, "device");
    view_copy_option(x->context, settings, x->view, "strategy");
    explorer_start_task(x, &(task_spec){TASK_EXPORT, "Exporting an animation", animate, NULL,
                                        bookmarks, settings, NULL});
}

bool explorer_is_writing(const explorer *x, const char *path) {
    g_autofree char *wanted = g_canonicalize_filename(path, NULL);
    for (uint32_t i = 0; i < x->tasks->len; i++) {
        const task_spec *spec = &((const task *)x->tasks->pdata[i])->spec;
        if (spec->kind != TASK_EXPORT)
            continue;
        g_autofree char *written = g_canonicalize_filename(esc_get(spec->view, "output"), NULL);
        if (g_str_equal(written, wanted))
            return true;
    }
    return false;
}
