/* escapade-explore, which `escapade explore` starts. */
#include "arguments.h"
#include "base/os/program.h"
#include "files.h"
#include "terminal.h"
#include "viewer.h"

#include <glib/gstdio.h>
#include <string.h>

enum { USUAL_WIDTH = 1280, USUAL_HEIGHT = 720 };

/* With no GPU, OpenGL runs on the processors that the fractal needs, and Cairo costs far less. */
static void choose_renderer(void) {
#ifdef __linux__
    if (g_file_test("/dev/dri", G_FILE_TEST_EXISTS) ||
        g_file_test("/dev/nvidiactl", G_FILE_TEST_EXISTS) || g_getenv("GSK_RENDERER"))
        return;
    g_setenv("GSK_RENDERER", "cairo", FALSE);
    if (gtk_get_minor_version() < 16)
        g_setenv("GDK_DEBUG", "gl-disable", FALSE);
#endif
}

/* Under Wine, Pango cannot load the system's own font, and would draw every letter as a box. */
static void ensure_font(void) {
    g_autoptr(GtkWidget) label = g_object_ref_sink(gtk_label_new(NULL));
    PangoContext *context = gtk_widget_get_pango_context(label);
    g_autoptr(PangoFont) font =
        pango_context_load_font(context, pango_context_get_font_description(context));
    if (!font)
        g_object_set(gtk_settings_get_default(), "gtk-font-name", "Sans 9", NULL);
}

/* A double click on Windows starts a program in its own folder, which is no place for pictures. */
static void leave_own_folder(const char *program) {
    const char *pictures = g_get_user_special_dir(G_USER_DIRECTORY_PICTURES);
    if (pictures && g_path_is_absolute(program) &&
        g_file_test("escapade-explore.exe", G_FILE_TEST_EXISTS))
        g_chdir(pictures);
}

static bool names_a_place(const esc_options *view) {
    const esc_option_info *option = NULL;
    for (size_t i = 0; (option = esc_option_at(i)); i++)
        if ((!strcmp(option->group, "View") || !strcmp(option->group, "Fractal")) &&
            strcmp(option->name, "size") != 0 && esc_is_set(view, option->name))
            return true;
    return false;
}

static bool screen_has_room(int width) {
    g_autoptr(GdkMonitor) monitor =
        g_list_model_get_item(gdk_display_get_monitors(gdk_display_get_default()), 0);
    GdkRectangle area = {0};
    if (monitor)
        gdk_monitor_get_geometry(monitor, &area);
    return area.width >= width;
}

static void on_log(void *user, esc_log_level level, const char *text) {
    if (level != ESC_LOG_WARNING)
        return;
    g_printerr("escapade: warning: %s\n", text);
    g_string_assign(user, text);
}

static esc_status read_view(esc_context *context, esc_options *view, operands given) {
    esc_status status = given.count ? view_load(context, view, given.words[0]) : ESC_OK;
    if (status == ESC_OK && esc_is_set(view, "palette"))
        status = esc_load_palette(context, view, esc_get(view, "palette"));
    g_autoptr(esc_options) trial = view_copy(view);
    return status == ESC_OK ? view_resolve(context, trial) : status;
}

static int explore(const char *program, const char **arguments, esc_context *context) {
    g_autoptr(esc_options) view = view_new();
    operands given;
    const int usage = read_arguments(find_subcommand("explore"), arguments, context, view, &given);
    if (usage)
        return usage;
    /* The window's size is the user's to give, and not the file's. */
    const bool has_size = esc_is_set(view, "size"), resumes = !given.count && !names_a_place(view);
    uint32_t width = USUAL_WIDTH, height = USUAL_HEIGHT;
    if (has_size)
        esc_get_size(view, &width, &height);
    g_autoptr(GString) warning = g_string_new("");
    esc_on_log(context, on_log, warning);
    g_auto(GStrv) entries =
        given.count && !esc_is_set(view, "entry") ? list_file_entries(given.words[0]) : NULL;
    const esc_status status = read_view(context, view, entries ? (operands){0} : given);
    if (status != ESC_OK)
        return terminal_finish(context, status);

    g_autofree char *path = entries ? g_canonicalize_filename(given.words[0], NULL) : NULL;
    leave_own_folder(program);
    choose_renderer();
    g_set_prgname("escapade");
    if (!gtk_init_check()) {
        complain("explore needs a display, and there is none; `escapade render` works without one");
        return EXIT_FAILURE;
    }
    ensure_font();
    g_autoptr(GMainLoop) loop = g_main_loop_new(NULL, FALSE);
    viewer v = {.explorer = explorer_open(g_steal_pointer(&view), resumes, program), loop};
    if (warning->len)
        explorer_say(v.explorer, warning->str, false);
    const int needed = (has_size ? (int)width : 2 * PANEL_WIDTH) + PANEL_WIDTH;
    open_window(&v, (int)width, (int)height, screen_has_room(needed));
    if (entries)
        explorer_open_file(v.explorer, path);
    g_main_loop_run(loop);

    gtk_widget_set_visible(GTK_WIDGET(v.window), FALSE);
    v.explorer->is_closing = true;
    for (GListModel *windows = gtk_window_get_toplevels(); g_list_model_get_n_items(windows);) {
        g_autoptr(GtkWindow) window = g_list_model_get_item(windows, 0);
        gtk_window_destroy(window);
    }
    explorer_close(v.explorer);
    return EXIT_SUCCESS;
}

int main(int argc, char **argv) {
    argv = begin_program(&argc, argv);
    esc_prepare_environment();
    if (argc == 2 && !strcmp(argv[1], BUILDER_ARGUMENT))
        return build_kernels_from_input();
    esc_context *context = esc_context_create();
    const int status =
        context && argc ? explore(argv[0], (const char **)argv + 1, context) : EXIT_FAILURE;
    esc_context_destroy(&context);
    return status;
}
