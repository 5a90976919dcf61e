/* A palette as a few stops that can be edited. */
#pragma once

#include "view.h"

enum { MOST_STOPS = 24 };

typedef struct {
    double position, rgb[3]; /* all from 0 to 1 */
} gradient_stop;

typedef struct {
    gradient_stop stops[MOST_STOPS]; /* in order */
    uint32_t count;
    bool is_cyclic;
} gradient;

/* Finds the few stops that come close to a view's palette, or its own if it has only a few. */
esc_status gradient_fit(esc_context *context, const esc_options *view, gradient *g);
gradient_stop gradient_at(const gradient *g, double position);
/* A value for "palette". The caller frees it. */
char *gradient_text(const gradient *g);

/* These two return the stop's index. A full gradient gets no more. */
uint32_t gradient_add(gradient *g, double position);
uint32_t gradient_move(gradient *g, uint32_t index, double position);
/* Does nothing if only two stops are left. */
void gradient_remove(gradient *g, uint32_t index);
