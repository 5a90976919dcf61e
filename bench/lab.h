/* The laboratory: one run of `escapade bench`, and the experiments that it can hold. */
#pragma once

#include "chart.h"
#include "commands/output.h"
#include "results.h"

typedef struct {
    esc_context *context;
    const esc_options *options;
    device *device;
    reporter *out;
    results results;
    chart chart;
} lab;

/* The first device that --device chooses; the reference is refused. */
device *choose_lab_device(esc_context *context, const esc_options *options, failure *why);

/* Every strategy on each scene, which is a name or a location file, with --sweep if that is set. */
bool compare_strategies(lab *l, const char *const *scenes, size_t count, failure *why);
/* The 1990 report's experiment. */
bool repeat_paper(lab *l, failure *why);

bool run_bench(esc_context *context, const esc_options *options, const char *const *scenes,
               size_t count, failure *why);
command run_tune;
