/* What each key and gesture does. */
#include "viewer.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

void say(viewer *v, const char *message) {
    SDL_strlcpy(v->message, message, sizeof v->message);
    v->is_dirty = true;
}

static bool succeeds(viewer *v, esc_status status) {
    if (status != ESC_OK)
        say(v, esc_error(v->context));
    return status == ESC_OK;
}

static void ask(viewer *v, task what, const esc_options *view, motion moved) {
    v->serial = painter_request(v->painter, what, view, v->width, v->height);
    v->motions[v->serial % MOTIONS_KEPT] = moved;
    v->is_dirty = true;
}

static void remember(viewer *v) {
    const uint64_t time = SDL_GetTicks64();
    if (v->history_end && (time - v->last_step_ms > 400 || v->history_at == v->history_start))
        v->history_at++;
    v->last_step_ms = time;
    v->history_end = v->history_at + 1;
    v->history_start = SDL_max(v->history_start + HISTORY_SIZE, v->history_end) - HISTORY_SIZE;
    esc_options_destroy(&v->history[v->history_at % HISTORY_SIZE]);
    v->history[v->history_at % HISTORY_SIZE] = esc_options_copy(v->view);
}

/* Asks for the view to be drawn. Steps that follow each other closely make one entry in the
 * history. */
static void view_changed(viewer *v, motion moved, bool is_a_step) {
    char size[32];
    snprintf(size, sizeof size, "%dx%d", v->width, v->height);
    succeeds(v, esc_set(v->context, v->view, "size", size));
    if (is_a_step)
        remember(v);
    ask(v, TASK_SHOW, v->view, moved);
}

/* Takes over `view`, which may be NULL for want of memory. */
static void go_to(viewer *v, esc_options *view, bool is_a_step) {
    if (!view)
        return;
    esc_options_destroy(&v->view);
    v->view = view;
    v->last_step_ms = 0;
    view_changed(v, NO_MOTION, is_a_step);
    v->last_step_ms = 0;
}

static void travel(viewer *v, bool goes_back) {
    if (goes_back ? v->history_at == v->history_start : v->history_at + 1 == v->history_end)
        return;
    v->history_at = goes_back ? v->history_at - 1 : v->history_at + 1;
    go_to(v, esc_options_copy(v->history[v->history_at % HISTORY_SIZE]), false);
}

static void move(viewer *v, double complex from, double complex to, double zoom, double degrees) {
    const esc_move m = {creal(from), cimag(from), creal(to), cimag(to), zoom, degrees};
    const double turn =
        (strcmp(esc_get(v->view, "flip"), "true") ? degrees : -degrees) * M_PI / 180;
    const double complex scale = zoom * cexp(I * turn);
    v->message[0] = '\0';
    if (succeeds(v, esc_navigate(v->context, v->view, &m)))
        view_changed(v, (motion){scale, to - scale * from}, true);
}

static double complex middle(const viewer *v) {
    return v->width / 2.0 + I * (v->height / 2.0);
}

static double density(const viewer *v) {
    int units = 1;
    SDL_GetWindowSize(v->window, &units, NULL);
    return (double)v->width / units;
}

static double complex pointer(const viewer *v) {
    int x = 0, y = 0;
    SDL_GetMouseState(&x, &y);
    return SDL_GetMouseFocus() ? (x + 0.5 + I * (y + 0.5)) * density(v) : middle(v);
}

void fit_window(viewer *v) {
    const SDL_Surface *surface = SDL_GetWindowSurface(v->window);
    if (!surface || (surface->w == v->width && surface->h == v->height))
        return;
    const double complex old_middle = middle(v),
                         scale = v->height ? (double)surface->h / v->height : 1;
    const bool is_first = !v->height;
    v->width = surface->w;
    v->height = surface->h;
    view_changed(v, (motion){scale, middle(v) - scale * old_middle}, is_first);
}

static void set(viewer *v, const char *name, const char *value) {
    if (!succeeds(v, esc_set(v->context, v->view, name, value)))
        return;
    snprintf(v->message, sizeof v->message, "%s: %s", name, value ? value : "auto");
    view_changed(v, NO_MOTION, false);
}

static void next_palette(viewer *v) {
    size_t index = 0;
    while (esc_palette_at(index) && strcmp(esc_palette_at(index), esc_get(v->view, "palette")) != 0)
        index++;
    set(v, "palette",
        esc_palette_at(esc_palette_at(index) && esc_palette_at(index + 1) ? index + 1 : 0));
}

/* These need only the counts. `distance` has a key of its own, as it means iterating again. */
static void next_coloring(viewer *v) {
    static const char *const colorings[] = {"auto", "smooth", "histogram",
                                            "log",  "linear", "count"};
    size_t index = 0;
    while (index + 1 < COUNT_OF(colorings) &&
           strcmp(colorings[index], esc_get(v->view, "coloring")) != 0)
        index++;
    set(v, "coloring", colorings[(index + 1) % COUNT_OF(colorings)]);
}

static void scale_limit(viewer *v, double factor) {
    const double given = SDL_strtod(esc_get(v->view, "max-iter"), NULL);
    char limit[32];
    snprintf(limit, sizeof limit, "%.0f",
             fmin(fmax((given > 0 ? given : (double)v->shown.max_iter) * factor, 1), 1e18));
    set(v, "max-iter", limit);
}

/* A copy of the view, centred on the pointer. */
static esc_options *view_at_pointer(viewer *v) {
    const double complex at = pointer(v);
    esc_options *view = esc_options_copy(v->view);
    if (view && !succeeds(v, esc_navigate(v->context, view,
                                          &(esc_move){creal(at), cimag(at), v->width / 2.0,
                                                      v->height / 2.0, 1, 0})))
        esc_options_destroy(&view);
    return view;
}

static void toggle_julia(viewer *v) {
    static const char *const reset[] = {"re",     "im",       "radius", "zoom",
                                        "bounds", "max-iter", "julia"};
    const bool is_julia = esc_get(v->view, "julia");
    if (is_julia && v->before_julia) {
        go_to(v, esc_options_copy(v->before_julia), true);
        return;
    }
    esc_options *view = view_at_pointer(v);
    char *constant = NULL;
    if (!view || SDL_asprintf(&constant, "%s,%s", esc_get(view, "re"), esc_get(view, "im")) < 0) {
        esc_options_destroy(&view);
        return;
    }
    for (size_t i = 0; i < COUNT_OF(reset); i++)
        esc_set(v->context, view, reset[i], NULL);
    if (!is_julia) {
        esc_options_destroy(&v->before_julia);
        v->before_julia = esc_options_copy(v->view);
        succeeds(v, esc_set(v->context, view, "julia", constant));
    }
    SDL_free(constant);
    go_to(v, view, true);
}

static void find_minibrot(viewer *v) {
    esc_options *view = view_at_pointer(v);
    if (view)
        ask(v, TASK_FIND_MINIBROT, view, NO_MOTION);
    esc_options_destroy(&view);
}

static void write_quoted(FILE *out, const char *value) {
    fputc('\'', out);
    for (; *value; value++)
        *value == '\'' ? fputs("'\\''", out) : fputc(*value, out);
    fputc('\'', out);
}

/* It goes to standard output too, since a clipboard may not outlive its program. */
static void copy_command(viewer *v) {
    char *command = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&command, &size);
    if (!out)
        return;
    fputs("escapade render", out);
    const esc_option_info *option = NULL;
    for (size_t i = 0; (option = esc_option_at(i)); i++) {
        const char *value = esc_get(v->view, option->name);
        if (value && strstr(option->commands, "render") &&
            (!option->fallback || strcmp(value, option->fallback) != 0)) {
            fprintf(out, " --%s=", option->name);
            write_quoted(out, value);
        }
    }
    fclose(out);
    say(v, SDL_SetClipboardText(command) ? SDL_GetError() : "copied the command");
    puts(command);
    fflush(stdout);
    free(command);
}

static void open_file(viewer *v, const char *path) {
    esc_options *view = esc_options_create();
    if (!view)
        return;
    esc_set(v->context, view, "device", esc_get(v->view, "device"));
    esc_set(v->context, view, "size", esc_get(v->view, "size"));
    /* A .kfp is a palette, though it may hold a location left over from its making. */
    const char *extension = strrchr(path, '.');
    if ((!extension || SDL_strcasecmp(extension, ".kfp") != 0) &&
        esc_load_location(v->context, view, path) == ESC_OK) {
        go_to(v, view, true);
        return;
    }
    esc_options_destroy(&view);
    say(v, esc_error(v->context));
    if (esc_load_palette(v->context, v->view, path) == ESC_OK) {
        say(v, path);
        view_changed(v, NO_MOTION, false);
    }
}

static void press(viewer *v, SDL_Keysym key) {
    const double complex centre = middle(v);
    const double step = floor(v->height / 8.0), sign = key.mod & KMOD_SHIFT ? -1 : 1;
    // clang-format off
    switch (key.sym) {
    case SDLK_LEFT: move(v, centre - step, centre, 1, 0); break;
    case SDLK_RIGHT: move(v, centre + step, centre, 1, 0); break;
    case SDLK_UP: move(v, centre - I * step, centre, 1, 0); break;
    case SDLK_DOWN: move(v, centre + I * step, centre, 1, 0); break;
    case SDLK_EQUALS: case SDLK_PLUS: case SDLK_KP_PLUS: case SDLK_PAGEUP: move(v, centre, centre, 2, 0); break;
    case SDLK_MINUS: case SDLK_KP_MINUS: case SDLK_PAGEDOWN: move(v, centre, centre, 0.5, 0); break;
    case SDLK_r: move(v, centre, centre, 1, 15 * sign); break;
    case SDLK_b: case SDLK_BACKSPACE: travel(v, true); break;
    case SDLK_f: travel(v, false); break;
    case SDLK_p: next_palette(v); break;
    case SDLK_o: next_coloring(v); break;
    case SDLK_d: set(v, "coloring", "distance"); break;
    case SDLK_i: scale_limit(v, pow(2, sign)); break;
    case SDLK_a: set(v, "max-iter", NULL); break;
    case SDLK_j: toggle_julia(v); break;
    case SDLK_m: find_minibrot(v); break;
    case SDLK_s: ask(v, TASK_SAVE, v->view, NO_MOTION); view_changed(v, NO_MOTION, false); break;
    case SDLK_c: copy_command(v); break;
    case SDLK_h: case SDLK_F1: v->shows_help = !v->shows_help; break;
    case SDLK_TAB: v->shows_status = !v->shows_status; break;
    case SDLK_q: case SDLK_ESCAPE: v->quits = true; break;
    default: break;
    }
    // clang-format on
    v->is_dirty = true;
}

void handle_event(viewer *v, const SDL_Event *event) {
    if (event->type == SDL_QUIT) {
        v->quits = true;
    } else if (event->type == SDL_KEYDOWN) {
        press(v, event->key.keysym);
    } else if (event->type == SDL_MOUSEWHEEL && event->wheel.preciseY != 0) {
        move(v, pointer(v), pointer(v), pow(1.25, event->wheel.preciseY), 0);
    } else if (event->type == SDL_MOUSEMOTION && event->motion.state & SDL_BUTTON_LMASK) {
        /* By whole pixels, so that those on the screen can be kept. */
        move(v, 0,
             round(event->motion.xrel * density(v)) + I * round(event->motion.yrel * density(v)), 1,
             0);
    } else if (event->type == SDL_DROPFILE) {
        open_file(v, event->drop.file);
        SDL_free(event->drop.file);
    } else if (event->type == SDL_WINDOWEVENT) {
        fit_window(v);
        v->is_dirty = true;
    }
}

void take_news(viewer *v) {
    news fresh = painter_news(v->painter);
    if (fresh.message[0])
        say(v, fresh.message);
    if (fresh.pixels)
        SDL_free(v->shown.pixels);
    else
        fresh.pixels = v->shown.pixels;
    go_to(v, fresh.found, true);
    v->shown = fresh;
    v->is_dirty = true;
}
