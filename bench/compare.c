/* The main experiment: every strategy beside the reference and the textbook kernel. */
#include "base/text.h"
#include "baselines.h"
#include "formats/location.h"
#include "lab.h"
#include "render/precision.h"
#include "scenes.h"

#include <math.h>
#include <string.h>

/* In the order of the --sweep option. */
typedef struct {
    const char *values, *axis;
    option_id option;
    bool changes_scene;
} sweep;

static const sweep sweeps[] = {
    {"", "scene", OPTION_COUNT, false},
    {"1,8,16,32,48,64,96", "lanes a work-item", OPT_LANES, false},
    {"1,2,4,8,16,32,64,128,256,512", "iterations between escape tests", OPT_BATCH, false},
    {"16x16,32x32,64x64,128x128,256x256,512x512,1024x1024", "size in pixels", OPT_SIZE, true},
    {"10,30,100,300,1000,3000,10000", "iteration limit", OPT_MAX_ITER, true},
};

/* One scene in one arithmetic. */
typedef struct {
    lab *lab;
    const sweep *sweep;
    const char *name;
    esc_options options;
    bool shares_chart; /* with other scenes or arithmetics */
    char value[32];    /* of the sweep */
    workload work;
    double reference_seconds, limit;
} comparison;

static void chart_result(const comparison *c, const result *r) {
    char label[LABEL_SIZE];
    if (!*c->value) {
        format_text(label, sizeof label, "%.40s\n%s", r->scene, r->precision);
        chart_add(&c->lab->chart, r->strategy, label, result_rate(r) / 1e9);
        return;
    }
    format_text(label, sizeof label, "%s (%.30s %s)", r->strategy, r->scene, r->precision);
    chart_add(&c->lab->chart, c->shares_chart ? label : r->strategy, c->value,
              result_rate(r) / 1e9);
}

static bool measure(comparison *c, device *d, const plan *p, bool counts_lanes, failure *why) {
    result r = describe_result(c->name, &c->work, d, p);
    if (!time_plan(&c->work, d, p, option_integer(&c->options, OPT_RUNS), &r.timing, why) ||
        (counts_lanes && r.timing.is_right &&
         !measure_utilisation(&c->work, d, *p, &r.utilisation, why)))
        return false;
    if (!d) {
        c->reference_seconds = r.timing.median;
        print_result_heading(c->lab->out, &r);
    }
    r.speedup = c->reference_seconds / r.timing.median;
    r.limit = c->limit;
    print_result(c->lab->out, &r);
    chart_result(c, &r);
    buffer_append(&c->lab->results.rows, &r, sizeof r);
    return true;
}

/* Readies a new scene, and returns its arithmetic: `a`, unless that is NULL. NULL on failure. */
static const arithmetic *settle_scene(const comparison *c, scene *s, const arithmetic *a,
                                      failure *why) {
    const lab *l = c->lab;
    engine_choices *engine = &s->request.engine;
    if (!choose_limit(l->context, s, why))
        return NULL;
    a = a ? a
          : choose_arithmetic(&s->request, fp64_on(l->device, engine->no_fp64, l->out), l->out,
                              why);
    /* Deep scenes would take hours without their BLA steps. */
    if (a && !a->deep.build && !option_is_on(&c->options, OPT_SHORTCUTS))
        engine->no_shortcuts = true;
    return a;
}

static bool measure_baselines(comparison *c, const arithmetic *a, failure *why) {
    lab *l = c->lab;
    workload_free(&c->work);
    scene *s = scene_create(&c->options, why);
    a = s ? settle_scene(c, s, a, why) : NULL;
    if (!a) {
        scene_destroy(s);
        return false;
    }
    TRY(workload_prepare(&c->work, s, a, l->out, why));
    /* Beside each scene, as the machine's speed may drift. It is a limit only for every step of z^2
     * + c. */
    c->limit = NAN;
    const bool has_limit =
        request_is_quadratic(&s->request) && !c->work.params.has_shortcuts && !a->deep.build;
    const plan textbook = textbook_plan(l->device, a);
    if (has_limit)
        TRY(measure_limit(l->device, a, l->out, &c->limit, why));
    TRY(measure(c, NULL, &(plan){.arithmetic = a}, false, why));
    return measure(c, l->device, &textbook, false, why);
}

static bool measure_strategies(comparison *c, failure *why) {
    engine_choices wanted = read_engine_choices(&c->options);
    const strategy *only = wanted.strategy;
    for (const strategy *s = strategies; s < strategies + strategy_count; s++) {
        wanted.strategy = s;
        const plan p = choose_plan(c->lab->device, c->work.arithmetic, &wanted, c->lab->out);
        if ((!only || only == s))
            TRY(measure(c, c->lab->device, &p, true, why));
    }
    return true;
}

/* Sets the swept option to the first of `*values`, and moves past it. */
static bool take_value(comparison *c, const char **values, failure *why) {
    const size_t length = strcspn(*values, ",");
    const bool needs_height = c->sweep->option == OPT_SIZE && strcspn(*values, "x") >= length;
    format_text(c->value, sizeof c->value, needs_height ? "%.*sx%.*s" : "%.*s", (int)length,
                *values, (int)length, *values);
    *values += length + ((*values)[length] != '\0');
    return c->sweep->option == OPTION_COUNT ||
           option_set(&c->options, c->sweep->option, c->value, FROM_USER, why);
}

static bool run_comparison(comparison *c, const arithmetic *a, failure *why) {
    const char *first = option_text_or(&c->options, OPT_VALUES, c->sweep->values);
    bool ok = !a || option_set(&c->options, OPT_PRECISION, a->name, FROM_USER, why);
    for (const char *values = first; ok && *values;) /* Refuse a bad value before any work. */
        ok = take_value(c, &values, why);
    const char *values = first;
    do {
        ok = ok && take_value(c, &values, why);
        ok = ok && ((c->work.scene && !c->sweep->changes_scene) || measure_baselines(c, a, why));
        ok = ok && measure_strategies(c, why);
    } while (ok && *values);
    workload_free(&c->work);
    return ok;
}

/* The user's options, over those of the named scene or the location file. */
static bool read_scene(comparison *c, const named_scene *named, bool is_quick, failure *why) {
    esc_options *options = &c->options;
    if (named)
        TRY(options_set_words(options, named->words, why));
    if (named && is_quick)
        TRY(option_set(options, OPT_SIZE, named->quick_size, FROM_FILE, why));
    if (!named && strcmp(c->name, "custom") != 0)
        TRY(load_location(options, c->name, c->lab->out, why));
    return true;
}

static bool run_scene(lab *l, const char *name, bool is_quick, bool has_others, failure *why) {
    const named_scene *named = find_named_scene(name);
    const char *precisions = named && !find_arithmetic(option_text(l->options, OPT_PRECISION))
                                 ? named->precisions
                                 : NULL;
    comparison c = {.lab = l, .sweep = &sweeps[option_choice(l->options, OPT_SWEEP)], .name = name};
    c.shares_chart = has_others || (precisions && strchr(precisions, ' '));
    bool ok = options_copy(&c.options, l->options, why);
    ok = ok && read_scene(&c, named, is_quick, why);
    if (ok && !precisions)
        ok = run_comparison(&c, find_arithmetic(option_text(&c.options, OPT_PRECISION)), why);
    for (const char *at = precisions; ok && at && *at; at += strspn(at, " ")) {
        char word[16];
        at += format_text(word, sizeof word, "%.*s", (int)strcspn(at, " "), at);
        const arithmetic *a = find_arithmetic(word);
        const bool is_missing = a->needs_fp64 && !l->device->has_fp64;
        if (!is_missing || !strchr(precisions, ' '))
            ok = run_comparison(
                &c, is_missing ? find_arithmetic(a->deep.build ? "deep32" : "f32") : a, why);
    }
    options_free(&c.options);
    return ok;
}

static bool check_names(const char *const *scenes, size_t count, failure *why) {
    for (size_t i = 0; i < count; i++) {
        if (find_named_scene(scenes[i]) || path_exists(scenes[i]))
            continue;
        char names[256] = "";
        for (const named_scene *s = named_scenes; s->name; s++)
            format_text(names + strlen(names), sizeof names - strlen(names), "%s, ", s->name);
        return REFUSE(why, "'%.60s' is not a scene: give a location file, any of %sor paper alone",
                      scenes[i], names);
    }
    return true;
}

static bool sets_a_view(const esc_options *options) {
    for (option_id id = OPT_RE; id <= OPT_POWER; id++)
        if (id != OPT_SIZE && option_is_set(options, id))
            return true;
    return false;
}

bool compare_strategies(lab *l, const char *const *scenes, size_t count, failure *why) {
    const sweep *swept = &sweeps[option_choice(l->options, OPT_SWEEP)];
    l->chart.has_lines = swept->option != OPTION_COUNT;
    l->chart.x_label = swept->axis;
    l->chart.y_label = "billions of iterations a second";
    if (!l->chart.has_lines && option_is_set(l->options, OPT_VALUES))
        return REFUSE(why, "--values needs --sweep");
    TRY(check_names(scenes, count, why));
    report(l->out, ESC_LOG_RESULT, "%s", l->chart.subtitle);
    const char *implied = sets_a_view(l->options)      ? "custom"
                          : swept->option == OPT_BATCH ? "matlab"
                                                       : "overview";
    if (!count && (l->chart.has_lines || sets_a_view(l->options))) {
        scenes = &implied;
        count = 1;
    }
    format_text(l->chart.title, sizeof l->chart.title, "Strategies%s%.60s",
                count == 1 ? " on " : " compared", count == 1 ? scenes[0] : "");
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = run_scene(l, scenes[i], false, count > 1, why);
    if (!count)
        report(l->out, ESC_LOG_RESULT,
               "The longer scenes are made smaller here. Name one to run it at its full size.");
    for (const named_scene *s = named_scenes; ok && !count && s->name; s++)
        ok = !s->quick_size || run_scene(l, s->name, true, true, why);
    return ok;
}
