/* --trace: recording one call of the library. */
#pragma once

#include "commands/context.h"
#include "commands/output.h"

typedef struct {
    trace trace;
    output_file file;
} tracing;

/* Starts a trace, if the options have a use for one. Call end_tracing() whether or not this
 * succeeds. */
bool begin_tracing(tracing *t, esc_context *context, const esc_options *options, failure *why);
/* `ok` is the outcome of the call, and the result is the outcome of both. A call that failed after
 * it had begun its work still gets its file. */
bool end_tracing(tracing *t, esc_context *context, bool ok, failure *why);
