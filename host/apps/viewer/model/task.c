#include "task.h"

static int on_progress(void *user, const char *stage, double fraction) {
    task *t = user;
    g_mutex_lock(&t->lock);
    g_strlcpy(t->progress.stage, stage, sizeof t->progress.stage);
    /* Compiling only interrupts another stage, whose time goes on. */
    if (!g_str_equal(stage, ESC_STAGE_COMPILING) && !g_str_equal(stage, t->timed_stage)) {
        g_strlcpy(t->timed_stage, stage, sizeof t->timed_stage);
        t->stage_began = g_get_monotonic_time();
    }
    t->progress.fraction = fraction;
    const bool is_cancelled = t->is_cancelled;
    g_mutex_unlock(&t->lock);
    return is_cancelled;
}

static void keep_message(task *t, const char *text) {
    g_free(t->message);
    t->message = g_strdup(text);
}

static void on_log(void *user, esc_log_level level, const char *text) {
    if (level == ESC_LOG_NOTE || level == ESC_LOG_WARNING)
        keep_message(user, text);
}

static gboolean finish(void *user) {
    task *t = user;
    g_thread_join(t->thread);
    /* A search may end before it has seen that its result is no longer wanted. */
    if (t->is_cancelled && t->spec.kind == TASK_SEARCH)
        t->status = ESC_ERROR_CANCELLED;
    t->on_end(t->owner, t);
    view_free(t->spec.view);
    frame_release(t->spec.frame);
    g_free(t->message);
    g_mutex_clear(&t->lock);
    g_free(t);
    return G_SOURCE_REMOVE;
}

static void *run(void *user) {
    task *t = user;
    esc_context *context = esc_context_create();
    if (!context)
        g_error("out of memory");
    esc_on_progress(context, on_progress, t);
    esc_on_log(context, on_log, t);
    t->status = t->spec.work(context, t);
    if (t->status != ESC_OK)
        keep_message(t, esc_error(context));
    esc_context_destroy(&context);
    g_idle_add_full(G_PRIORITY_DEFAULT, finish, t, NULL);
    return NULL;
}

task *task_start(const task_spec *spec, void (*on_end)(void *owner, task *t), void *owner) {
    task *t = g_new0(task, 1);
    *t = (task){*spec, .on_end = on_end, .owner = owner, .stage_began = g_get_monotonic_time()};
    g_mutex_init(&t->lock);
    t->thread = g_thread_new("task", run, t);
    return t;
}

void task_cancel(task *t) {
    g_mutex_lock(&t->lock);
    t->is_cancelled = true;
    g_mutex_unlock(&t->lock);
}

progress task_progress(task *t) {
    g_mutex_lock(&t->lock);
    progress now = t->progress;
    const double seconds = (double)(g_get_monotonic_time() - t->stage_began) / G_USEC_PER_SEC;
    g_mutex_unlock(&t->lock);
    if (seconds > 1 && now.fraction > 0)
        now.seconds_left = seconds * (1 - now.fraction) / now.fraction;
    return now;
}
