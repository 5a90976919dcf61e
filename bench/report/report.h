/* `escapade report`: what the devices are, whether they are right, and how fast, in one file. Each
 * step runs as a process of its own, so that a driver that crashes or hangs costs only that step.
 */
#pragma once

#include "commands/context.h"

/* `program` is the path of the `escapade` command. */
bool run_report(esc_context *context, const esc_options *options, const char *program,
                failure *why);

/* What comes before the JSON in the page. The next '<' ends it. */
#define REPORT_DATA_TAG "<script type=\"application/json\" id=\"report\">"
