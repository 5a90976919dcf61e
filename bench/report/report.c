#include "report/report.h"

#include "base/embedded.h"
#include "base/os/system.h"
#include "base/text.h"
#include "commands/output.h"
#include "engine/reference/arithmetic.h"
#include "report/report_page.h"
#include "report/step.h"
#include "report/truth.h"

#include <string.h>

#define MOST_STEP_SECONDS 300

/* Every strategy and every kind of number, in few kernels, as building them is most of the time.
 * The truth views add `replenish` in what `auto` takes. */
static const struct {
    const char *strategy, *precision;
} cross_section[] = {{"replenish", "f32"},   {"short", "f48"},    {"long", "f64"},
                     {"compact", "fixed32"}, {"long", "fixed64"}, {"short", "deep48"},
                     {"compact", "deep32"}};

typedef struct {
    const char *program;
    reporter *out;
    buffer scratch; /* the path of the file that each step writes */
    json_t *root, *checks, *results;
    size_t bad_checks;
} report_run;

/* Takes over the result's log. */
static bool add_check(report_run *r, const char *name, step_result *result, failure *why) {
    if (result->outcome == STEP_CRASHED)
        buffer_printf(&result->log, "It ended with status %d (0x%x).\n", result->status,
                      (unsigned)result->status);
    r->bad_checks += result->outcome != STEP_OK;
    report(r->out, ESC_LOG_NOTE, "%s: %s", name, outcome_name(result->outcome));
    json_t *check = json_pack("{s:o, s:s, s:f, s:o}", "name", json_text(name), "outcome",
                              outcome_name(result->outcome), "seconds", result->seconds, "log",
                              json_text(buffer_text(&result->log)));
    buffer_free(&result->log);
    return !json_array_append_new(r->checks, check) || OUT_OF_MEMORY(why);
}

/* `output` is the option, if any, by which the step is told of the scratch file. */
static bool take_step(report_run *r, const char *name, const char *words, const char *output,
                      step_result *result, failure *why) {
    const char *const files[] = {output, r->scratch.data, NULL};
    report_stage(r->out, name, 0);
    TRY(write_file(r->scratch.data, &(buffer){0}, why));
    const bool ok = run_step(r->program, words, files, MOST_STEP_SECONDS, r->out, result, why);
    if (!ok)
        buffer_free(&result->log);
    return ok;
}

/* What the step wrote as JSON, or NULL. */
static json_t *read_scratch(const report_run *r) {
    buffer text = {0};
    json_error_t error;
    const bool is_read = read_file(r->scratch.data, MAX_TEXT_SIZE, &text, &(failure){0});
    json_t *root = is_read ? parse_json(buffer_text(&text), 0, &error) : NULL;
    buffer_free(&text);
    return root;
}

/* Runs a step that writes JSON, and appends the list that it has under `key` to `list`. */
static bool gather(report_run *r, const char *name, const char *words, const char *key,
                   json_t *list, failure *why) {
    step_result result;
    TRY(take_step(r, name, words, "--json", &result, why));
    json_t *written = read_scratch(r), *found = json_object_get(written, key);
    const bool is_whole = !json_is_array(found) || !json_array_extend(list, found);
    json_decref(written);
    return add_check(r, name, &result, why) && (is_whole || OUT_OF_MEMORY(why));
}

static bool check_truth(report_run *r, size_t index, const embedded_file *table, failure *why) {
    char name[128];
    buffer words = {0};
    step_result result;
    format_text(name, sizeof name, "Device %zu, the truth view %s", index, table->stem);
    buffer_printf(&words, "render --device=%zu", index);
    append_truth_options(table->text, &words);
    const bool ok =
        buffer_is_whole(&words, why) && take_step(r, name, words.data, "--field", &result, why);
    buffer_free(&words);
    TRY(ok);
    if (result.outcome == STEP_OK && !matches_truth(table->text, r->scratch.data, &result.log))
        result.outcome = STEP_FAILED;
    return add_check(r, name, &result, why);
}

static bool examine(report_run *r, size_t index, const json_t *facts, failure *why) {
    const char *shape_word = json_string_value(json_object_get(facts, "shape"));
    char name[128], words[256];
    for (size_t i = 0; i < COUNT_OF(cross_section); i++) {
        const char *method = cross_section[i].strategy, *precision = cross_section[i].precision;
        if (find_arithmetic(precision)->needs_fp64 && !json_is_true(json_object_get(facts, "fp64")))
            continue;
        step_result result;
        format_text(name, sizeof name, "Device %zu, verify %s in %s", index, method, precision);
        format_text(words, sizeof words,
                    "verify --device=%zu --strategy=%s --precision=%s --shape=%s", index, method,
                    precision, shape_word ? shape_word : "auto");
        TRY(take_step(r, name, words, NULL, &result, why));
        TRY(add_check(r, name, &result, why));
    }
    for (const embedded_file *table = embedded_truth; table->name; table++)
        TRY(check_truth(r, index, table, why));
    format_text(name, sizeof name, "Device %zu, the benchmark", index);
    format_text(words, sizeof words, "bench overview julia --device=%zu --precision=f32 --runs=7",
                index);
    return gather(r, name, words, "results", r->results, why);
}

/* By default that is every GPU, or with none the best device. */
static bool is_wanted(const char *wanted, size_t index, const json_t *devices) {
    const json_t *facts = json_array_get(devices, index);
    char number[NUMBER_TEXT_SIZE];
    format_text(number, sizeof number, "%zu", index);
    const char *name = json_string_value(json_object_get(facts, "name"));
    const char *type = json_string_value(json_object_get(facts, "type"));
    if (same_word(wanted, "auto"))
        return json_is_true(json_object_get(facts, "auto")) || (type && !strcmp(type, "GPU"));
    if (strlen(wanted) <= 2 && !wanted[strspn(wanted, "0123456789")])
        return !strcmp(wanted, number);
    return same_word(wanted, "all") || (name && contains(name, wanted));
}

static bool run_steps(report_run *r, const char *wanted, failure *why) {
    json_t *devices = json_object_get(r->root, "devices");
    TRY(gather(r, "The list of devices", "devices", "devices", devices, why));
    size_t examined = 0;
    for (size_t i = 0; i < json_array_size(devices); i++) {
        if (!is_wanted(wanted, i, devices))
            continue;
        examined++;
        TRY(examine(r, i, json_array_get(devices, i), why));
    }
    if (!examined && !same_word(wanted, "auto") && !same_word(wanted, "all"))
        return REFUSE(
            why,
            "--device takes auto, all, or one index or name from `escapade devices` here; "
            "'%.60s' matches none of the %zu found",
            wanted, json_array_size(devices));
    /* `bench compare` names a run by these. */
    static const char *const provenance[] = {"device", "platform", "driver"};
    for (size_t i = 0; json_array_size(r->results) && i < COUNT_OF(provenance); i++)
        json_object_set(r->root, provenance[i],
                        json_object_get(json_array_get(r->results, 0), provenance[i]));
    char summary[128];
    if (!examined)
        format_text(summary, sizeof summary, "No OpenCL device could be checked.");
    else if (r->bad_checks)
        format_text(summary, sizeof summary, "%zu of %zu checks went wrong.", r->bad_checks,
                    json_array_size(r->checks));
    else
        format_text(summary, sizeof summary, "All %zu checks passed.", json_array_size(r->checks));
    report(r->out, ESC_LOG_RESULT, "%s", summary);
    return !json_object_set_new(r->root, "summary", json_string(summary)) || OUT_OF_MEMORY(why);
}

bool run_report(esc_context *context, const esc_options *options, const char *program,
                failure *why) {
    report_run r = {.program = program, .out = &context->reporter};
    r.root = json_pack("{s:s, s:s, s:[], s:[], s:[]}", "version", ESCAPADE_VERSION, "system",
                       SYSTEM_NAME, "devices", "checks", "results");
    r.checks = json_object_get(r.root, "checks");
    r.results = json_object_get(r.root, "results");
    output_file file = {0};
    buffer page = {0};
    bool ok = r.root || OUT_OF_MEMORY(why);
    ok = ok && open_output(&file, options, OPT_OUTPUT, "escapade-report.html", ".html", r.out, why);
    ok = ok && make_scratch_file(&r.scratch, why);
    ok = ok && run_steps(&r, option_text_or(options, OPT_DEVICE, "auto"), why);
    ok = ok && write_report_page(r.root, &page, why);
    ok = ok && output_finish(&file, &page, why);
    if (ok)
        report(r.out, ESC_LOG_NOTE, "wrote %s", file.path);
    if (r.scratch.data)
        remove_path(r.scratch.data);
    output_close(&file);
    buffer_free(&page);
    buffer_free(&r.scratch);
    json_decref(r.root);
    return ok;
}
