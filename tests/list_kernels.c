/* Prints the GPU shape of every kernel in the tables, for scripts/check-gpu-builds. A line is a
 * name, whether it needs fp64, its first file, its formula, its second file and its switches,
 * separated by tabs. */
#include "commands/context.h"
#include "picture/paint_kernel.h"

#include <stdlib.h>

static void list(const arithmetic *a, const strategy *s, const char *label, const char *words) {
    const device gpu = {.is_gpu = true, .compute_units = 1, .unit_lanes = 128};
    const plan p = default_plan(&gpu, a, s, SHAPE_GPU);
    char all[256];
    failure why;
    kernel_params params;
    snprintf(all, sizeof all, "size=8x8 max-iter=100 bailout=4 %s", words);
    scene *view = scene_from_words(all, a->default_bailout, &why);
    if (!view)
        abort();
    view->request.grid.jitter = strstr(label, "jitter") ? 4 : 0;
    if (validate_params(a, &view->request, &params, &why)) {
        params.uses_margins = strstr(label, "margins") != NULL;
        params.deep_ends_cycles = params.has_wide_counts;
        params.hands_over = strstr(label, "periods") != NULL;
        const program_spec r = plan_program(&p, &params);
        printf("%s %s%s\t%d\t%s\t%s\t%s\t%s\n", s->name, a->name, label, a->needs_fp64, r.files[0],
               r.formula, r.files[1], r.switches);
    }
    scene_destroy(view);
}

int main(void) {
    for (const arithmetic *a = arithmetics; a < arithmetics + arithmetic_count; a++) {
        for (const strategy *s = strategies; s < strategies + strategy_count; s++)
            list(a, s, "", "");
        const strategy *usual = find_strategy("replenish");
        list(a, usual, ", no shortcuts", "no-shortcuts=true");
        list(a, usual, ", limit 1e18", "max-iter=1e18");
        if (a->takes_formulas && !a->deep.build)
            list(a, usual, ", periods", "");
        if (a->deep.build)
            list(a, usual, ", margins, distance", "channels=distance");
        list(a, usual, ", distance", "channels=distance,angle,direction");
        list(a, usual, ", stripe, jitter", "channels=stripe");
        list(a, usual, ", hybrid", "formula=z^2+c;(0.6-0.8i)*absim(z)^2+c;abs(z^3)+c");
        list(a, usual, ", ship distance", "channels=distance,angle formula=burning-ship");
        if (!a->deep.build)
            list(a, usual, ", ship^7 distance", "formula=burning-ship power=7 coloring=distance");
    }
    printf("rates\t1\trates.cl\t\t\t-DNEEDS_FP64=1\n");
    printf("paint\t0\tpaint.cl\t\t\t%s\n", paint_program().switches);
    printf("midpoint\t0\tmidpoint.cl\t\t\t\n");
    return 0;
}
