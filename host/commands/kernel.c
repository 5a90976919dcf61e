/* `escapade kernel`: the OpenCL source that a render with these options would compile. */
#include "base/text.h"
#include "commands/commands.h"

typedef struct {
    scene *scene;
    kernel_params params;
    buffer text;
} listing;

static void write_heading(const device *d, const stage_list *list, buffer *text) {
    const plan *p = &list->specs[list->main].plan;
    buffer_printf(text, "// escapade " ESCAPADE_VERSION ": %s in %s, in the %s shape, for %s\n",
                  p->strategy->name, p->arithmetic->name, shape_name(p->shape), d->name);
    buffer_printf(text, "// The driver is given the options " BUILD_OPTIONS "\n");
    if (list->count == 1)
        return;
    buffer_printf(text, "// It runs these programs in turn. PROGRAM says which one is compiled.\n");
    for (size_t i = 0; i < list->count; i++)
        buffer_printf(text, "//   %zu %s\n", i + 1, list->specs[i].purpose);
    buffer_printf(text, "#ifndef PROGRAM\n#define PROGRAM %zu\n#endif\n", list->main + 1);
}

static void write_programs(const device *d, const stage_list *list, buffer *text) {
    write_heading(d, list, text);
    for (size_t i = 0; i < list->count; i++) {
        const program_spec program = stage_program(&list->specs[i]);
        if (list->count > 1)
            buffer_printf(text, "\n#if PROGRAM == %zu\n", i + 1);
        write_program_source(&program, text);
        if (list->count > 1)
            buffer_printf(text, "#endif\n");
    }
}

static bool list_source(listing *l, esc_context *context, const esc_options *options,
                        failure *why) {
    reporter *log = &context->reporter;
    device_choice choice;
    TRY(l->scene = scene_create(options, why));
    TRY(choose_devices(context, options, &choice, why));
    device *d = choice.devices[0];
    if (!d)
        return FAIL(why, choice.is_auto ? ESC_ERROR_DEVICE : ESC_ERROR_INPUT,
                    "a kernel is made to suit an OpenCL device, and the reference has none; see "
                    "`escapade devices`");
    TRY(choose_limit(context, l->scene, why));
    const uint32_t aa = option_integer(options, OPT_AA);
    const request req =
        request_sampled(&l->scene->request, aa, aa > 1 && option_is_on(options, OPT_JITTER));
    TRY(choose_params(&req, choice.fp64, &context->orbits, log, &l->params, &(choice_report){0},
                      why));
    const plan p = choose_plan(d, l->params.arithmetic, &req.engine, log);
    const stage_list list = list_stages(d, &p, &l->params);
    write_programs(d, &list, &l->text);
    TRY(buffer_is_whole(&l->text, why));
    report(log, ESC_LOG_RESULT, "%.*s", (int)l->text.size - 1, l->text.data);
    return true;
}

bool run_kernel_listing(esc_context *context, const esc_options *options, failure *why) {
    listing l = {0};
    const bool ok = list_source(&l, context, options, why);
    buffer_free(&l.text);
    params_free(&l.params);
    scene_destroy(l.scene);
    return ok;
}
