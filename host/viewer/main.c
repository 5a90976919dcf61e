/* escapade-explore, which `escapade explore` starts. */
#include "arguments.h"
#include "terminal.h"
#include "viewer.h"

#include <stdio.h>

static void wake(void) {
    SDL_PushEvent(&(SDL_Event){.type = SDL_USEREVENT});
}

static void on_log(void *user, esc_log_level level, const char *text) {
    say(user, text);
    fprintf(stderr, "%s%s\n", level == ESC_LOG_WARNING ? "escapade: warning: " : "", text);
}

static bool open_window(viewer *v, int width, int height) {
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    /* With no display, SDL would settle for a driver that shows nothing, or complain at length. */
    const bool may_have_display =
        getenv("DISPLAY") || getenv("WAYLAND_DISPLAY") || !SDL_strstr(SDL_GetPlatform(), "Linux");
    const char *driver =
        may_have_display && !SDL_Init(SDL_INIT_VIDEO) ? SDL_GetCurrentVideoDriver() : NULL;
    if (!driver || !strcmp(driver, "offscreen") || !strcmp(driver, "dummy")) {
        complain("explore needs a display, and there is none; `escapade render` works without one");
        return false;
    }
    /* X11 takes pixels from memory faster than through a texture. */
    if (!strcmp(driver, "x11"))
        SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
    v->window = SDL_CreateWindow("escapade", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED, width,
                                 height, SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    v->painter = v->window ? painter_start(wake) : NULL;
    if (!v->painter)
        complain("cannot open a window: %s", SDL_GetError());
    return v->painter;
}

static void run_loop(viewer *v) {
    /* While new pictures come this often, moving the old one in between would only delay them. */
    enum { PICTURE_WAIT_MS = 33 };
    const bool traces = getenv("ESCAPADE_TRACE");
    uint64_t drawn_picture = 0, drawn_request = 0;
    uint32_t picture_time = 0, input_time = 0;
    fit_window(v);
    while (!v->quits) {
        const int32_t wait = (int32_t)(picture_time + PICTURE_WAIT_MS - SDL_GetTicks());
        SDL_Event event;
        for (int has_one = SDL_WaitEventTimeout(&event, v->is_dirty ? SDL_max(wait, 0) : -1);
             has_one; has_one = SDL_PollEvent(&event)) {
            input_time = v->serial == drawn_request ? event.common.timestamp : input_time;
            if (event.type == SDL_USEREVENT)
                take_news(v);
            else
                handle_event(v, &event);
        }
        const bool has_new_picture = v->shown.is_full && v->shown.serial != drawn_picture;
        if (!v->is_dirty ||
            (!has_new_picture && !SDL_TICKS_PASSED(SDL_GetTicks(), picture_time + PICTURE_WAIT_MS)))
            continue;
        picture_time = has_new_picture ? SDL_GetTicks() : picture_time;
        draw_screen(v);
        if (traces && v->serial != drawn_request && drawn_request)
            fprintf(stderr, "%u response %u\n", SDL_GetTicks(), SDL_GetTicks() - input_time);
        if (traces && has_new_picture)
            fprintf(stderr, "%u frame\n", SDL_GetTicks());
        drawn_picture = has_new_picture ? v->shown.serial : drawn_picture;
        drawn_request = v->serial;
    }
}

static int explore(viewer *v, const char **arguments) {
    operands given;
    const int status =
        read_arguments(find_subcommand("explore"), arguments, v->context, v->view, &given);
    if (status)
        return status;
    /* The window's size is the user's to give, and not the file's. */
    const char *size = esc_get(v->view, "size");
    char *cross = NULL;
    const long width = strtol(esc_is_set(v->view, "size") ? size : "1280x720", &cross, 10),
               height = strtol(cross + 1, NULL, 10);
    esc_on_log(v->context, on_log, v);
    esc_status result =
        given.count ? esc_load_location(v->context, v->view, given.words[0]) : ESC_OK;
    /* Moving nowhere checks the view, and turns bounds or a zoom into a centre and a radius. */
    result = result ? result : esc_load_palette(v->context, v->view, esc_get(v->view, "palette"));
    result = result ? result : esc_navigate(v->context, v->view, &(esc_move){.zoom = 1});
    if (result)
        return terminal_finish(v->context, result);
    if (!open_window(v, (int)width, (int)height))
        return EXIT_FAILURE;
    run_loop(v);
    SDL_HideWindow(v->window);
    return EXIT_SUCCESS;
}

int main(int argc, char **argv) {
    esc_prepare_environment();
    viewer v = {
        .context = esc_context_create(), .view = esc_options_create(), .shows_status = true};
    const int status =
        v.context && v.view ? explore(&v, (const char **)argv + (argc > 0)) : EXIT_FAILURE;
    painter_stop(v.painter);
    SDL_free(v.shown.pixels);
    for (size_t i = 0; i < HISTORY_SIZE; i++)
        esc_options_destroy(&v.history[i]);
    esc_options_destroy(&v.before_julia);
    esc_options_destroy(&v.view);
    esc_context_destroy(&v.context);
    SDL_Quit();
    return status;
}
