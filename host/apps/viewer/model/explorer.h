/* The viewer's state, with no widgets. It runs on GLib's main loop, and tells its listeners what
 * has changed. */
#pragma once

#include "builder.h"
#include "history.h"
#include "settings.h"
#include "task.h"

#include <complex.h>

typedef enum {
    CHANGED_VIEW = 1,
    CHANGED_FRAME = 2,
    CHANGED_POINTER = 4,
    CHANGED_MESSAGE = 8,
    CHANGED_TASKS = 16,
    CHANGED_BOOKMARKS = 32,
    /* These two come a few times a second at most, as text is slow to lay out. */
    CHANGED_OPTIONS = 64,
    CHANGED_STATUS = 128,
    CHANGED_PALETTES = 256,
    CHANGED_OFFER = 512,
} change;

/* How the picture moves on the screen: the pixel p goes to scale * p + shift. */
typedef struct {
    double complex scale, shift;
} motion;

typedef struct {
    esc_context *context;
    esc_options *view;
    uint32_t width, height; /* in pixels; 0 until the window has a size */
    double complex pointer; /* in pixels */
    bool has_pointer;
    history history;
    GKeyFile *settings;
    const esc_option_info *adjusted; /* the option that was last changed, or NULL */
    char *before_julia;              /* a command */
    bool has_edited_look;            /* since a location brought its own */

    view_painter *painter;
    kernel_builder *builder; /* or NULL, if the painter builds its own kernels */
    bool awaits_kernel;
    uint64_t serial; /* of the last request */
    frame *shown;    /* or NULL */
    GArray *motions; /* the motions that led to each request after that of `shown` */
    /* A finished frame stays on top after a resize, until there is another as good; or NULL. */
    frame *kept;
    motion kept_motion;
    progress progress;

    double export_shape; /* the width over the height of an export that is being set up, or 0 */
    /* A file whose entries the user is to choose among: */
    char *offered_path, **offered_entries;

    GPtrArray *tasks;
    uint32_t last_save; /* the number in its name */
    char *message;      /* or NULL */
    bool is_error, is_closing;
    GArray *listeners;
    change postponed;
    guint timer;
} explorer;

/* Takes over `view`, which must be one that resolves. With `resumes`, it starts where the last run
 * ended, and takes from `view` only the options that are set. `builder_program` may be NULL. */
explorer *explorer_open(esc_options *view, bool resumes, const char *builder_program);
/* Waits for quick saves, and cancels other tasks. */
void explorer_close(explorer *x);

void explorer_listen(explorer *x, change wanted, void (*listener)(void *user), void *user);
void explorer_notify(explorer *x, change what);
/* NULL takes the message away. */
void explorer_say(explorer *x, const char *message, bool is_error);

void explorer_resize(explorer *x, uint32_t width, uint32_t height);
double complex explorer_middle(const explorer *x);
/* The pointer, or else the middle. */
double complex explorer_target(const explorer *x);
/* From the frame that is shown to the view. */
motion explorer_motion(const explorer *x);
bool explorer_is_finished(const explorer *x);
/* The frame that is shown, if it is of the present view; or else NULL. */
const frame *explorer_present_frame(const explorer *x);

/* See esc_move. */
void explorer_move(explorer *x, double complex from, double complex to, double zoom,
                   double degrees);
/* These three return NULL on success, or else a reason that is valid until the next call.
 * explorer_try_view() takes ownership of `view`. */
const char *explorer_try_view(explorer *x, esc_options *view, step_kind kind);
const char *explorer_try_option(explorer *x, const char *name, const char *value);
/* For a control that is dragged, whose changes are undone together. */
const char *explorer_adjust_option(explorer *x, const char *name, const char *value);
/* These two show any error as the explorer's message. A view from elsewhere keeps the present
 * device and strategy. */
bool explorer_go_to(explorer *x, esc_options *view, step_kind kind);
bool explorer_go_to_command(explorer *x, const char *command);
/* To a place that was visited. A look that the user has edited goes along, unless the formula
 * changes. With STEP_NONE the place must be the history's present entry. */
void explorer_return_to(explorer *x, const char *command, step_kind kind);

/* The task lasts until it has ended. */
task *explorer_start_task(explorer *x, const task_spec *spec);
bool explorer_has_task(const explorer *x, task_kind kind);
void explorer_cancel_tasks(explorer *x, task_kind kind);
