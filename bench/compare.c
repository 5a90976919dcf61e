/* `bench compare`: two saved runs, from different devices, drivers or builds. */
#include "base/json.h"
#include "base/text.h"
#include "lab.h"
#include "report/report.h"

#include <math.h>
#include <string.h>

enum { MAX_FILE_SIZE = 16 << 20, MAX_ROWS = 4096 };

/* Rows are paired by the first three keys, and by any other that a sweep has varied. */
static const char *const keys[] = {"scene",    "precision", "strategy", "width", "height",
                                   "max_iter", "lanes",     "batch",    "device"};
enum { ALWAYS_MATCHED = 3 };

typedef struct {
    const char *path;
    json_t *root, *rows;
} saved_run;

typedef struct {
    lab *lab;
    saved_run runs[2];
    bool is_matched[COUNT_OF(keys)];
    buffer table;
    uint32_t pairs, faster, slower;
    double log_sum;
    bool uses_range, differs_in_work;
} run_comparison;

static const char *text_of(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "unknown";
}

static double number_of(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) && json_number_value(value) > 0 ? json_number_value(value) : NAN;
}

static bool parse_run(saved_run *run, const buffer *text, failure *why) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    const char *start = buffer_text(text);
    json_error_t error;
    if (text->data && starts_with(start, byte_order_mark))
        start += strlen(byte_order_mark);
    const char *in_report = *start == '<' ? strstr(start, REPORT_DATA_TAG) : NULL;
    start = in_report ? in_report + strlen(REPORT_DATA_TAG) : start;
    const size_t flags = JSON_DECODE_INT_AS_REAL | (in_report ? JSON_DISABLE_EOF_CHECK : 0);
    run->root = parse_json(start, flags, &error);
    if (!run->root && error.position < 0)
        return OUT_OF_MEMORY(why);
    if (!run->root)
        return REFUSE(why, "it is not JSON: %s, on line %d", error.text, error.line);
    run->rows = json_object_get(run->root, "results");
    bool is_whole = json_array_size(run->rows) > 0;
    for (size_t i = 0; i < json_array_size(run->rows); i++) {
        const json_t *row = json_array_get(run->rows, i);
        is_whole &= json_object_get(row, "median_seconds") && json_object_get(row, "iterations");
        for (size_t key = 0; key < ALWAYS_MATCHED; key++)
            is_whole &= json_is_string(json_object_get(row, keys[key]));
    }
    if (!is_whole)
        return REFUSE(why, "it does not hold results as `bench --json` writes them");
    return json_array_size(run->rows) <= MAX_ROWS ||
           REFUSE(why, "it has more than %d results", MAX_ROWS);
}

static bool read_run(saved_run *run, failure *why) {
    buffer text = {0};
    bool ok = read_file(run->path, MAX_FILE_SIZE, &text, why);
    ok = ok && parse_run(run, &text, why);
    buffer_free(&text);
    if (!ok)
        prefix_failure(why, "%s", run->path);
    return ok;
}

/* A key that an older file lacks matches anything. */
static bool agree_in(const json_t *a, const json_t *b, const char *key) {
    const json_t *first = json_object_get(a, key), *second = json_object_get(b, key);
    return !first || !second || json_equal(first, second);
}

static bool are_paired(const run_comparison *c, const json_t *a, const json_t *b) {
    for (size_t key = 0; key < COUNT_OF(keys); key++)
        if (c->is_matched[key] && !agree_in(a, b, keys[key]))
            return false;
    return true;
}

/* A key is needed if it tells apart two rows of one run that the keys before it do not. */
static bool needs_key(const run_comparison *c, const json_t *rows, const char *key) {
    for (size_t i = 0; i < json_array_size(rows); i++)
        for (size_t k = 0; k < i; k++)
            if (are_paired(c, json_array_get(rows, i), json_array_get(rows, k)) &&
                !agree_in(json_array_get(rows, i), json_array_get(rows, k), key))
                return true;
    return false;
}

static void choose_keys(run_comparison *c) {
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        /* The device comes first of the others, as sizes and lanes follow from it. */
        const size_t key = i < ALWAYS_MATCHED    ? i
                           : i == ALWAYS_MATCHED ? COUNT_OF(keys) - 1
                                                 : i - 1;
        c->is_matched[key] = key < ALWAYS_MATCHED || needs_key(c, c->runs[0].rows, keys[key]) ||
                             needs_key(c, c->runs[1].rows, keys[key]);
    }
}

/* Without an interval, the range of several runs stands in for it. */
static estimate rate_of(run_comparison *c, const json_t *row) {
    estimate time = {number_of(row, "median_seconds"), number_of(row, "ci_low_seconds"),
                     number_of(row, "ci_high_seconds")};
    if (!json_object_get(row, "ci_low_seconds") && number_of(row, "runs") > 1) {
        time.low = number_of(row, "min_seconds");
        time.high = number_of(row, "max_seconds");
        c->uses_range = true;
    }
    return estimate_ratio(exactly(number_of(row, "iterations")), time);
}

static void name_row(const run_comparison *c, const json_t *row, char out[LABEL_SIZE]) {
    size_t length = format_text(out, LABEL_SIZE, "%.24s\n%.10s", text_of(row, "scene"),
                                text_of(row, "precision"));
    for (size_t key = ALWAYS_MATCHED; key < COUNT_OF(keys) && length < LABEL_SIZE - 32; key++) {
        if (c->is_matched[key] && json_is_string(json_object_get(row, keys[key])))
            length +=
                format_text(out + length, LABEL_SIZE - length, " %.20s", text_of(row, keys[key]));
        else if (c->is_matched[key] && isfinite(number_of(row, keys[key])))
            length += format_text(out + length, LABEL_SIZE - length, " %s %.10g", keys[key],
                                  number_of(row, keys[key]));
    }
}

static json_t *pair_record(const json_t *row, estimate a, estimate b, const char *finding) {
    const estimate ratio = estimate_ratio(b, a);
    json_t *record = json_pack("{s:s, s:s, s:s}", "scene", text_of(row, "scene"), "precision",
                               text_of(row, "precision"), "strategy", text_of(row, "strategy"));
    for (size_t key = ALWAYS_MATCHED; key + 1 < COUNT_OF(keys); key++) {
        const double value = number_of(row, keys[key]);
        json_object_set_new(record, keys[key],
                            value < 9e18 ? json_integer((json_int_t)value) : json_null());
    }
    json_t *figures =
        json_pack("{s:o, s:o, s:o, s:o, s:o, s:s}", "a_iterations_per_second",
                  number_or_null(a.value), "b_iterations_per_second", number_or_null(b.value),
                  "ratio", number_or_null(ratio.value), "ratio_low", number_or_null(ratio.low),
                  "ratio_high", number_or_null(ratio.high), "finding", finding);
    if (!json_object_update_new(record, figures))
        return record;
    json_decref(record);
    return NULL;
}

static bool compare_rows(run_comparison *c, const json_t *first, const json_t *second,
                         failure *why) {
    const estimate a = rate_of(c, first), b = rate_of(c, second), ratio = estimate_ratio(b, a);
    if (!isnormal(ratio.value)) /* One was wrong, and has no time. */
        return true;
    const bool is_faster = is_clearly_below(a, b), is_slower = is_clearly_below(b, a);
    const bool has_interval = isfinite(relative_error(ratio));
    const char *finding = is_faster      ? "B is faster"
                          : is_slower    ? "A is faster"
                          : has_interval ? "too close to call"
                                         : "too few runs";
    c->pairs++;
    c->faster += is_faster;
    c->slower += is_slower;
    c->log_sum += log(ratio.value);
    c->differs_in_work |= !agree_in(first, second, "iterations");

    char name[LABEL_SIZE], interval[2 * NUMBER_TEXT_SIZE] = "-";
    name_row(c, first, name);
    chart_add(&c->lab->chart, text_of(first, "strategy"), name,
              (chart_point){ratio, !has_interval, false});
    *strchr(name, '\n') = ' ';
    if (has_interval)
        format_text(interval, sizeof interval, "%.2f to %.2f", ratio.low, ratio.high);
    buffer_printf(&c->table, "\n%-24s %-10.24s %10.2f %10.2f %6.2f  %-14s %s", name,
                  text_of(first, "strategy"), a.value / 1e9, b.value / 1e9, ratio.value, interval,
                  finding);
    return add_record(c->lab, pair_record(first, a, b, finding), why);
}

static bool compare_all_rows(run_comparison *c, failure *why) {
    const json_t *first = c->runs[0].rows, *second = c->runs[1].rows;
    bool is_taken[MAX_ROWS] = {0};
    for (size_t i = 0; i < json_array_size(first); i++) {
        size_t k = 0;
        while (k < json_array_size(second) &&
               (is_taken[k] || !are_paired(c, json_array_get(first, i), json_array_get(second, k))))
            k++;
        if (k == json_array_size(second))
            continue;
        is_taken[k] = true;
        TRY(compare_rows(c, json_array_get(first, i), json_array_get(second, k), why));
    }
    return c->pairs || REFUSE(why, "%s and %s have no scene, arithmetic and strategy in common",
                              c->runs[0].path, c->runs[1].path);
}

static void conclude(run_comparison *c) {
    buffer text = {0};
    const size_t rows = json_array_size(c->runs[0].rows) + json_array_size(c->runs[1].rows);
    buffer_printf(&text,
                  "B has %.2f times the speed of A, in the geometric mean of %u results. It is "
                  "clearly faster in %u of them, and clearly slower in %u.",
                  exp(c->log_sum / c->pairs), c->pairs, c->faster, c->slower);
    if (rows > 2 * (size_t)c->pairs)
        buffer_printf(&text, " %zu results were wrong or have no match, and are left out.",
                      rows - 2 * (size_t)c->pairs);
    if (c->differs_in_work)
        buffer_printf(&text, " Some scenes differ in size or limit, so their rates are compared.");
    if (c->uses_range)
        buffer_printf(&text, " Where a file has no intervals, the range of its runs stands in.");
    add_conclusion(c->lab, &text);
}

static bool describe_runs(run_comparison *c, failure *why) {
    chart *plot = &c->lab->chart;
    format_text(plot->title, sizeof plot->title, "The speed of %.40s over that of %.40s",
                c->runs[1].path, c->runs[0].path);
    format_text(plot->subtitle, sizeof plot->subtitle, "%.60s over %.60s",
                text_of(c->runs[1].root, "device"), text_of(c->runs[0].root, "device"));
    plot->is_ratio = true;
    plot->x_label = "scene";
    plot->y_label = "ratio of speeds";
    plot->notes =
        "Whiskers join the ends of the two runs' 95% confidence intervals. A bar with a ~ "
        "had too few runs for one.";
    for (size_t i = 0; i < COUNT_OF(c->runs); i++) {
        const json_t *root = c->runs[i].root;
        buffer_printf(&c->table, "%s is %s: %s, driver %s; escapade %s\n", i ? "B" : "A",
                      c->runs[i].path, text_of(root, "device"), text_of(root, "driver"),
                      text_of(root, "version"));
        json_t *about = json_pack("{s:o, s:s, s:s, s:s}", "file", json_text(c->runs[i].path),
                                  "device", text_of(root, "device"), "driver",
                                  text_of(root, "driver"), "version", text_of(root, "version"));
        if (json_object_set_new(c->lab->root, i ? "b" : "a", about))
            return OUT_OF_MEMORY(why);
    }
    buffer_printf(&c->table, "\n%-24s %-10s %10s %10s %6s  %s", "scene", "strategy", "A G iter/s",
                  "B G iter/s", "B / A", "interval");
    return true;
}

bool compare_runs(lab *l, const char *const paths[2], failure *why) {
    run_comparison c = {.lab = l, .runs = {{.path = paths[0]}, {.path = paths[1]}}};
    bool ok = read_run(&c.runs[0], why);
    ok = ok && read_run(&c.runs[1], why);
    if (ok)
        choose_keys(&c);
    ok = ok && describe_runs(&c, why);
    ok = ok && compare_all_rows(&c, why);
    if (ok) {
        add_table(l, &c.table);
        conclude(&c);
    }
    buffer_free(&c.table);
    json_decref(c.runs[0].root);
    json_decref(c.runs[1].root);
    return ok;
}
