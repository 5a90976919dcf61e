/* The viewer's state, and what can be done to it. */
#pragma once

#include "painter.h"

#include <SDL.h>
#include <complex.h>

enum { HISTORY_SIZE = 256, MOTIONS_KEPT = 1024 };

/* How the picture moves on the screen: the pixel p goes to scale * p + shift. */
typedef struct {
    double complex scale, shift;
} motion;

typedef struct {
    SDL_Window *window;
    int width, height; /* in pixels, which on a dense display are not the window's units */
    esc_context *context;
    painter *painter;

    esc_options *view;
    esc_options *history[HISTORY_SIZE];
    size_t history_at, history_end; /* They count on past the ring's size. */
    size_t history_start;
    uint64_t last_step_ms;
    esc_options *before_julia;

    uint64_t serial;
    motion motions[MOTIONS_KEPT]; /* that led to each request */
    news shown;
    char message[400];
    bool shows_help, shows_status, is_dirty, quits;
} viewer;

/* actions.c */
void say(viewer *v, const char *message);
void fit_window(viewer *v);
void handle_event(viewer *v, const SDL_Event *event);
void take_news(viewer *v);

/* screen.c */
void draw_screen(viewer *v);

#define NO_MOTION ((motion){1, 0})
