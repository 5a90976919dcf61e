/* The thread that renders a view, by passes, so that the main loop never waits. */
#pragma once

#include "frame.h"
#include "view.h"

typedef struct view_painter view_painter;

typedef struct {
    char stage[64]; /* empty when there is nothing to do */
    double fraction;
    double seconds_left; /* of a task's stage; 0 if that is not known */
} progress;

/* What has happened since the last news. The receiver takes over its pointers, which may be NULL.
 */
typedef struct {
    frame *frame;
    char *message;
    bool is_error;
    char *unbuilt; /* the command of a view whose kernel is not in the cache */
    progress progress;
} news;

/* `receive` is called from the main loop. */
view_painter *painter_start(void (*receive)(void *user, news *latest), void *user);
void painter_stop(view_painter *p);
/* Replaces any earlier request, and returns the serial of this one. Unless it `may_compile`, a view
 * whose kernel is not built is drawn by the scalar reference, and is reported in the news. */
uint64_t painter_request(view_painter *p, const esc_options *view, bool may_compile);

/* Gives a view the anti-aliasing of a final pass, unless it has its own. */
void add_final_samples(esc_context *context, esc_options *view);
