/* The way to the caller's callbacks, from any thread. */
#pragma once

#include "base/failure.h"

#include "base/trace.h"

typedef struct reporter {
    /* If set, this reporter covers a part of the parent's work: it passes on messages, and asks
     * whether to stop, but has no progress of its own. Of the other fields, only `is_silent` is
     * then used. */
    struct reporter *parent;
    bool is_silent; /* It passes on no messages either. */
    os_mutex lock;
    esc_log_callback log;
    void *log_user;
    esc_progress_callback progress;
    void *progress_user;
    const char *stage;
    double done, total;
    /* If set, it gives the share of the stage's time that has passed. It runs under the lock. */
    double (*estimate)(void *user, double done);
    void *estimate_user;
    bool cancelled;
    trace *trace; /* NULL unless one is being recorded */
} reporter;

PRINTF_LIKE(3, 4) void report(reporter *r, esc_log_level level, const char *format, ...);
/* `stage` must outlive the stage. `total` is in any unit that report_progress() then uses. */
void report_stage(reporter *r, const char *stage, double total);
/* Adds `amount` to what is done. Fails once the caller has asked to stop. */
bool report_progress(reporter *r, double amount, failure *why);
/* Names a step within the stage, which then goes on. Fails as report_progress() does. */
bool report_step(reporter *r, const char *step, failure *why);
/* Makes every later report_progress() fail, which winds up the other threads. */
void report_cancel(reporter *r);
/* The trace that is being recorded, or NULL. `r` may be NULL. */
trace *trace_of(const reporter *r);
