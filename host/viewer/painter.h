/* The thread that renders, so that the window's never waits. */
#pragma once

#include <escapade.h>
#include <stdbool.h>

typedef struct painter painter;

typedef enum { TASK_SHOW, TASK_SAVE, TASK_FIND_MINIBROT } task;

/* What the painter has to tell. */
typedef struct {
    uint64_t serial; /* of the request that the pixels are for */
    uint8_t *pixels; /* RGB, and one spare byte; NULL if there are no new ones */
    int width, height;
    bool is_full;       /* not a coarse pass */
    esc_options *found; /* a minibrot's view, or NULL */
    char engine[400], stage[64], message[400];
    uint64_t max_iter;
    double fraction, seconds;
} news;

/* `wake` is called from its thread whenever there is news. */
painter *painter_start(void (*wake)(void));
void painter_stop(painter *p);
/* Cancels what is under way, except for saving. Returns the request's serial. */
uint64_t painter_request(painter *p, task what, const esc_options *view, int width, int height);
/* The caller frees `pixels` and `found`. `message` is empty unless there is a new one. */
news painter_news(painter *p);
