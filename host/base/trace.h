/* A record of what ran when, which can be written in the Trace Event format. */
#pragma once

#include "base/buffer.h"
#include "base/os/thread.h"

typedef enum {
    SPAN_STAGE,
    SPAN_RUN, /* of a contender in a benchmark */
    SPAN_BUILD,
    SPAN_LAUNCH,
    SPAN_TRANSFER,
    SPAN_COLORING,
    SPAN_RESAMPLING,
    SPAN_ENCODING,
} span_kind;

typedef struct {
    span_kind kind;
    const char *device; /* its name, which must outlive the trace; or NULL for the host's work */
    char name[80];
    double start, end; /* by now() */
} timed_span;

typedef struct {
    os_mutex lock;
    double origin;
    buffer spans;     /* in the order that they ended */
    bool is_full;     /* Later spans were dropped. */
    timed_span stage; /* the one under way, if it has a name */
} trace;

void trace_open(trace *t);
void trace_close(trace *t);

/* These do nothing if `t` is NULL. A span ends now, and a stage lasts until the next. */
PRINTF_LIKE(5, 6)
void trace_span(trace *t, span_kind kind, const char *device, double start, const char *format,
                ...);
void trace_stage(trace *t, const char *name);

/* No other thread may be adding spans during these. */
static inline size_t span_count(const trace *t) {
    return t->spans.size / sizeof(timed_span);
}

static inline const timed_span *span_at(const trace *t, size_t index) {
    return (const timed_span *)(const void *)t->spans.data + index;
}

/* Ends the last stage, sorts the spans by their starts, and appends them as JSON. */
bool write_trace(trace *t, buffer *out, failure *why);
