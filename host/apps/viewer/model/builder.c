#include "builder.h"

#include "painter.h"

#include <gio/gio.h>
#include <stdio.h>
#include <string.h>

struct kernel_builder {
    char *program;
    void (*on_end)(void *user, const char *command);
    void *user;
    char *urgent, *running;
    GQueue ahead;
    char *ahead_of; /* all but the place of the view that those were made from */
    GSubprocess *process;
    bool stops;
};

static void start_next(kernel_builder *b);

static void end_attempt(kernel_builder *b) {
    g_autofree char *command = g_steal_pointer(&b->running);
    g_clear_object(&b->process);
    if (b->stops)
        return;
    b->on_end(b->user, command);
    start_next(b);
}

static void on_exit_of(GObject *process, GAsyncResult *result, void *user) {
    g_subprocess_communicate_utf8_finish(G_SUBPROCESS(process), result, NULL, NULL, NULL);
    end_attempt(user);
}

static gboolean on_failure_to_start(void *user) {
    end_attempt(user);
    return G_SOURCE_REMOVE;
}

static void start_next(kernel_builder *b) {
    if (b->running)
        return;
    b->running = b->urgent ? g_steal_pointer(&b->urgent) : g_queue_pop_head(&b->ahead);
    if (!b->running)
        return;
    /* It need not report an error, as the painter will meet the same one. */
    b->process =
        g_subprocess_new(G_SUBPROCESS_FLAGS_STDIN_PIPE | G_SUBPROCESS_FLAGS_STDOUT_SILENCE |
                             G_SUBPROCESS_FLAGS_STDERR_SILENCE,
                         NULL, b->program, BUILDER_ARGUMENT, NULL);
    if (b->process)
        g_subprocess_communicate_utf8_async(b->process, b->running, NULL, on_exit_of, b);
    else
        g_idle_add(on_failure_to_start, b);
}

kernel_builder *builder_start(const char *program, void (*on_end)(void *user, const char *command),
                              void *user) {
    kernel_builder *b = g_new0(kernel_builder, 1);
    *b = (kernel_builder){.program = g_strdup(program), on_end, user};
    return b;
}

void builder_stop(kernel_builder *b) {
    b->stops = true;
    if (b->process)
        g_subprocess_force_exit(b->process);
    while (b->running)
        g_main_context_iteration(NULL, TRUE);
    g_queue_clear_full(&b->ahead, g_free);
    g_free(b->ahead_of);
    g_free(b->urgent);
    g_free(b->program);
    g_free(b);
}

void builder_hurry(kernel_builder *b, const char *command) {
    g_clear_pointer(&b->urgent, g_free);
    if (g_strcmp0(command, b->running) != 0)
        b->urgent = g_strdup(command);
    start_next(b);
}

void builder_look_ahead(kernel_builder *b, esc_context *context, const esc_options *view) {
    /* Between them they take in each arithmetic after f32, with doubles and without. */
    static const char *const radii[] = {"1e-7", "1e-30", "1e-14"};
    g_autoptr(esc_options) deeper = view_copy(view);
    view_unset(context, deeper,
               (const char *const[]){"palette", "palette-scale", "palette-offset", "relief", NULL});
    for (const char *const *name = (const char *const[]){"light", "shade", NULL}; *name; name++)
        esc_set(context, deeper, *name, view_number(view, *name) > 0 ? "1" : NULL);
    esc_set(context, deeper, "max-iter", "1000");
    g_autofree char *kind = view_command(deeper, "View");
    if (!g_strcmp0(kind, b->ahead_of) || !g_strcmp0(esc_get(view, "device"), "reference"))
        return;
    g_free(b->ahead_of);
    b->ahead_of = g_steal_pointer(&kind);
    g_queue_clear_full(&b->ahead, g_free);
    for (size_t i = 0; i < G_N_ELEMENTS(radii); i++)
        if (esc_set(context, deeper, "radius", radii[i]) == ESC_OK)
            g_queue_push_tail(&b->ahead, view_command(deeper, NULL));
    start_next(b);
}

static int stop_at_samples(void *user, const char *stage, double fraction) {
    (void)user;
    (void)fraction;
    return !strcmp(stage, "anti-aliasing");
}

/* It takes the painter's steps, but computes only one pixel. */
static esc_status build_for(esc_context *context, esc_canvas *canvas, esc_options *view) {
    esc_status status = esc_canvas_aim(context, canvas, view);
    if (status == ESC_OK)
        status = esc_canvas_compute(context, canvas, UINT32_MAX / 2);
    if (status != ESC_OK)
        return status;
    uint32_t width = 0, height = 0;
    esc_get_size(view, &width, &height);
    g_autofree uint8_t *rgb = g_malloc_n((size_t)width * height, 3);
    add_final_samples(context, view);
    esc_on_progress(context, stop_at_samples, NULL);
    status = esc_canvas_paint(context, canvas, view, rgb);
    return status == ESC_ERROR_CANCELLED ? ESC_OK : status;
}

int build_kernels_from_input(void) {
    g_autoptr(GString) command = g_string_new("");
    for (int byte; (byte = getchar()) != EOF;)
        g_string_append_c(command, (char)byte);
    esc_context *context = esc_context_create();
    esc_canvas *canvas = esc_canvas_create();
    g_autoptr(esc_options) view = view_new();
    g_autofree char *mistake = context ? view_read_command(context, view, command->str) : NULL;
    const bool ok = context && canvas && !mistake && build_for(context, canvas, view) == ESC_OK;
    esc_canvas_destroy(&canvas);
    esc_context_destroy(&context);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
