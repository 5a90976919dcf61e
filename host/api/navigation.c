/* The public functions that work out options. Each changes them only if it succeeds. */
#include "options/navigation.h"
#include "api/call.h"
#include "base/embedded.h"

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
    bool ok = options_copy(&changed, options, why);
    ok = ok && option_set(&changed, OPT_PALETTE, name, FROM_USER, why);
    look *colors = ok ? open_look(&changed, &context->reporter, why) : NULL;
    ok = colors != NULL;
    look_destroy(colors);
    return adopt(context, options, &changed, ok);
}

esc_status esc_choose_limit(esc_context *context, esc_options *options, uint64_t *max_iter) {
    failure *why = begin_call(context);
    esc_options changed;
    scene *s = options_copy(&changed, options, why) ? scene_create(options, why) : NULL;
    bool ok = s && choose_limit(context, s, why);
    ok = ok &&
         option_set(&changed, OPT_MAX_ITER, option_text(&s->options, OPT_MAX_ITER), FROM_USER, why);
    if (ok && max_iter)
        *max_iter = s->request.max_iter;
    scene_destroy(s);
    return adopt(context, options, &changed, ok);
}

/* Moves, or with no move finds a minibrot. */
static esc_status change_view(esc_context *context, esc_options *options, const esc_move *move) {
    failure *why = begin_call(context);
    esc_options changed;
    scene *from = options_copy(&changed, options, why) ? scene_create(options, why) : NULL;
    bool ok = from != NULL;
    if (ok)
        ok = move ? move_view(&changed, from, move, why)
                  : move_to_minibrot(context, from, &changed, why);
    scene *to = ok ? scene_create(&changed, why) : NULL;
    ok = to != NULL;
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
