/* Writes the source of the GPU shape of every kernel in the tables to a folder, for
 * scripts/check-gpu-builds. Prints a line for each: its name, a tab, and its file. */
#include "base/os/file.h"
#include "base/text.h"
#include "baselines.h"
#include "color/paint_kernel.h"
#include "commands/context.h"
#include "engine/opencl/rates.h"
#include "engine/reference/proof.h"
#include "engine/strategy/tutorial.h"

#include <stdlib.h>

static const char *folder;

static void write_source(const char *name, program_spec program) {
    static unsigned count;
    char path[4096];
    buffer source = {0};
    format_text(path, sizeof path, "%s/%u.cl", folder, count++);
    write_program_source(&program, &source);
    if (!write_file(path, &source, &(failure){0}))
        abort();
    printf("%s\t%s\n", name, path);
    buffer_free(&source);
}

static void list(const arithmetic *a, const strategy *s, const char *label, const char *words) {
    device gpu = {.is_gpu = true,
                  .compute_units = 1,
                  .unit_lanes = 128,
                  .local_memory = 32 << 10,
                  .has_read_tuning = true};
    const plan p = default_plan(&gpu, a, s, SHAPE_GPU);
    char all[256], name[128];
    failure why;
    kernel_params params;
    snprintf(all, sizeof all, "size=8x8 max-iter=100 bailout=4 %s", words);
    snprintf(name, sizeof name, "%s %s%s", s->name, a->name, label);
    scene *view = scene_from_words(all, a->default_bailout, &why);
    if (!view)
        abort();
    view->request.grid.jitter = strstr(label, "jitter") ? 4 : 0;
    /* A general formula's deep kernels are derived along with its reference orbits. */
    const bool is_derived = a->deep.build && view->formula.general;
    if (is_derived ? prepare_params(a, &view->request, NULL, &(reporter){0}, &params, &why)
                   : validate_params(a, &view->request, &params, &why)) {
        params.takes_points = params.keeps_z = strstr(label, "points") != NULL;
        params.uses_margins = strstr(label, "margins") != NULL;
        params.deep_ends_cycles = params.has_wide_counts || strstr(label, "cycles");
        params.carries_drift = strstr(label, "drift") != NULL;
        params.hands_over = strstr(label, "periods") != NULL;
        if (strstr(label, "proof") && !add_proof(&view->request, SMALLEST_SQUARE, &params, &why))
            abort();
        const stage_list stages = list_stages(&gpu, &p, &params);
        if (stages.count)
            write_source(name, stage_program(&stages.specs[stages.has_proof ? 0 : stages.main]));
        snprintf(name, sizeof name, "%s %s%s, finisher", s->name, a->name, label);
        if (stages.count && is_derived)
            write_source(name, stage_program(&stages.specs[stages.main + 1]));
        params_free(&params);
    }
    scene_destroy(view);
}

int main(int argc, char **argv) {
    if (argc != 2)
        return 2;
    folder = argv[1];
    for (const arithmetic *a = arithmetics; a < arithmetics + arithmetic_count; a++) {
        for (const strategy *s = strategies; s < strategies + strategy_count; s++)
            list(a, s, "", "");
        const strategy *usual = find_strategy("replenish");
        for (const strategy *s = strategies; s < strategies + strategy_count; s++)
            list(a, s, ", nova", "formula=nova");
        if (!a->deep.build)
            list(a, usual, ", nova, points", "formula=nova no-shortcuts=true");
        list(a, usual, ", sine", "formula=c*sin(z) start=pi/2");
        list(a, usual, ", functions, distance",
             "formula=c*sin(z)+z^2.5+sqrt(prev) start=c channels=distance,stripe");
        list(a, usual, ", Fractint",
             "channels=index fractint=inside=bof60 formula={z=pixel:z=floor(z)^p1+rand,|z|<=4} "
             "param=p1=1.5");
        list(a, usual, ", no shortcuts", "no-shortcuts=true");
        list(a, usual, ", limit 1e18", "max-iter=1e18");
        if (a->formulas == ALL_FORMULAS && !a->deep.build) {
            list(a, usual, ", periods", "");
            list(a, usual, ", proof", "");
            list(a, usual, ", ship, proof", "formula=burning-ship");
            list(a, usual, ", points", "no-shortcuts=true");
        }
        if (a->deep.build) {
            list(a, usual, ", margins, distance", "channels=distance");
            list(a, usual, ", drift, cycles", "");
        }
        list(a, usual, ", distance", "channels=distance,angle,direction");
        list(a, usual, ", stripe, jitter", "channels=stripe");
        list(a, usual, ", hybrid", "formula=z^2+c;(0.6-0.8i)*absim(z)^2+c;abs(z^3)+c");
        list(a, usual, ", ship", "formula=burning-ship");
        if (a->deep.build)
            list(a, usual, ", ship, cycles", "formula=burning-ship");
        list(a, usual, ", ship distance", "channels=distance,angle formula=burning-ship");
        if (!a->deep.build)
            list(a, usual, ", ship^7 distance", "formula=burning-ship power=7 coloring=distance");
    }
    list(arithmetics, &static_strategy, "", "no-shortcuts=true");
    write_source("rates", rates_program(true));
    write_source("paint", paint_program());
    write_source("midpoint", (program_spec){{"curve/midpoint.cl"}});
    for (size_t i = 0; i < TUTORIAL_STEPS; i++)
        write_source(tutorial_steps[i].name, tutorial_program(&tutorial_steps[i]));
    return 0;
}
