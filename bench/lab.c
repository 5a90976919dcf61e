#include "lab.h"

#include "base/json.h"
#include "base/text.h"
#include "csv.h"
#include "markup.h"
#include "page.h"

#include <stdlib.h>
#include <string.h>

bool choose_lab_devices(esc_context *context, const esc_options *options, device_choice *choice,
                        failure *why) {
    TRY(choose_devices(context, options, choice, why));
    if (choice->is_auto)
        choice->count = 1;
    return choice->devices[0] || FAIL(why, choice->is_auto ? ESC_ERROR_DEVICE : ESC_ERROR_INPUT,
                                      "this needs an OpenCL device; see `escapade devices`");
}

device *choose_lab_device(esc_context *context, const esc_options *options, failure *why) {
    device_choice choice;
    if (!choose_lab_devices(context, options, &choice, why))
        return NULL;
    if (choice.count > 1)
        report(&context->reporter, ESC_LOG_WARNING, "this runs on one device, and takes %s",
               choice.devices[0]->name);
    return choice.devices[0];
}

bool announce_device(lab *l, const device *d, failure *why) {
    char line[sizeof l->chart.subtitle];
    const bool is_first = !*l->chart.subtitle;
    format_text(line, sizeof line, "%s, driver %s; escapade %s", d->name, d->driver,
                ESCAPADE_VERSION);
    report(l->out, ESC_LOG_RESULT, "%s%s", is_first ? "" : "\n", line);
    append_element(&l->summary, "p class=\"device\"",
                   "%s (%s), driver %s, %u compute units; escapade %s", d->name, d->platform,
                   d->driver, d->compute_units, ESCAPADE_VERSION);
    format_text(l->chart.subtitle, sizeof line, "%s",
                is_first ? line : "escapade " ESCAPADE_VERSION);
    return !is_first || !json_object_update_new(l->root, provenance(d)) || OUT_OF_MEMORY(why);
}

bool add_record(lab *l, json_t *record, failure *why) {
    return !json_array_append_new(l->records, record) || OUT_OF_MEMORY(why);
}

bool add_result(lab *l, const result *r, failure *why) {
    if (!r->timing.is_timed && l->first_wrong.status == ESC_OK)
        record_failure(&l->first_wrong, ESC_ERROR_MISMATCH, "%s in %s on %s: %s", r->strategy,
                       r->precision, r->scene, r->timing.fault);
    return add_record(l, result_record(r), why);
}

static void print_and_keep(lab *l, buffer *text, const char *tag, buffer *page) {
    report(l->out, ESC_LOG_RESULT, "\n%s", buffer_text(text));
    append_element(page, tag, "%s", buffer_text(text));
    page->lacked_memory |= text->lacked_memory;
    buffer_free(text);
}

void add_conclusion(lab *l, buffer *text) {
    print_and_keep(l, text, "p class=\"verdict\"", &l->summary);
}

void add_table(lab *l, buffer *text) {
    print_and_keep(l, text, "pre", &l->sections);
}

static bool run_experiment(lab *l, const char *const *words, size_t count, failure *why) {
    const bool is_paper = count == 1 && same_word(words[0], "paper");
    const bool compares = count && same_word(words[0], "compare") && !path_exists(words[0]);
    const bool is_tutorial = count && same_word(words[0], "tutorial") && !path_exists(words[0]);
    static const option_id of_strategies[] = {OPT_KERNEL, OPT_DEFINE, OPT_GROUP, OPT_WORK_ITEMS,
                                              OPT_REHEARSE};
    for (size_t i = 0; (is_paper || compares || is_tutorial) && i < COUNT_OF(of_strategies); i++)
        if (option_is_set(l->options, of_strategies[i]))
            return REFUSE(why, "`bench %s` does not take --%s", words[0],
                          option_table[of_strategies[i]].info.name);
    if (is_tutorial && count > 2)
        return REFUSE(why, "`bench tutorial` takes one scene");
    if (is_tutorial)
        return time_tutorial(l, count == 2 ? words[1] : "overview", why);
    if (compares && count != 3)
        return REFUSE(why, "`bench compare` takes two files that `bench --json` wrote");
    if (compares)
        return compare_runs(l, words + 1, why);
    return is_paper ? repeat_paper(l, why) : compare_strategies(l, words, count, why);
}

static const struct {
    option_id option;
    const char *extension;
} outputs[] = {{OPT_JSON, ".json"}, {OPT_CSV, ".csv"}, {OPT_PLOT, ".svg"}, {OPT_REPORT, ".html"}};

static bool write_output(lab *l, option_id id, output_file *file, failure *why) {
    buffer text = {0};
    bool ok = true;
    if (id == OPT_JSON && json_object_set(l->root, "results", l->records))
        ok = OUT_OF_MEMORY(why);
    else if (id == OPT_JSON)
        ok = write_json(json_incref(l->root), &text, why);
    else if (id == OPT_CSV)
        records_as_csv(l->records, &text);
    else if (id == OPT_PLOT)
        chart_as_svg(&l->chart, &text);
    else
        write_page(l, &text);
    ok = ok && output_finish(file, &text, why);
    buffer_free(&text);
    return ok;
}

static bool open_outputs(const lab *l, output_file *files, failure *why) {
    const char *plot = option_text_or(l->options, OPT_PLOT, "-");
    if (!is_standard_stream(plot) && !ends_with(plot, ".svg"))
        return REFUSE(why, "--plot takes a .svg file");
    for (size_t i = 0; i < COUNT_OF(outputs); i++)
        TRY(open_output(&files[i], l->options, outputs[i].option, NULL, outputs[i].extension,
                        l->out, why));
    return true;
}

bool run_bench(esc_context *context, const esc_options *options, const char *const *scenes,
               size_t count, failure *why) {
    output_file files[COUNT_OF(outputs)] = {0};
    lab *l = allocate(1, sizeof *l, why);
    TRY(l);
    l->context = context;
    l->options = options;
    l->out = &context->reporter;
    l->root = json_object();
    l->records = json_array();
    bool ok = (l->root && l->records) || OUT_OF_MEMORY(why);
    ok = ok && open_outputs(l, files, why);
    ok = ok && run_experiment(l, scenes, count, why);
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        if (ok && option_is_set(options, outputs[i].option))
            ok = write_output(l, outputs[i].option, &files[i], why);
        output_close(&files[i]);
    }
    if (ok && l->first_wrong.status != ESC_OK) {
        *why = l->first_wrong;
        ok = false;
    }
    json_decref(l->root);
    json_decref(l->records);
    buffer_free(&l->summary);
    buffer_free(&l->sections);
    free(l);
    return ok;
}
