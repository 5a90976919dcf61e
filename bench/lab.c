#include "lab.h"

#include "base/text.h"

#include <stdlib.h>

device *choose_lab_device(esc_context *context, const esc_options *options, failure *why) {
    device_choice choice;
    if (!choose_devices(context, options, &choice, why))
        return NULL;
    if (!choice.devices[0])
        (void)FAIL(why, choice.is_auto ? ESC_ERROR_DEVICE : ESC_ERROR_INPUT,
                   "this needs an OpenCL device; see `escapade devices`");
    return choice.devices[0];
}

static bool run_experiment(lab *l, const char *const *scenes, size_t count, failure *why) {
    const device *d = l->device;
    format_text(l->chart.subtitle, sizeof l->chart.subtitle, "%s, driver %s; escapade %s", d->name,
                d->driver, ESCAPADE_VERSION);
    report_stage(l->out, "measuring", 0);
    if (count == 1 && same_word(scenes[0], "paper"))
        return repeat_paper(l, why);
    return compare_strategies(l, scenes, count, why);
}

static bool all_are_right(const results *all, failure *why) {
    for (size_t i = 0; i < results_count(all); i++) {
        const result *r = result_at(all, i);
        if (!r->timing.is_right)
            return FAIL(why, ESC_ERROR_MISMATCH, "%s in %s on %s: %s", r->strategy, r->precision,
                        r->scene, r->timing.fault);
    }
    return true;
}

bool run_bench(esc_context *context, const esc_options *options, const char *const *scenes,
               size_t count, failure *why) {
    static const option_id outputs[] = {OPT_JSON, OPT_CSV, OPT_PLOT};
    output_file files[COUNT_OF(outputs)] = {0};
    buffer texts[COUNT_OF(outputs)] = {0};
    lab *l = allocate(1, sizeof *l, why);
    TRY(l);
    l->context = context;
    l->options = options;
    l->out = &context->reporter;
    static const char *const extensions[] = {".json", ".csv", ".svg"};
    bool ok = is_standard_stream(option_text_or(options, OPT_PLOT, "-")) ||
              ends_with(option_text(options, OPT_PLOT), ".svg") ||
              REFUSE(why, "--plot takes a .svg file");
    for (size_t i = 0; i < COUNT_OF(outputs); i++)
        ok = ok && open_output(&files[i], options, outputs[i], NULL, extensions[i], l->out, why);
    l->results.device = l->device = ok ? choose_lab_device(context, options, why) : NULL;
    ok = l->device && run_experiment(l, scenes, count, why);
    ok = ok && buffer_is_whole(&l->results.rows, why);
    ok = ok && results_as_json(&l->results, &texts[0], why);
    ok = ok && results_as_csv(&l->results, &texts[1], why);
    if (ok)
        chart_as_svg(&l->chart, &texts[2]);
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        ok = ok && output_finish(&files[i], &texts[i], why);
        output_close(&files[i]);
        buffer_free(&texts[i]);
    }
    ok = ok && all_are_right(&l->results, why);
    buffer_free(&l->results.rows);
    json_decref(l->results.extra);
    free(l);
    return ok;
}
