#include "commands/tracing.h"

bool begin_tracing(tracing *t, esc_context *context, const esc_options *options, failure *why) {
    *t = (tracing){0};
    trace_open(&t->trace);
    /* A benchmark's report draws a timeline. */
    if (option_is_set(options, OPT_TRACE) || option_is_set(options, OPT_REPORT))
        context->reporter.trace = &t->trace;
    trace_stage(context->reporter.trace, "starting");
    return open_output(&t->file, options, OPT_TRACE, NULL, ".json", &context->reporter, why);
}

static bool save_trace(tracing *t, reporter *log, failure *why) {
    buffer text = {0};
    bool ok = write_trace(&t->trace, &text, why);
    ok = ok && output_finish(&t->file, &text, why);
    buffer_free(&text);
    TRY(ok);
    if (t->trace.is_full)
        report(log, ESC_LOG_WARNING, "the trace holds only its stages and the first %zu events",
               span_count(&t->trace));
    report_written(&t->file, log);
    return true;
}

bool end_tracing(tracing *t, esc_context *context, bool ok, failure *why) {
    context->reporter.trace = NULL;
    if (t->file.stream && ok)
        ok = save_trace(t, &context->reporter, why);
    else if (t->file.stream && why->status != ESC_ERROR_INPUT && why->status != ESC_ERROR_MEMORY)
        save_trace(t, &context->reporter, &(failure){0});
    output_close(&t->file);
    trace_close(&t->trace);
    return ok;
}
