/* Drawing the window: the latest picture, moved to where the view now is, and the text over it. */
#include "../base/font.h"
#include "viewer.h"

#include <math.h>
#include <stdio.h>

enum { BACKGROUND = 0x101018 };

static const char *const help[] = {
    "wheel, + -     zoom",
    "drag, arrows   pan",
    "R, shift R     rotate",
    "B, F           back, forward",
    "P              next palette",
    "O, D           next colouring, distance",
    "I, shift I, A  more, fewer, auto iterations",
    "J              Julia set of the pointer, and back",
    "M              nearest minibrot to the pointer",
    "S, C           save a PNG, copy the command",
    "tab, H, Q      status, help, quit",
    "drop a location or palette file to open it",
    NULL,
};

static uint32_t *row_of(const SDL_Surface *s, int y) {
    return (uint32_t *)(void *)((uint8_t *)s->pixels + (ptrdiff_t)y * s->pitch);
}

static motion motion_since(const viewer *v, uint64_t serial) {
    motion all = NO_MOTION;
    while (serial < v->serial && v->serial - serial < MOTIONS_KEPT) {
        const motion *next = &v->motions[++serial % MOTIONS_KEPT];
        all = (motion){next->scale * all.scale, next->scale * all.shift + next->shift};
    }
    return all;
}

/* In 32.32 fixed point, and small enough that a row of steps cannot overflow. */
static uint64_t to_fixed(double value, double limit) {
    return (uint64_t)(int64_t)(fmin(fmax(value, -limit), limit) * 0x1p32);
}

static uint32_t packed(const uint8_t *rgb) {
    uint32_t bytes = 0;
    memcpy(&bytes, rgb, sizeof bytes);
    return SDL_SwapBE32(bytes) >> 8;
}

static void draw_picture(const viewer *v, const SDL_Surface *s) {
    const motion moved = motion_since(v, v->shown.serial);
    const double complex step = 1 / moved.scale;
    const uint8_t *const pixels = v->shown.pixels;
    const int screen_width = s->w;
    const uint64_t width = (uint64_t)v->shown.width, height = (uint64_t)v->shown.height;
    const uint64_t step_x = to_fixed(creal(step), 1e4), step_y = to_fixed(cimag(step), 1e4);
    for (int y = 0; y < s->h; y++) {
        const double complex start = (0.5 + I * (y + 0.5) - moved.shift) * step;
        uint64_t from_x = to_fixed(creal(start), 1e9), from_y = to_fixed(cimag(start), 1e9);
        uint32_t *const out = row_of(s, y);
        /* Short of a rotation, a row comes from one row. */
        const uint8_t *row =
            !step_y && from_y >> 32 < height && pixels ? pixels + 3 * (from_y >> 32) * width : NULL;
        for (int x = 0; row && x < screen_width; x++, from_x += step_x)
            out[x] = from_x >> 32 < width ? packed(row + 3 * (from_x >> 32)) : BACKGROUND;
        for (int x = 0; !row && x < screen_width; x++, from_x += step_x, from_y += step_y)
            out[x] = pixels && from_x >> 32 < width && from_y >> 32 < height
                         ? packed(pixels + 3 * ((from_y >> 32) * width + (from_x >> 32)))
                         : BACKGROUND;
    }
}

/* White on a darkened strip. Lines count from the top, or if negative from the bottom. */
static void draw_line(const SDL_Surface *s, int line, const char *text, size_t least_length) {
    const int size = SDL_max(s->h / 540 + 1, 1), pitch = (GLYPH_HEIGHT + 4) * size;
    const int top = line < 0 ? s->h + line * pitch : line * pitch;
    const int width =
        (int)SDL_min(SDL_max(strlen(text), least_length) + 1, 1000) * GLYPH_ADVANCE * size;
    for (int y = SDL_max(top, 0); *text && y < SDL_min(top + pitch, s->h); y++) {
        uint32_t *out = row_of(s, y);
        bool has_ink = false;
        for (int x = 0; x < SDL_min(width, s->w); x++) {
            if (x % size == 0)
                has_ink =
                    x >= 3 * size && y - top >= 2 * size &&
                    text_has_ink(text, (uint32_t)(x / size - 3), (uint32_t)((y - top) / size - 2));
            out[x] = has_ink ? 0xffffff : out[x] >> 2 & 0x3f3f3f;
        }
    }
}

static void draw_status(const viewer *v, const SDL_Surface *s) {
    const char *radius = esc_get(v->view, "radius"), *exponent = strpbrk(radius, "eE");
    const int digits = (int)SDL_min(strcspn(radius, "eE"), exponent ? 5 : 8);
    char line[256], state[100] = "H for help";
    if (v->shown.stage[0])
        snprintf(state, sizeof state, v->shown.fraction > 0 ? "%s %.0f%%" : "%s", v->shown.stage,
                 100 * v->shown.fraction);
    snprintf(line, sizeof line, "radius %.*s%.12s   %.0f iterations   %.2f s   %s", digits, radius,
             exponent ? exponent : "", (double)v->shown.max_iter, v->shown.seconds, state);
    draw_line(s, -2, line, 0);
    draw_line(s, -1, v->shown.engine, 0);
}

void draw_screen(viewer *v) {
    SDL_Surface *window = SDL_GetWindowSurface(v->window);
    v->is_dirty = false;
    if (!window)
        return;
    const bool is_plain = window->format->format == SDL_PIXELFORMAT_RGB888 && !SDL_MUSTLOCK(window);
    SDL_Surface *s = is_plain ? window
                              : SDL_CreateRGBSurfaceWithFormat(0, window->w, window->h, 32,
                                                               SDL_PIXELFORMAT_RGB888);
    if (!s)
        return;
    draw_picture(v, s);
    if (v->shows_status)
        draw_status(v, s);
    draw_line(s, -3, v->message, 0);
    for (int line = 0; v->shows_help && help[line]; line++)
        draw_line(s, line, help[line], 49);
    if (!is_plain) {
        SDL_BlitSurface(s, NULL, window, NULL);
        SDL_FreeSurface(s);
    }
    SDL_UpdateWindowSurface(v->window);
}
