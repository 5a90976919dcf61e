/* `bench tutorial`: the kernels of cl/tutorial in one table, between the reference and the tuned
 * kernel that they lead to. */
#include "base/text.h"
#include "interchange/locations/location.h"
#include "lab.h"
#include "scenes.h"

#include <math.h>

enum { ROWS = TUTORIAL_STEPS + 2 };
#define SECONDS 15

typedef struct {
    lab *lab;
    const char *name;
    device *device;
    esc_options options;
    scene *scene;
    workload work;
    tutorial_scene points;
    contender contenders[ROWS];
} lesson;

static bool read_scene(lesson *s, failure *why) {
    static const option_id unsuited[] = {OPT_STRATEGY, OPT_SWEEP, OPT_VALUES, OPT_SHORTCUTS,
                                         OPT_LANES,    OPT_BATCH, OPT_SHAPE};
    const named_scene *named = find_named_scene(s->name);
    for (size_t i = 0; i < COUNT_OF(unsuited); i++)
        if (option_is_set(s->lab->options, unsuited[i]))
            return REFUSE(why, "`bench tutorial` does not take --%s",
                          option_table[unsuited[i]].info.name);
    TRY(options_copy(&s->options, s->lab->options, why));
    if (named)
        TRY(options_set_words(&s->options, named->words, why));
    else
        TRY(load_location(&s->options, s->name, s->lab->out, why));
    TRY(s->scene = scene_create(&s->options, why));
    TRY(choose_limit(s->lab->context, s->scene, why));
    s->scene->request.engine.no_shortcuts = true;
    scene_take_channels(s->scene, 0);
    return true;
}

static bool prepare(lesson *s, failure *why) {
    reporter *out = s->lab->out;
    const request *req = &s->scene->request;
    const arithmetic *a = req->engine.arithmetic ? req->engine.arithmetic : find_arithmetic("f32");
    kernel_params params;
    TRY(validate_params(a, req, &params, why));
    TRY(tutorial_open(&s->points, s->device, &params, out, why));
    TRY(workload_prepare(&s->work, req, a, out, why));
    /* So the tuned kernel is held to the same counts as the others. */
    for (uint32_t i = 0; i < s->points.pixels; i++)
        if (s->points.right[i] != s->work.right.samples[i].count)
            return FAIL(why, ESC_ERROR_MISMATCH,
                        "the tutorial's reference differs from that of f32");
    s->contenders[0] = (contender){.is_baseline = true};
    for (size_t i = 0; i < TUTORIAL_STEPS; i++)
        s->contenders[i + 1] =
            (contender){s->device, .step = &tutorial_steps[i], .points = &s->points};
    fp64_on(s->device, false, out); /* which finds out whether the kernel needs its own fma() */
    s->contenders[ROWS - 1] =
        (contender){s->device, .plan = choose_plan(s->device, a, &req->engine, out)};
    return true;
}

static void write_row(const result *r, double share, buffer *table) {
    const timing *t = &r->timing;
    char error[NUMBER_TEXT_SIZE] = "-";
    if (isfinite(relative_error(t->wall)))
        format_text(error, sizeof error, "%.1f%%", 100 * relative_error(t->wall));
    if (!t->is_timed)
        buffer_printf(table, "\n  %-13s WRONG: %s", r->strategy, t->fault);
    else
        buffer_printf(table, "\n  %-13s %4u %10.2f %6s %10.2f %9.2f %7.1f%%", r->strategy, t->runs,
                      t->wall.value * 1e3, error, t->kernel.value * 1e3,
                      r->iterations / t->kernel.value / 1e9, 100 * share);
}

/* Shares go by the device's clock, as these kernels leave more to the host than the tuned one. */
static bool publish(lesson *s, failure *why) {
    lab *l = s->lab;
    double best = INFINITY;
    for (size_t i = 0; i < ROWS; i++)
        best = fmin(best, s->contenders[i].timing.kernel.value);
    format_text(l->chart.title, sizeof l->chart.title, "The tutorial on %.60s", s->name);
    l->chart.x_label = "kernel";
    l->chart.y_label = "billions of iterations a second";
    buffer table = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < ROWS; i++) {
        result r = describe_result(s->name, &s->work, s->device, &s->contenders[i]);
        const double share = best / r.timing.kernel.value;
        r.speedup = s->contenders[0].timing.wall.value / r.timing.wall.value;
        if (!i) {
            describe_scene(&r, &table);
            buffer_printf(&table, ": %.3g iterations\n  %-13s %4s %10s %6s %10s %9s %8s",
                          r.iterations, "kernel", "runs", "median ms", "+/-", "kernel ms",
                          "G iter/s", "of best");
        }
        write_row(&r, share, &table);
        const estimate rate = estimate_ratio(exactly(r.iterations / 1e9), r.timing.kernel);
        chart_add(&l->chart, "by the device's clock", r.strategy, (chart_point){.height = rate});
        ok = add_result(l, &r, why);
        json_t *record = json_array_get(l->records, i);
        ok = ok && (!json_object_set_new(record, "share_of_best", number_or_null(share)) ||
                    OUT_OF_MEMORY(why));
    }
    add_table(l, &table);
    return ok;
}

static bool run_lesson(lesson *s, failure *why) {
    lab *l = s->lab;
    TRY(read_scene(s, why));
    TRY(s->device = choose_lab_device(l->context, l->options, why));
    report_stage(l->out, "measuring", 0);
    TRY(prepare(s, why));
    TRY(announce_device(l, s->device, why));
    const effort wanted = {option_integer(l->options, OPT_RUNS), SECONDS};
    TRY(run_trial(&s->work, s->contenders, ROWS, wanted, why));
    return publish(s, why);
}

bool time_tutorial(lab *l, const char *scene_name, failure *why) {
    lesson s = {l, .name = scene_name};
    const bool ok = run_lesson(&s, why);
    tutorial_close(&s.points);
    workload_free(&s.work);
    scene_destroy(s.scene);
    options_free(&s.options);
    return ok;
}
