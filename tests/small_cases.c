/* Runs a small case of every kernel, for scripts/check-drivers to watch under Oclgrind. With the
 * argument `race`, it runs a kernel that has one instead, to show that the watch is awake. */
#include "support.h"

#include "base/text.h"
#include "baselines.h"
#include "color/paint_check.h"
#include "engine/probe/self_check.h"
#include "engine/strategy/tutorial.h"
#include "jobs/curve/curve.h"

static device *simulator(void) {
    static device_list list;
    REQUIRE(discover_devices(&list, &why));
    device *d = find_device(&list, "oclgrind", &why);
    REQUIRE(d && device_open(d, &why));
    return d;
}

/* Several groups, which contend for pixels and are cut short in the middle of them. */
static void run(plan p, const char *more) {
    char words[256];
    kernel_params params;
    p.units = 3;
    p.items_per_unit = p.group = p.shape == SHAPE_GPU ? 4 : 1;
    p.width = p.shape == SHAPE_GPU ? 1 : 2;
    p.vectors = p.shape == SHAPE_GPU ? 1 : 2;
    p.batch = MIN(p.batch, 10);
    p.first_pass = 3;
    p.most_work = 40;
    format_text(words, sizeof words, "size=7x5 %s %s",
                p.arithmetic->deep.build ? "re=0 im=1 radius=1e-20 max-iter=60" : "max-iter=40",
                more);
    scene *s = scene_from_words(words, p.arithmetic->default_bailout, &why);
    REQUIRE(s && prepare_params(p.arithmetic, &s->request, NULL, &silent, &params, &why));
    if (!check_plan(simulator(), &p, &params, &silent, &why))
        FAIL_TEST("%s %s %s %s: %s", p.strategy->name, p.arithmetic->name, shape_name(p.shape),
                  more, why.message);
    params_free(&params);
    scene_destroy(s);
}

static void every_strategy_and_arithmetic(void **state) {
    for (const arithmetic *a = arithmetics; a < arithmetics + arithmetic_count; a++)
        for (const strategy *s = strategies; s < strategies + strategy_count; s++)
            for (shape form = SHAPE_CPU; form <= SHAPE_GPU; form++)
                run(default_plan(simulator(), a, s, form),
                    a->formulas == GENERAL_FORMULAS ? "formula=phoenix" : "");
}

static void the_other_kernels(void **state) {
    const arithmetic *f32 = find_arithmetic("f32");
    const strategy *usual = find_strategy("replenish");
    curve c = {.levels = 5, .hurst = 0.5};
    double rate = 0;
    run(default_plan(simulator(), f32, usual, SHAPE_CPU),
        "formula=burning-ship power=3 coloring=distance");
    run(default_plan(simulator(), find_arithmetic("deep"), usual, SHAPE_GPU), "coloring=distance");
    for (shape form = SHAPE_CPU; form <= SHAPE_GPU; form++)
        run(default_plan(simulator(), find_arithmetic("deep"), usual, form),
            "formula=z^2+c converge=1e-9 channels=distance");
    run(default_plan(simulator(), f32, usual, SHAPE_GPU), "channels=stripe,triangle,cross_trap");
    run(default_plan(simulator(), f32, usual, SHAPE_GPU),
        "formula=c*sin(z)+z^1.5 start=c channels=distance,root,index");
    REQUIRE(check_painting(simulator(), 5, &silent, &(size_t){0}, &why));
    scene *s = scene_from_words("size=9x8 max-iter=70", 256, &why);
    kernel_params params;
    tutorial_scene points;
    REQUIRE(s && validate_params(f32, &s->request, &params, &why));
    REQUIRE(tutorial_open(&points, simulator(), &params, &silent, &why));
    for (size_t i = 0; i < TUTORIAL_STEPS; i++)
        REQUIRE(tutorial_run(&points, &tutorial_steps[i], &(render_stats){0}, &why));
    tutorial_close(&points);
    scene_destroy(s);
    run(textbook_plan(simulator(), f32), "");
    run(default_plan(simulator(), f32, &static_strategy, SHAPE_GPU), "");
    REQUIRE(measure_limit(simulator(), f32, &silent, &rate, &why));
    REQUIRE(curve_allocate(&c, &why) && curve_on_device(&c, simulator(), &silent, &why) &&
            check_curve(&c, &why));
    curve_free(&c);
}

static void a_kernel_with_a_race(void **state) {
    const char *source = "kernel void race(global int *a) { *a = get_global_id(0); }";
    device *d = simulator();
    cl_program program = clCreateProgramWithSource(d->context, 1, &source, NULL, NULL);
    assert_int_equal(clBuildProgram(program, 1, &d->id, "", NULL, NULL), CL_SUCCESS);
    cl_mem memory = device_allocate(d, sizeof(cl_int), NULL, &why);
    const launch l = {clCreateKernel(program, "race", NULL),
                      &(kernel_argument){&memory, sizeof(cl_mem)}, 1, 2, 1};
    REQUIRE(queue_launch(d->queues, &l, &(double){0}, &why));
}

int main(int argc, char **argv) {
    const struct CMUnitTest ours[] = {cmocka_unit_test(every_strategy_and_arithmetic),
                                      cmocka_unit_test(the_other_kernels)};
    const struct CMUnitTest control[] = {cmocka_unit_test(a_kernel_with_a_race)};
    return argc > 1 ? cmocka_run_group_tests(control, NULL, NULL)
                    : cmocka_run_group_tests(ours, NULL, NULL);
}
