/* The main experiment: every strategy beside the baselines. */
#include "base/json.h"
#include "base/text.h"
#include "baselines.h"
#include "experiments.h"
#include "lane_use.h"
#include "losses.h"
#include "page.h"
#include "rehearsal.h"
#include "sweep.h"
#include "verdict.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* For all the trials on a device, so that the default run stays under a minute; and for one. */
#define SECONDS_A_DEVICE 24.0
#define SECONDS_A_CONTENDER 2.0

typedef struct {
    lab *lab;
    experiments all;
    json_t *verdicts;
    scoreboard score;
    bool has_many_scenes; /* or arithmetics */
} comparison;

/* What one experiment holds while it runs. */
typedef struct {
    const experiment *experiment;
    workload work;
    result *rows;    /* for each contender */
    thumbnail *idle; /* likewise */
} measurement;

static void write_swept_value(const result *r, option_id swept, char out[LABEL_SIZE]) {
    if (swept == OPT_SIZE)
        format_text(out, LABEL_SIZE, "%ux%u", r->width, r->height);
    else if (swept == OPT_MAX_ITER)
        format_text(out, LABEL_SIZE, "%" PRIu64, r->max_iter);
    else
        format_text(out, LABEL_SIZE, "%s", r->swept_value);
}

static void chart_result(const comparison *c, const result *r) {
    const option_id swept = c->all.swept;
    const chart_point added = {
        estimate_ratio(result_rate(r), exactly(1e9)), is_noisy(r->timing.wall),
        r->is_default && !r->is_baseline && (*r->swept_value || !varies_contenders(swept))};
    char name[LABEL_SIZE], category[LABEL_SIZE];
    size_t length =
        format_text(name, sizeof name, "%.40s%s", r->strategy, r->guesses ? " (guesses)" : "");
    if (swept != OPTION_COUNT && c->has_many_scenes)
        length +=
            format_text(name + length, sizeof name - length, " (%.30s %s)", r->scene, r->precision);
    if (c->all.devices.count > 1)
        format_text(name + length, sizeof name - length, " on %.30s", r->device->name);
    if (swept == OPTION_COUNT)
        format_text(category, sizeof category, "%.40s\n%s", r->scene, r->precision);
    else
        write_swept_value(r, swept, category);
    const bool is_level = varies_contenders(swept) && !*r->swept_value;
    chart *plot = &c->lab->chart;
    for (size_t x = 0; x < (is_level ? plot->category_count : 1); x++)
        chart_add(plot, name, is_level ? plot->categories[x] : category, added);
}

/* Strategies have defaults of their own, so the values are put in order before any is drawn. */
static void order_categories(const comparison *c) {
    for (double last = -1;;) {
        char next[LABEL_SIZE] = "", value[LABEL_SIZE];
        for (size_t i = 0; i < experiment_count(&c->all); i++) {
            const experiment *e = experiment_at(&c->all, i);
            const request *req = &e->scene->request;
            for (const contender *each = e->contenders + BASELINES; each < e->contenders + e->count;
                 each++) {
                const result r = {.width = req->grid.width,
                                  .height = req->grid.height,
                                  .max_iter = req->max_iter,
                                  .swept_value = each->swept_value};
                write_swept_value(&r, c->all.swept, value);
                if (*value && swept_magnitude(value) > last &&
                    (!*next || swept_magnitude(value) < swept_magnitude(next)))
                    format_text(next, sizeof next, "%s", value);
            }
        }
        if (!*next)
            return;
        chart_add_category(&c->lab->chart, next);
        last = swept_magnitude(next);
    }
}

static void begin_chart(comparison *c) {
    chart *plot = &c->lab->chart;
    const experiment *first = experiment_at(&c->all, 0);
    for (size_t i = 0; i < experiment_count(&c->all); i++) {
        const experiment *e = experiment_at(&c->all, i);
        c->has_many_scenes |= e->name != first->name || e->arithmetic != first->arithmetic;
    }
    format_text(plot->title, sizeof plot->title, "Strategies%s%.60s",
                c->has_many_scenes ? " compared" : " on ", c->has_many_scenes ? "" : first->name);
    plot->has_lines = c->all.swept != OPTION_COUNT;
    plot->x_label = chosen_sweep(c->lab->options)->axis;
    plot->y_label = "billions of iterations a second";
    plot->notes = plot->has_lines
                      ? "Whiskers are 95% confidence intervals of the median. A hollow "
                        "point is not known to within 5%. A ring marks a default."
                      : "Whiskers are 95% confidence intervals of the median. A bar with "
                        "a ~ above it is not known to within 5%.";
    if (plot->has_lines)
        order_categories(c);
}

static bool count_lanes(const comparison *c, measurement *m, size_t index, failure *why) {
    const contender *each = &m->experiment->contenders[index];
    result *r = &m->rows[index];
    float *idle = NULL;
    if (r->is_default && option_is_set(c->lab->options, OPT_REPORT))
        TRY(idle = allocate(m->work.whole.pixels, sizeof *idle, why));
    bool ok = measure_lane_use(&m->work, each->device, &each->plan, &r->use, idle, why);
    if (ok && idle && isfinite(r->use.issued))
        ok = shrink_to_thumbnail(idle, r->width, r->height, &m->idle[index], why);
    free(idle);
    return ok;
}

static effort effort_for(const comparison *c, const experiment *e) {
    const double share =
        SECONDS_A_DEVICE * (double)c->all.devices.count / (double)experiment_count(&c->all);
    return (effort){option_integer(c->lab->options, OPT_RUNS),
                    fmin(share, SECONDS_A_CONTENDER * (double)(e->count - BASELINES + 1))};
}

static bool measure(const comparison *c, measurement *m, failure *why) {
    const experiment *e = m->experiment;
    double limit = NAN;
    TRY(workload_prepare(&m->work, &e->scene->request, e->arithmetic, c->lab->out, why));
    /* Beside each scene, as the machine's speed may drift. */
    if (has_limit(e))
        TRY(measure_limit(e->device, e->arithmetic, c->lab->out, &limit, why));
    TRY(run_trial(&m->work, e->contenders, e->count, effort_for(c, e), why));
    for (size_t i = 0; i < e->count; i++) {
        result *r = &m->rows[i];
        *r = describe_result(e->name, &m->work, e->device, &e->contenders[i]);
        r->speedup = m->rows[0].timing.wall.value / r->timing.wall.value;
        r->limit = r->guesses ? NAN : limit;
        r->is_default = e->contenders[i].is_default;
        if (e->contenders[i].device && r->timing.is_timed)
            TRY(count_lanes(c, m, i, why));
    }
    split_times(m->rows, e->count);
    return true;
}

static bool record_verdict(comparison *c, const result *first, const result *winner,
                           const char *text, failure *why) {
    json_t *verdict = json_pack(
        "{s:o, s:o, s:s, s:i, s:i, s:I, s:o, s:o}", "device", json_text(first->device->name),
        "scene", json_text(first->scene), "precision", first->precision, "width", (int)first->width,
        "height", (int)first->height, "max_iter", (json_int_t)first->max_iter, "winner",
        winner ? json_text(winner->strategy) : json_null(), "text", json_text(text));
    return !json_array_append_new(c->verdicts, verdict) || OUT_OF_MEMORY(why);
}

static bool publish(comparison *c, measurement *m, failure *why) {
    const size_t count = m->experiment->count;
    result *winner = find_winner(m->rows, count);
    if (winner)
        winner->is_winner = true;
    add_to_scoreboard(&c->score, m->rows, count);
    for (size_t i = 0; i < count; i++) {
        chart_result(c, &m->rows[i]);
        TRY(add_result(c->lab, &m->rows[i], why));
    }
    buffer verdict = {0};
    write_verdict(m->rows, count, swept_name(&c->all), &verdict);
    print_results(c->lab->out, m->rows, count, swept_name(&c->all));
    report(c->lab->out, ESC_LOG_RESULT, "  %s", buffer_text(&verdict));
    bool ok = buffer_is_whole(&verdict, why);
    ok = ok && record_verdict(c, m->rows, winner, verdict.data, why);
    const trial_section section = {&m->work,
                                   m->rows,
                                   m->idle,
                                   count,
                                   verdict.data,
                                   swept_name(&c->all),
                                   c->all.devices.count > 1};
    if (ok && option_is_set(c->lab->options, OPT_REPORT))
        ok = write_trial_section(&section, &c->lab->sections, why);
    buffer_free(&verdict);
    return ok;
}

static bool run_experiment(comparison *c, const experiment *e, failure *why) {
    measurement m = {e, .rows = allocate(e->count, sizeof *m.rows, why),
                     .idle = allocate(e->count, sizeof *m.idle, why)};
    bool ok = m.rows && m.idle && measure(c, &m, why);
    ok = ok && publish(c, &m, why);
    for (size_t i = 0; m.idle && i < e->count; i++)
        free(m.idle[i].values);
    workload_free(&m.work);
    free(m.rows);
    free(m.idle);
    return ok && report_progress(c->lab->out, 1, why);
}

static bool run_device(comparison *c, const device *d, failure *why) {
    c->score = (scoreboard){0};
    if (d != c->all.devices.devices[0])
        TRY(announce_device(c->lab, d, why));
    for (size_t i = 0; i < experiment_count(&c->all); i++)
        if (experiment_at(&c->all, i)->device == d)
            TRY(run_experiment(c, experiment_at(&c->all, i), why));
    buffer summary = {0};
    summarise_scoreboard(&c->score, d, &summary);
    add_conclusion(c->lab, &summary);
    return true;
}

static bool run_comparison(comparison *c, failure *why) {
    lab *l = c->lab;
    TRY(announce_device(l, c->all.devices.devices[0], why));
    TRY(rehearse_elsewhere(l, &c->all, why));
    TRY(build_kernels(&c->all, l->out, why));
    c->verdicts = json_array();
    if (!c->verdicts)
        return OUT_OF_MEMORY(why);
    begin_chart(c);
    l->explains_strategies = true;
    report_stage(l->out, "measuring", (double)experiment_count(&c->all));
    for (size_t i = 0; i < c->all.devices.count; i++)
        TRY(run_device(c, c->all.devices.devices[i], why));
    return !json_object_set(l->root, "verdicts", c->verdicts) || OUT_OF_MEMORY(why);
}

bool compare_strategies(lab *l, const char *const *scenes, size_t count, failure *why) {
    comparison c = {.lab = l};
    report_stage(l->out, "planning", 0);
    bool ok = plan_experiments(&c.all, l, scenes, count, why);
    if (option_is_on(l->options, OPT_REHEARSE))
        ok = ok && rehearse_here(l, &c.all, why);
    else
        ok = ok && run_comparison(&c, why);
    json_decref(c.verdicts);
    experiments_free(&c.all);
    return ok;
}
