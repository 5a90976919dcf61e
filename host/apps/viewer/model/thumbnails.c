#include "thumbnails.h"

static esc_status draw_view(esc_context *context, esc_options *view, uint32_t shrinkage, task *t) {
    const uint32_t width = THUMBNAIL_WIDTH / shrinkage, height = THUMBNAIL_HEIGHT / shrinkage;
    g_autofree uint8_t *rgb = g_malloc_n((size_t)width * height, 3);
    const esc_plane plane = {"rgb", ESC_RGB8, rgb, 0, 0};
    view_set_size(context, view, width, height);
    esc_set(context, view, "device", "reference");
    esc_set(context, view, "aa", NULL);
    const esc_status status = esc_render_into(context, view, NULL, &plane, 1);
    if (status == ESC_OK)
        t->spec.frame = frame_from_rgb(rgb, width, height);
    return status;
}

static esc_status draw(esc_context *context, task *t) {
    return draw_view(context, t->spec.view, 1, t);
}

void explorer_draw_thumbnail(explorer *x, const char *command, void (*on_success)(task *t),
                             void *user) {
    esc_options *view = view_new();
    g_free(view_read_command(x->context, view, command));
    explorer_start_task(x, &(task_spec){TASK_QUIET, "", draw, on_success, user, view, NULL});
}

/* The task's view names the file as its palette, whichever kind it turns out to be. */
static esc_status draw_entry(esc_context *context, task *t) {
    const esc_options *named = t->spec.view;
    g_autoptr(esc_options) place = view_new();
    uint8_t colors[3 * THUMBNAIL_WIDTH];
    esc_set(context, place, "entry", esc_get(named, "palette-entry"));
    if (view_load(context, place, esc_get(named, "palette")) == ESC_OK)
        draw_view(context, place, 2, t);
    else if (esc_sample_palette(context, named, colors, THUMBNAIL_WIDTH) == ESC_OK)
        t->spec.frame = frame_from_rgb(colors, THUMBNAIL_WIDTH, 1);
    return ESC_OK;
}

task *explorer_draw_entry(explorer *x, const char *path, const char *entry,
                          void (*on_success)(task *t), void *user) {
    esc_options *view = view_new();
    esc_set(x->context, view, "palette", path);
    esc_set(x->context, view, "palette-entry", entry);
    return explorer_start_task(
        x, &(task_spec){TASK_QUIET, "", draw_entry, on_success, user, view, NULL});
}
