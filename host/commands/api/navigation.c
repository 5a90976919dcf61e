/* The public functions that work out options. Each changes them only if it succeeds. */
#include "options/navigation.h"
#include "base/embedded.h"
#include "commands/api/call.h"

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

esc_status esc_sample_palette(esc_context *context, const esc_options *options, uint8_t *colors,
                              size_t count) {
    failure *why = begin_call(context);
    esc_options copy;
    look *l = options_copy(&copy, options, why) ? open_look(&copy, &context->reporter, why) : NULL;
    const bool ok = l != NULL;
    const double steps = (double)MAX(count, 2) - 1;
    for (size_t i = 0; ok && i < count; i++)
        ((rgb8 *)colors)[i] = to_rgb8(palette_color(&l->palette, (double)i / steps));
    look_destroy(l);
    options_free(&copy);
    return end_call(context, ok);
}

esc_status esc_choose_limit(esc_context *context, esc_options *options, uint64_t *max_iter) {
    failure *why = begin_call(context);
    esc_options changed;
    scene *s = options_copy(&changed, options, why) ? scene_without_channels(options, why) : NULL;
    bool ok = s && choose_limit(context, s, why);
    /* An automatic limit does not count as the user's, or it would outlast a move to a minibrot. */
    if (ok && !option_count(&changed, OPT_MAX_ITER))
        option_unset(&changed, OPT_MAX_ITER);
    option_unset(&changed, OPT_MAX_ITER_CHOSEN);
    ok = ok &&
         option_resolve(&changed, OPT_MAX_ITER, why, "%s", option_text(&s->options, OPT_MAX_ITER));
    if (ok && max_iter)
        *max_iter = s->request.max_iter;
    scene_destroy(s);
    return adopt(context, options, &changed, ok);
}

typedef enum { BY_MOVE, TO_MINIBROT, UNSKEWED } view_change;

static esc_status change_view(esc_context *context, esc_options *options, view_change how,
                              const esc_move *move) {
    failure *why = begin_call(context);
    esc_options changed;
    scene *from =
        options_copy(&changed, options, why) ? scene_without_channels(options, why) : NULL;
    bool ok = from != NULL;
    if (ok && how == BY_MOVE)
        ok = move_view(&changed, from, move, why);
    else if (ok && how == TO_MINIBROT)
        ok = move_to_minibrot(context, from, &changed, why);
    else if (ok)
        ok = undo_skew(context, from, &changed, why);
    scene *to = ok ? scene_without_channels(&changed, why) : NULL;
    ok = to != NULL;
    /* A general formula's name stands for these too, and a viewer must be able to show them. */
    for (option_id id = OPT_POWER; ok && id <= OPT_CONVERGE; id++)
        if (to->formula.general && option_is_set(&to->options, id))
            ok = option_resolve(&changed, id, why, "%s", option_text(&to->options, id));
    scene_destroy(from);
    scene_destroy(to);
    return adopt(context, options, &changed, ok);
}

esc_status esc_navigate(esc_context *context, esc_options *options, const esc_move *move) {
    return change_view(context, options, BY_MOVE, move);
}

esc_status esc_find_minibrot(esc_context *context, esc_options *options) {
    return change_view(context, options, TO_MINIBROT, NULL);
}

esc_status esc_unskew(esc_context *context, esc_options *options) {
    return change_view(context, options, UNSKEWED, NULL);
}
