#include "experiments.h"

#include "base/text.h"
#include "baselines.h"
#include "interchange/locations/location.h"
#include "scenes.h"
#include "sizing.h"
#include "sweep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* One scene on one device. */
typedef struct {
    experiments *all;
    const lab *lab;
    device *device;
    const char *name;
    const named_scene *named; /* or NULL */
    esc_options options;
} planner;

bool has_limit(const experiment *e) {
    const request *req = &e->scene->request;
    return request_is_quadratic(req) && req->engine.no_shortcuts && !e->arithmetic->deep.build;
}

static fp64_kind fp64_of(const planner *p) {
    return fp64_on(p->device, option_is_on(&p->options, OPT_NO_FP64), p->lab->out);
}

/* With the arithmetic `a`, unless that is NULL. */
static bool settle_scene(const planner *p, const esc_options *options, const arithmetic *a,
                         experiment *e, failure *why) {
    *e = (experiment){.name = p->name, .device = p->device};
    TRY(e->scene = scene_create(options, why));
    TRY(choose_limit(p->lab->context, e->scene, why));
    e->arithmetic = a ? a
                      : choose_arithmetic(&e->scene->request, fp64_of(p), &p->lab->context->orbits,
                                          p->lab->out, why);
    TRY(e->arithmetic);
    if (e->arithmetic->needs_fp64 && !p->device->has_fp64)
        return REFUSE(why, "--precision %s needs fp64, which %s lacks; leave it at auto",
                      e->arithmetic->name, p->device->name);
    /* Deep scenes would take hours without their BLA steps. */
    if (!e->arithmetic->deep.build && !option_is_on(options, OPT_SHORTCUTS))
        e->scene->request.engine.no_shortcuts = true;
    return true;
}

static bool is_chosen(const planner *p, size_t index) {
    const uint32_t chosen = option_choices(p->lab->options, OPT_STRATEGY);
    return (chosen & 1) || (chosen >> (index + 1) & 1); /* The first choice is "auto". */
}

/* Where a swept option is in `choices`, and its value in the plan that has none chosen. NULL if the
 * option is not one of the engine's. */
static uint32_t *swept_choice(option_id swept, engine_choices *choices, const plan *usual,
                              uint32_t *value) {
    const struct {
        uint32_t *choice, value;
        option_id option;
    } all[] = {{&choices->lanes, plan_lanes(usual), OPT_LANES},
               {&choices->batch, usual->batch, OPT_BATCH},
               {&choices->group, usual->group, OPT_GROUP},
               {&choices->work_items, plan_items(usual), OPT_WORK_ITEMS}};
    for (size_t i = 0; i < COUNT_OF(all); i++) {
        *value = all[i].value;
        if (all[i].option == swept)
            return all[i].choice;
    }
    return NULL;
}

static contender contender_for(const planner *p, const experiment *e,
                               const engine_choices *wanted) {
    const kernel_variant *own = find_variant(&p->all->own, wanted->strategy);
    return (contender){p->device, choose_plan(p->device, e->arithmetic, wanted, p->lab->out),
                       .is_default = true, .defines = own ? buffer_text(&own->defines) : NULL};
}

static void give_value(contender *c, const swept_values *values, size_t index) {
    c->is_default = index == values->usual;
    format_text(c->swept_value, sizeof c->swept_value, "%s", values->texts[index]);
}

static bool add_strategy(const planner *p, experiment *e, const strategy *s, failure *why) {
    engine_choices wanted = e->scene->request.engine;
    wanted.strategy = s;
    contender *first = &e->contenders[e->count];
    *first = contender_for(p, e, &wanted);
    uint32_t usual = 0, *choice = swept_choice(p->all->swept, &wanted, &first->plan, &usual);
    if (!choice) {
        e->count++;
        return true;
    }
    char usual_value[SWEPT_VALUE_SIZE];
    swept_values values;
    format_text(usual_value, sizeof usual_value, "%u", usual);
    TRY(read_swept_values(p->lab->options, usual_value, &values, why));
    for (size_t i = 0; i < values.count; i++) {
        *choice = (uint32_t)decimal_value(values.texts[i]);
        e->contenders[e->count] = contender_for(p, e, &wanted);
        give_value(&e->contenders[e->count++], &values, i);
    }
    return true;
}

static void add_baselines(const planner *p, experiment *e) {
    engine_choices wanted = e->scene->request.engine;
    wanted.strategy = &static_strategy;
    e->contenders[1] = (contender){p->device, .plan = textbook_plan(p->device, e->arithmetic)};
    e->contenders[2] = contender_for(p, e, &wanted);
    e->contenders[2].is_fast = true;
    for (; e->count < BASELINES; e->count++)
        e->contenders[e->count].is_baseline = e->contenders[e->count].is_default = true;
}

static bool add_contenders(const planner *p, experiment *e, failure *why) {
    const own_kernels *own = &p->all->own;
    const size_t most_values = varies_contenders(p->all->swept) ? MAX_CATEGORIES : 1;
    TRY(e->contenders = allocate(BASELINES + (strategy_count + own->count) * most_values,
                                 sizeof *e->contenders, why));
    add_baselines(p, e);
    for (size_t i = 0; i < strategy_count; i++)
        if (is_chosen(p, i))
            TRY(add_strategy(p, e, &strategies[i], why));
    for (size_t i = 0; i < own->count * own->values.count; i++) {
        TRY(add_strategy(p, e, &own->variants[i].made.strategy, why));
        if (*own->swept_name)
            give_value(&e->contenders[e->count - 1], &own->values, i % own->values.count);
    }
    return true;
}

static void experiment_free(experiment *e) {
    scene_destroy(e->scene);
    free(e->contenders);
}

static bool add_experiment(const planner *p, const esc_options *options, const arithmetic *a,
                           bool is_default, failure *why) {
    experiment e;
    bool ok = settle_scene(p, options, a, &e, why);
    ok = ok && add_contenders(p, &e, why);
    for (size_t i = 0; i < e.count; i++)
        e.contenders[i].is_default &= is_default;
    if (ok)
        buffer_append(&p->all->list, &e, sizeof e);
    ok = ok && buffer_is_whole(&p->all->list, why);
    if (!ok)
        experiment_free(&e);
    return ok;
}

/* A scene that is asked for by name is never smaller than the table has it. */
static bool fit_size(const planner *p, const experiment *e, esc_options *options, failure *why) {
    const request *req = &e->scene->request;
    engine_choices wanted = req->engine;
    wanted.lanes = wanted.group = wanted.work_items = 0;
    const plan usual = choose_plan(p->device, e->arithmetic, &wanted, p->lab->out);
    double scale = 1;
    TRY(choose_scale(req, &usual, p->device, p->lab->out, &scale, why));
    if (scale <= 1 && !p->all->is_default_run)
        return true;
    /* In steps, which keep the scene's shape and give round numbers. */
    scale = fmax(round(scale * 40), 1) / 40;
    return option_resolve(options, OPT_SIZE, why, "%.0fx%.0f", req->grid.width * scale,
                          req->grid.height * scale);
}

/* A sweep of the size or the limit needs a workload for each value. */
static bool add_swept_scenes(const planner *p, esc_options *options, const arithmetic *a,
                             failure *why) {
    swept_values values;
    TRY(read_swept_values(options, option_text(options, p->all->swept), &values, why));
    for (size_t i = 0; i < values.count; i++) {
        TRY(option_set(options, p->all->swept, values.texts[i], FROM_USER, why));
        TRY(add_experiment(p, options, a, i == values.usual, why));
    }
    return true;
}

static bool plan_arithmetic(const planner *p, const arithmetic *a, failure *why) {
    const option_id swept = p->all->swept;
    esc_options options;
    experiment unsized = {0};
    bool ok = options_copy(&options, &p->options, why);
    ok = ok && (!a || option_set(&options, OPT_PRECISION, a->name, FROM_USER, why));
    const bool is_sized = p->named && options.origins[OPT_SIZE] != FROM_USER;
    if (is_sized || swept == OPT_MAX_ITER)
        ok = ok && settle_scene(p, &options, a, &unsized, why);
    if (is_sized)
        ok = ok && fit_size(p, &unsized, &options, why);
    if (swept == OPT_MAX_ITER)
        ok = ok && option_resolve(&options, swept, why, "%s",
                                  option_text(&unsized.scene->options, swept));
    if (swept == OPT_SIZE || swept == OPT_MAX_ITER)
        ok = ok && add_swept_scenes(p, &options, a, why);
    else
        ok = ok && add_experiment(p, &options, a, true, why);
    experiment_free(&unsized);
    options_free(&options);
    return ok;
}

static bool plan_precisions(const planner *p, failure *why) {
    const arithmetic *asked = find_arithmetic(option_text(&p->options, OPT_PRECISION));
    if (asked || !p->named)
        return plan_arithmetic(p, asked, why);
    for (const char *at = p->named->precisions; *at; at += strspn(at, " ")) {
        char word[16];
        at += format_text(word, sizeof word, "%.*s", (int)strcspn(at, " "), at);
        const arithmetic *a = find_arithmetic(word);
        if (a->needs_fp64 && fp64_of(p) == FP64_NONE)
            a = find_arithmetic(a->deep.build ? "deep48" : "f48");
        TRY(plan_arithmetic(p, a, why));
    }
    return true;
}

static bool sets_a_view(const esc_options *options) {
    for (option_id id = OPT_RE; id <= OPT_POWER; id++)
        if (id != OPT_SIZE && option_is_set(options, id))
            return true;
    return false;
}

static const char custom[] = "custom";

/* The user's options rule over those of the named scene or the location file. */
static bool plan_scene(experiments *all, const lab *l, device *d, const char *name, failure *why) {
    planner p = {all, l, d, name, .named = find_named_scene(name)};
    bool ok = options_copy(&p.options, l->options, why);
    option_unset(&p.options, OPT_STRATEGY);
    option_unset(&p.options, OPT_KERNEL);
    option_unset(&p.options, OPT_DEFINE);
    if (p.named)
        ok = ok && options_set_words(&p.options, p.named->words, why);
    else if (name != custom)
        ok = ok && load_location(&p.options, name, l->out, why);
    ok = ok && plan_precisions(&p, why);
    options_free(&p.options);
    return ok;
}

static bool check_name(const char *name, failure *why) {
    if (find_named_scene(name) || path_exists(name))
        return true;
    char names[256] = "";
    for (const named_scene *s = named_scenes; s->name; s++)
        format_text(names + strlen(names), sizeof names - strlen(names), "%s, ", s->name);
    return REFUSE(why,
                  "'%.60s' is not a scene: give a location file, any of %sor paper or tutorial",
                  name, names);
}

bool plan_experiments(experiments *all, const lab *l, const char *const *scenes, size_t count,
                      failure *why) {
    const esc_options *options = l->options;
    *all = (experiments){.swept = chosen_sweep(options)->option};
    if (all->swept == OPTION_COUNT && option_is_set(options, OPT_VALUES))
        return REFUSE(why, "--values needs --sweep");
    for (size_t i = 0; i < count; i++)
        TRY(check_name(scenes[i], why));
    TRY(read_own_kernels(&all->own, options, why));
    TRY(choose_lab_devices(l->context, options, &all->devices, why));

    const char *implied = sets_a_view(options) ? custom : chosen_sweep(options)->scene;
    all->is_default_run = !count && !implied;
    for (size_t i = 0; i < all->devices.count; i++) {
        device *d = all->devices.devices[i];
        for (size_t s = 0; s < count; s++)
            TRY(plan_scene(all, l, d, scenes[s], why));
        if (!count && implied)
            TRY(plan_scene(all, l, d, implied, why));
        for (const named_scene *s = named_scenes; all->is_default_run && s->name; s++)
            if (s->is_in_default_run)
                TRY(plan_scene(all, l, d, s->name, why));
    }
    return true;
}

void experiments_free(experiments *all) {
    for (size_t i = 0; i < experiment_count(all); i++)
        experiment_free(experiment_at(all, i));
    buffer_free(&all->list);
    own_kernels_free(&all->own);
}
