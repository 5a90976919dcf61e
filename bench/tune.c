/* `escapade tune`: a search along one setting of the replenishment plan at a time. */
#include "base/text.h"
#include "engine/launch/tuning.h"
#include "lab.h"
#include "scenes.h"
#include "sizing.h"

#include <math.h>
#include <string.h>

/* Short orbits, long ones, and widely mixed ones. */
static const struct {
    const char *name;
    uint32_t least_side;
} scenes[] = {{"overview", 700}, {"seahorse", 200}, {"filament", 240}};

/* A candidate must win by this much, or noise would choose. */
#define MARGIN 1.02

typedef struct {
    device *device;
    reporter *out;
    const char *size; /* of every scene, or NULL to suit the device */
    workload work[COUNT_OF(scenes)];
} tuning_run;

/* How many times faster `candidate` is than `current`, over all the scenes; NaN if either is wrong.
 */
static bool compare_plans(tuning_run *a, const plan *current, const plan *candidate, double *ratio,
                          failure *why) {
    double product = 1;
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        contender pair[] = {{a->device, .plan = *current}, {a->device, .plan = *candidate}};
        TRY(run_trial(&a->work[i], pair, COUNT_OF(pair), (effort){.runs = 7}, why));
        product *= pair[0].timing.wall.value / pair[1].timing.wall.value;
        *ratio = pow(product, 1 / (double)(i + 1));
        if (!(*ratio > 0.75)) /* wrong, or hopeless */
            break;
    }
    return true;
}

/* Values to try for each of `plan_settings`, ending at -1; for a CPU's shape, then a GPU's. */
static const struct {
    const char *name;
    int32_t values[2][9];
} candidates[] = {
    {"vectors", {{3, 4, 5, 6, 7, 8, -1}, {1, 2, -1}}},
    {"width", {{4, 8, 16, -1}, {-1}}},
    {"halving", {{0, 1, -1}, {0, 1, -1}}},
    {"batch", {{24, 32, 48, 64, 96, 128, -1}, {16, 32, 64, -1}}},
    {"first_pass", {{0, 16, 32, 48, -1}, {8, 16, 24, 32, -1}}},
    {"group", {{-1}, {32, 64, -1}}},
    {"items_per_unit", {{1, 2, -1}, {64, 128, 256, 512, 768, 1024, 1536, -1}}},
    {"run", {{256, 1024, 4096, -1}, {1, 2, 4, 16, -1}}},
};

static bool search(tuning_run *a, plan *best, failure *why) {
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        const plan_setting *setting = find_plan_setting(candidates[i].name);
        const uint32_t at_first = *plan_setting_in(best, setting);
        for (const int32_t *value = candidates[i].values[best->shape == SHAPE_GPU]; *value >= 0;
             value++) {
            plan candidate = *best;
            double ratio = 0;
            if ((uint32_t)*value == at_first)
                continue;
            *plan_setting_in(&candidate, setting) = (uint32_t)*value;
            TRY(compare_plans(a, best, &candidate, &ratio, why));
            if (isnan(ratio))
                report(a->out, ESC_LOG_RESULT, "  %-15s %5d  WRONG, discarded", setting->name,
                       *value);
            else
                report(a->out, ESC_LOG_RESULT, "  %-15s %5d  %.3fx%s", setting->name, *value, ratio,
                       ratio > MARGIN ? "  kept" : "");
            if (ratio > MARGIN)
                *best = candidate;
        }
    }
    return true;
}

static bool tune_arithmetic(tuning_run *a, const arithmetic *arith, failure *why) {
    const plan untuned = default_plan(a->device, arith, find_strategy("replenish"), SHAPE_AUTO);
    plan best = untuned;
    double gain = 0;
    bool ok = true;
    report(a->out, ESC_LOG_RESULT, "%s on %s: speed against the best so far", arith->name,
           a->device->name);
    for (size_t i = 0; ok && i < COUNT_OF(scenes); i++) {
        const uint32_t side = (uint32_t)fmax(scenes[i].least_side, sqrt(pixels_to_fill(&untuned)));
        char size[NUMBER_TEXT_SIZE], words[256];
        format_text(size, sizeof size, "%ux%u", side, side);
        format_text(words, sizeof words, "%s size=%s no-shortcuts=true",
                    find_named_scene(scenes[i].name)->words, a->size ? a->size : size);
        ok = workload_from_words(&a->work[i], words, arith, a->out, why);
    }
    ok = ok && search(a, &best, why);
    ok = ok && compare_plans(a, &untuned, &best, &gain, why);
    ok = ok && (!isnan(gain) ||
                FAIL(why, ESC_ERROR_MISMATCH, "%s gives wrong counts on %s; see `escapade verify`",
                     arith->name, a->device->name));
    if (ok && gain <= 1) /* The wins did not hold up. */
        best = untuned;
    if (ok)
        report(a->out, ESC_LOG_RESULT,
               "%s: %u lanes, batch %u, group %u, run %u: %.3fx the untuned speed", arith->name,
               plan_lanes(&best), best.batch, best.group, best.run, fmax(gain, 1));
    for (size_t i = 0; i < COUNT_OF(scenes); i++)
        workload_free(&a->work[i]);
    return ok && store_tuning(&best, a->device, a->out, why);
}

bool run_tune(esc_context *context, const esc_options *options, failure *why) {
    tuning_run a = {.device = choose_lab_device(context, options, why),
                    .out = &context->reporter,
                    .size = option_text_or(options, OPT_SIZE, NULL)};
    const arithmetic *named = find_arithmetic(option_text(options, OPT_PRECISION));
    TRY(a.device);
    report_stage(a.out, "tuning", 0);
    if (named)
        return tune_arithmetic(&a, named, why);
    TRY(tune_arithmetic(&a, find_arithmetic("f32"), why));
    /* The one that `auto` takes next. */
    return tune_arithmetic(
        &a, find_arithmetic(fp64_on(a.device, false, a.out) == FP64_FAST ? "f64" : "f48"), why);
}
