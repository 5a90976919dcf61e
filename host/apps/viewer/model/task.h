/* Slow calls of the library, such as an export. Each has its own thread and context. */
#pragma once

#include "painter.h"

typedef enum {
    TASK_QUIET,  /* Nobody is told of its progress. */
    TASK_SEARCH, /* It gives a view, and is cancelled if the user moves first. */
    TASK_EXPORT,
    TASK_SAVE, /* Quitting waits for it. */
} task_kind;

typedef struct task task;

typedef struct {
    task_kind kind;
    const char *title; /* static */
    esc_status (*work)(esc_context *context, task *t);
    void (*on_success)(task *t); /* from the main loop; may be NULL */
    void *user;
    /* The task takes ownership of both. `frame` may be NULL. */
    esc_options *view;
    frame *frame;
} task_spec;

struct task {
    task_spec spec;
    /* Once it has ended: */
    esc_status status;
    char *message; /* its error, or its last note; or NULL */

    void (*on_end)(void *owner, task *t);
    void *owner;
    GThread *thread;
    GMutex lock;
    progress progress;
    char timed_stage[64];
    int64_t stage_began; /* in microseconds */
    bool is_cancelled;
};

/* `on_end` is called from the main loop, and the task is then freed. */
task *task_start(const task_spec *spec, void (*on_end)(void *owner, task *t), void *owner);
void task_cancel(task *t);
progress task_progress(task *t);
