/* The public functions that a viewer needs. */
#include "base/embedded.h"
#include "deep/minibrot.h"
#include "job/canvas.h"
#include "scene/navigation.h"

#include <stdlib.h>

const char *esc_palette_at(size_t index) {
    const embedded_file *file = embedded_palettes;
    for (; index && file->name; index--)
        file++;
    return file->stem;
}

/* Keeps the changed copy only if all went well. */
static esc_status adopt(esc_context *context, esc_options *options, esc_options *changed, bool ok) {
    options_free(ok ? options : changed);
    if (ok)
        *options = *changed;
    return end_call(context, ok);
}

esc_status esc_load_palette(esc_context *context, esc_options *options, const char *name) {
    failure *why = begin_call(context);
    esc_options changed;
    look *colors = options_copy(&changed, options, why) &&
                           option_set(&changed, OPT_PALETTE, name, FROM_USER, why)
                       ? open_look(&changed, &context->reporter, why)
                       : NULL;
    const bool ok = colors != NULL;
    look_destroy(colors);
    return adopt(context, options, &changed, ok);
}

/* Moves, or with no move finds a minibrot. */
static esc_status change_view(esc_context *context, esc_options *options, const esc_move *move) {
    failure *why = begin_call(context);
    esc_options changed;
    scene *from = options_copy(&changed, options, why) ? open_scene(options, why) : NULL;
    scene *to = from && (move ? move_view(&changed, from, move, why)
                              : find_minibrot(from, &changed, &context->reporter, why))
                    ? open_scene(&changed, why)
                    : NULL;
    const bool ok = to != NULL;
    scene_destroy(from);
    scene_destroy(to);
    return adopt(context, options, &changed, ok);
}

esc_status esc_navigate(esc_context *context, esc_options *options, const esc_move *move) {
    return change_view(context, options, move);
}

esc_status esc_find_minibrot(esc_context *context, esc_options *options) {
    return change_view(context, options, NULL);
}

esc_canvas *esc_canvas_create(void) {
    return calloc(1, sizeof(esc_canvas));
}

void esc_canvas_destroy(esc_canvas **canvas) {
    if (!canvas || !*canvas)
        return;
    canvas_clear(*canvas);
    free(*canvas);
    *canvas = NULL;
}

esc_status esc_canvas_aim(esc_context *context, esc_canvas *canvas, const esc_options *options) {
    return end_call(context, canvas_aim(canvas, context, options, begin_call(context)));
}

esc_status esc_canvas_compute(esc_context *context, esc_canvas *canvas, uint32_t stride) {
    const bool ok = canvas_compute(canvas, &context->reporter, stride, begin_call(context));
    if (!ok && context->why.status == ESC_ERROR_DEVICE)
        canvas_clear(canvas); /* Its device is about to be closed. */
    return end_call(context, ok);
}

esc_status esc_canvas_paint(esc_context *context, const esc_canvas *canvas,
                            const esc_options *options, uint8_t *pixels) {
    return end_call(context,
                    canvas_paint(canvas, context, options, (rgb8 *)pixels, begin_call(context)));
}

uint32_t esc_canvas_max_iter(const esc_canvas *canvas) {
    return canvas->scene ? canvas->scene->max_iter : 0;
}

const char *esc_canvas_engine(const esc_canvas *canvas) {
    return buffer_text(&canvas->status);
}
