#include "deep/minibrot.h"
#include "formats/writers.h"
#include "job/commands.h"
#include "job/setup.h"

static bool describe(esc_context *context, scene *s, const palette *colors, failure *why) {
    location_writer *write = find_location_writer(option_text_or(&s->options, OPT_OUTPUT, ""), why);
    reporter *watcher = &context->reporter;
    const arithmetic *named = find_arithmetic(option_text(&s->options, OPT_PRECISION));
    problem unused;
    output_file file = {0};
    buffer text = {0};
    const bool ok = write && (!named || sketch_problem(named, s, &unused, why)) &&
                    open_output(&file, &s->options, OPT_OUTPUT, NULL, NULL, watcher, why) &&
                    settle_max_iter(s, &context->orbits, watcher, why) &&
                    write(s, colors, &text, why) && output_finish(&file, &text, why);
    if (ok && !file.path)
        report(watcher, ESC_LOG_RESULT, "%.*s", (int)text.size - 1, text.data);
    output_close(&file);
    buffer_free(&text);
    return ok;
}

/* Takes over `start`. */
static scene *move_to_minibrot(scene *start, reporter *watcher, failure *why) {
    scene *found = find_minibrot(start, &start->options, watcher, why)
                       ? open_scene(&start->options, why)
                       : NULL;
    scene_destroy(start);
    return found;
}

bool run_info(esc_context *context, const esc_options *options, failure *why) {
    scene *s = open_scene(options, why);
    if (s && option_is_on(options, OPT_FIND_MINIBROT))
        s = move_to_minibrot(s, &context->reporter, why);
    look *colors = s ? open_look(&s->options, &context->reporter, why) : NULL;
    const bool ok = colors && describe(context, s, &colors->palette, why);
    look_destroy(colors);
    scene_destroy(s);
    return ok;
}
