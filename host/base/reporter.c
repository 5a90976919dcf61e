#include "base/reporter.h"

#include "base/buffer.h"
#include "base/text.h"

#include <stdlib.h>

void report(reporter *r, esc_log_level level, const char *format, ...) {
    while (r->parent && !r->is_silent)
        r = r->parent;
    if (!r->log)
        return;
    buffer line = {0};
    va_list values;
    va_start(values, format);
    buffer_vprintf(&line, format, values);
    va_end(values);
    char *text = line.data;
    if (!text)
        return;
    make_printable(text, level == ESC_LOG_RESULT || level == ESC_LOG_DETAIL);
    mutex_lock(&r->lock);
    r->log(r->log_user, level, text);
    mutex_unlock(&r->lock);
    free(text);
}

void report_stage(reporter *r, const char *stage, double total) {
    if (r->parent)
        return;
    trace_stage(r->trace, stage);
    mutex_lock(&r->lock);
    r->stage = stage;
    r->done = 0;
    r->total = total;
    mutex_unlock(&r->lock);
}

static bool call_back(reporter *r, const char *step, double amount, failure *why) {
    for (; r->parent; r = r->parent)
        amount = 0;
    mutex_lock(&r->lock);
    r->done += amount;
    if (r->progress && !r->cancelled) {
        const double share = r->total > 0 ? MIN(r->done / r->total, 1) : 0;
        const double fraction = r->estimate ? r->estimate(r->estimate_user, r->done) : share;
        r->cancelled = r->progress(r->progress_user, step ? step : r->stage, fraction) != 0;
    }
    const bool cancelled = r->cancelled;
    mutex_unlock(&r->lock);
    return !cancelled || FAIL(why, ESC_ERROR_CANCELLED, "interrupted");
}

bool report_progress(reporter *r, double amount, failure *why) {
    return call_back(r, NULL, amount, why);
}

bool report_step(reporter *r, const char *step, failure *why) {
    return call_back(r, step, 0, why);
}

void report_cancel(reporter *r) {
    mutex_lock(&r->lock);
    r->cancelled = true;
    mutex_unlock(&r->lock);
}

trace *trace_of(const reporter *r) {
    while (r && r->parent)
        r = r->parent;
    return r ? r->trace : NULL;
}
