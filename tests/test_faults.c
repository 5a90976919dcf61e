/* Whatever the driver does, a render ends with the right counts or with a clear error. */
#include "client.h"
#include "fault_layer.h"

#include "base/cache.h"
#include "base/text.h"
#include "commands/context.h"

#include <glob.h>
#include <stdio.h>
#include <unistd.h>

#define SHALLOW "size=40x30 re=-0.6 im=0.2 max-iter=100 precision=f32"
#define DEEP "size=20x15 re=0 im=1 radius=1e-40 max-iter=300 precision=deep"
#define OUTPUTS "output=out/a.png field=out/a.npy"

/* The first words of the names of PoCL's two CPU devices, which differ between its versions. */
static char threaded[64], single[64];

static size_t files_matching(const char *pattern, bool removes) {
    glob_t found;
    const size_t count = glob(pattern, 0, NULL, &found) ? 0 : found.gl_pathc;
    for (size_t i = 0; removes && i < count; i++)
        remove(found.gl_pathv[i]);
    globfree(&found);
    return count;
}

static void forget_kernels(void) {
    files_matching("cache/escapade/*", true);
}

static void forget_self_checks(void) {
    glob_t found;
    assert_int_equal(glob("cache/escapade/*.bin", 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const uint64_t key = strtoull(strrchr(found.gl_pathv[i], '/') + 1, NULL, 16);
        buffer binary = {0};
        REQUIRE(cache_load(CACHE_OF_DEVICES, key, &binary, &(bool){false}));
        cache_store(CACHE_OF_DEVICES, key, binary.data, binary.size, false);
        buffer_free(&binary);
    }
    globfree(&found);
}

static void find_right_counts(const char *view) {
    assert_int_equal(call_library(esc_render, "%s device=reference field=right.npy", view).status,
                     ESC_OK);
}

/* Holds a render to the rule, and returns how it ended. */
static call_result render(const char *view, const char *device, faults wanted) {
    inject_faults(wanted);
    const call_result result = call_library(esc_render, "%s device=%s " OUTPUTS, view, device);
    const bool is_sound =
        result.status
            ? strlen(result.error) > 20 && !files_matching("out/*", false)
            : have_same_counts("out/a.npy", "right.npy") && files_matching("out/*", true) == 2;
    if (!is_sound || tally.live_objects || files_matching("out/.?*.*", false))
        FAIL_TEST("failing call %u: status %d, '%s', %d OpenCL objects left", wanted.failing_call,
                  result.status, result.error, tally.live_objects);
    return result;
}

typedef struct {
    const char *name, *view, *device;
    faults faults;
    void (*before_each)(void);
} sweep;

static const sweep sweeps[] = {
    {"each call of a build fails",
     SHALLOW,
     threaded,
     {.error = CL_OUT_OF_RESOURCES},
     forget_kernels},
    {"each call fails, with a self-check",
     SHALLOW,
     threaded,
     {.error = CL_OUT_OF_RESOURCES},
     forget_self_checks},
    {"each call runs out of memory, on a GPU",
     SHALLOW,
     threaded,
     {.error = CL_OUT_OF_HOST_MEMORY, .poses_as_gpu = true}},
    {"the device is lost at each call, at depth",
     DEEP,
     threaded,
     {.error = CL_OUT_OF_RESOURCES, .is_lost = true}},
    {"each call fails, with a second device",
     SHALLOW " size=9x2",
     "all",
     {.error = CL_INVALID_VALUE}},
};

static void each_call_fails_in_turn(void **state) {
    const sweep *s = *state;
    faults wanted = s->faults;
    uint32_t errors = 0;
    find_right_counts(s->view);
    assert_int_equal(render(s->view, s->device, wanted).status, ESC_OK);
    /* The last run is the first to end before its failing call. */
    for (wanted.failing_call = 1; wanted.failing_call - 1 <= tally.calls; wanted.failing_call++) {
        if (s->before_each)
            s->before_each();
        const call_result result = render(s->view, s->device, wanted);
        errors += result.status || *result.warnings;
        /* Builds are slow, and the next sweep covers all that follows one. */
        if (s->before_each == forget_kernels && result.status && tally.has_launched)
            break;
    }
    print_message("%u calls, %u of which led to an error or a warning\n", tally.calls, errors);
    assert_true(errors > 10);
}

static void short_memory_makes_smaller_bands(void **state) {
    const char *view = "size=2000x1000 im=0.1 max-iter=20 precision=f32 strategy=compact";
    find_right_counts(view);
    assert_int_equal(
        render(view, threaded, (faults){.poses_as_gpu = true, .allocation_limit = 32 << 20}).status,
        ESC_OK);
    assert_int_equal(
        render(view, threaded, (faults){.poses_as_gpu = true, .memory_limit = 8 << 20}).status,
        ESC_OK);
    assert_true(tally.refusals > 1);
    assert_int_equal(
        render(view, threaded, (faults){.poses_as_gpu = true, .memory_limit = 4096}).status,
        ESC_ERROR_MEMORY);
}

static void groups_of_one_will_do(void **state) {
    static const cl_uint queries[] = {CL_KERNEL_WORK_GROUP_SIZE, CL_DEVICE_MAX_WORK_GROUP_SIZE,
                                      CL_DEVICE_MAX_WORK_ITEM_SIZES};
    find_right_counts(SHALLOW);
    for (size_t i = 0; i < COUNT_OF(queries); i++) {
        const faults wanted = {.poses_as_gpu = true, .group_of_one = queries[i]};
        assert_int_equal(render(SHALLOW " strategy=compact", threaded, wanted).status, ESC_OK);
        assert_int_equal(
            call_library(esc_curve, "device=%s verify=true output=c.csv", threaded).status, ESC_OK);
    }
}

static void auto_passes_over_a_device_that_fails_its_self_check(void **state) {
    static const struct {
        const char *view;
        result_fault results;
        const char *cause;
    } cases[] = {{SHALLOW, RESULTS_WRONG, "failed a self-check: column"},
                 {DEEP, RESULTS_WRONG, "failed a self-check: column"},
                 {SHALLOW, RESULTS_NEVER_FINISH, "stops finishing"},
                 {SHALLOW, RESULTS_NOT_RUN, "did not run"}};
    char passing_over[128];
    format_text(passing_over, sizeof passing_over, "passing over a device: %s", threaded);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const faults wanted = {.victim = threaded, .results = cases[i].results};
        find_right_counts(cases[i].view);
        forget_kernels();
        const call_result named = render(cases[i].view, threaded, wanted);
        ASSERT_CONTAINS(named.error, cases[i].cause);
        /* Its kernel is in the cache by now, but not as one that has passed. */
        const call_result chosen = render(cases[i].view, "auto", wanted);
        assert_int_equal(chosen.status, ESC_OK);
        ASSERT_CONTAINS(chosen.warnings, passing_over);
    }
    inject_faults((faults){.victim = threaded, .results = RESULTS_WRONG});
    const call_result curve = call_library(esc_curve, "verify=true output=c.csv");
    assert_int_equal(curve.status, ESC_OK);
    ASSERT_CONTAINS(curve.warnings, "failed a self-check");
}

#define UNFUSED(where)                                     \
    "typedef REAL real;", "typedef REAL real;\n#if " where \
                          "\n#undef fma\n#define fma(a, b, c) ((a) * (b) + (c))\n#endif\n"

/* Each of these leaves most counts right. */
static void the_self_check_catches_wrong_rounding(void **state) {
    static const struct {
        const char *precision, *more, *source, *miscompiled_as;
    } cases[] = {
        {"f32", "", UNFUSED("1")},
        {"f64", "", UNFUSED("1")},
        {"f64", "formula=burning-ship power=3", UNFUSED("1")},
        {"fixed32", "", "CONVERT(long, b)) >> shift",
         "CONVERT(long, b) + (1L << (shift - 3))) >> shift"},
        {"fixed64", "", "| low >> shift;", "| (low >> shift & ~(word)1);"},
        {"deep", "", UNFUSED("HANDS_OVER")},
        {"deep32", "", UNFUSED("HANDS_OVER")},
        {"deep48", "", UNFUSED("HANDS_OVER")},
        {"deep48", "", "const vreal error = sum.low + rest,",
         "const vreal error = HANDS_OVER ? (vreal)0 : sum.low + rest,"},
        {"f48", "", UNFUSED("1")},
        {"f48", "", "{high, error - (high - sum.high)}", "{high, (vreal)0}"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char wanted[64];
        format_text(wanted, sizeof wanted, "its %s kernel failed a self-check", cases[i].precision);
        forget_kernels();
        inject_faults(
            (faults){.source = cases[i].source, .miscompiled_as = cases[i].miscompiled_as});
        const call_result result =
            call_library(esc_render, "size=4x3 max-iter=9 device=%s precision=%s %s " OUTPUTS,
                         threaded, cases[i].precision, cases[i].more);
        assert_true(tally.miscompilations > 0);
        assert_int_equal(result.status, ESC_ERROR_MISMATCH);
        ASSERT_CONTAINS(result.error, wanted);
    }
    forget_kernels();
}

static void assert_drawn_by(const char *device_name, const char *precision) {
    must("grep -qF '%s' s.json && grep -q %s s.json", device_name, precision);
}

#define PAST_FLOATS \
    "size=40x30 re=-0.745 im=0.113 radius=1e-4 max-iter=200 no-fp64=true stats=s.json"

static void a_failed_arithmetic_costs_only_itself(void **state) {
    static const faults of_pairs[] = {
        {.source = UNFUSED("PAIRS")},
        {.source = "typedef REAL real;", "typedef REAL real;\n#if PAIRS\n#error\n#endif\n"}};
    char words[256];
    format_text(words, sizeof words, PAST_FLOATS " device=%s", threaded);
    for (size_t i = 0; i < COUNT_OF(of_pairs); i++) {
        esc_context *context = esc_context_create();
        forget_kernels();
        inject_faults(of_pairs[i]);
        const call_result first = call_in(context, esc_render, words);
        assert_int_equal(first.status, ESC_OK);
        ASSERT_CONTAINS(first.warnings, "passing over f48");
        assert_drawn_by(threaded, "deep32");
        assert_string_equal(call_in(context, esc_render, PAST_FLOATS).warnings, "");
        assert_drawn_by(threaded, "deep32");
        assert_int_equal(call_in(context, esc_render, SHALLOW " stats=s.json").status, ESC_OK);
        assert_drawn_by(threaded, "f32");
        esc_context_destroy(&context);
    }
    forget_kernels();
}

static void a_faulty_ballot_costs_only_the_ballot(void **state) {
    find_right_counts(SHALLOW);
    forget_kernels();
    const call_result result = render(SHALLOW " shape=gpu", threaded,
                                      (faults){.poses_as_gpu = true,
                                               .source = "#define WANTS_BALLOT 1",
                                               .miscompiled_as = "#error"});
    assert_int_equal(result.status, ESC_OK);
    assert_int_equal(tally.miscompilations, 1);
}

/* scripts/gpu_builds.py tries a compiler that fuses more eagerly than PoCL's. */
static void forced_contraction_changes_no_count(void **state) {
    static const char *const views[] = {"precision=f32 power=3", "precision=f48",
                                        "precision=f48 formula=burning-ship power=3",
                                        "precision=deep48 re=0 im=1 radius=1e-30"};
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        forget_kernels();
        inject_faults((faults){.source = "#pragma OPENCL FP_CONTRACT OFF",
                               .miscompiled_as = "#pragma clang fp contract(fast)"});
        const call_result result =
            call_library(esc_render, "size=40x30 max-iter=300 verify=true field=a.npy device=%s %s",
                         threaded, views[i]);
        assert_true(tally.miscompilations > 0);
        assert_int_equal(result.status, ESC_OK);
    }
    forget_kernels();
}

static void no_kernel_outgrows_local_memory(void **state) {
    const char *view = "size=40x30 re=-0.6 im=0.2 max-iter=100 precision=f64 shape=gpu lanes=20";
    find_right_counts(view);
    assert_int_equal(render(view, threaded, (faults){.local_memory = 4096}).status, ESC_OK);
    assert_in_range(tally.most_local_bytes, 1024, 4096);
    const call_result refused = render(view, threaded, (faults){.local_memory = 1024});
    assert_int_equal(refused.status, ESC_ERROR_INPUT);
    ASSERT_CONTAINS(refused.error, "--lanes 20 needs 2 KiB of local memory");
}

/* The times are modelled, so this measures nothing of the machine. */
static void a_busy_card_slows_a_render_only_so_far(void **state) {
    static const uint32_t spells[] = {UINT32_MAX, 1, 2, 7, 30};
    /* The number of launches depends on how many lanes share the work. */
    const char *view =
        "size=200x150 im=0.1 max-iter=5000 precision=f32 no-shortcuts=true lanes=48 work-items=2";
    faults busy = {.budget_step = 3000, .busy_spell = 1};
    find_right_counts(view);
    render(view, threaded, (faults){0}); /* which checks the kernel */
    assert_int_equal(render(view, threaded, busy).status, ESC_OK);
    const cl_ulong undisturbed = tally.modelled_time;
    assert_true(tally.paced_launches > 40);
    busy.wait = 20000000;
    for (size_t i = 0; i < 2 * COUNT_OF(spells); i++) {
        busy.busy_spell = spells[i / 2];
        busy.events_include_wait = i % 2;
        assert_int_equal(render(view, threaded, busy).status, ESC_OK);
        print_message("%.2f times as long\n", (double)tally.modelled_time / (double)undisturbed);
        assert_in_range(tally.modelled_time, undisturbed, 4 * undisturbed);
    }
}

static void a_kernel_is_checked_only_once(void **state) {
    const faults counting = {.victim = threaded};
    find_right_counts(SHALLOW);
    forget_kernels();
    render(SHALLOW, threaded, counting);
    const uint32_t cold = tally.victim_launches;
    render(SHALLOW, threaded, counting);
    assert_true(tally.victim_launches + 2 < cold);
}

static void another_device_takes_over_from_a_lost_one(void **state) {
    const char *view = "size=900x600 im=0.1 max-iter=500 precision=f32 coloring=count";
    find_right_counts(view);
    render(view, "all", (faults){0});
    const call_result result = render(
        view, "all", (faults){.victim = threaded, .good_launches = 3, .victim_is_lost = true});
    assert_int_equal(result.status, ESC_OK);
    ASSERT_CONTAINS(result.warnings, "the others take its work");
}

/* A rank is told whether the job uses doubles, and its second device has them as well. */
static void a_device_that_stands_in_keeps_the_jobs_arithmetic(void **state) {
    esc_context *context = esc_context_create();
    scene *s = scene_from_words("size=8x6 re=0 im=1 radius=1e-30 max-iter=90", 256, &why);
    device_choice choice;
    device_set set;
    forget_kernels();
    inject_faults((faults){.victim = threaded, .results = RESULTS_WRONG});
    REQUIRE(s && choose_devices(context, &s->options, &choice, &why));
    choice.fp64 = FP64_NONE;
    choice.is_pinned = true;
    REQUIRE(device_set_open(&set, &choice, &s->request, NULL, &silent, &why));
    ASSERT_CONTAINS(set.opened.devices[0]->name, single);
    assert_false(set.params.arithmetic->needs_fp64);
    device_set_close(&set);
    scene_destroy(s);
    esc_context_destroy(&context);
}

static void auto_moves_to_a_device_that_can_draw_the_view(void **state) {
    const char *ship =
        "size=40x30 formula=burning-ship re=-1.762 im=-0.028 max-iter=200 stats=s.json";
    inject_faults((faults){.victim = threaded, .victim_lacks_fp64 = true});
    assert_int_equal(call_library(esc_render, "%s radius=3e-5", ship).status, ESC_OK);
    assert_drawn_by(threaded, "f48");
    assert_int_equal(call_library(esc_render, "%s radius=1e-13", ship).status, ESC_OK);
    assert_drawn_by(threaded, "deep32");
    assert_int_equal(call_library(esc_render, "%s radius=1e-9 precision=f64", ship).status, ESC_OK);
    assert_drawn_by(single, "f64");
}

static void measure_modelled_gpu(cl_ulong double_step, cl_ulong clock_tick) {
    forget_kernels();
    inject_faults((faults){.poses_as_gpu = true,
                           .float_step = 100000,
                           .double_step = double_step,
                           .clock_tick = clock_tick});
    assert_int_equal(call_library(esc_devices, "json=d.json").status, ESC_OK);
    inject_faults((faults){.poses_as_gpu = true});
}

static void rates_are_measured_once_and_steer_auto(void **state) {
    static const char *const view =
        "size=40x30 re=-0.745 im=0.113 radius=1e-4 max-iter=200 stats=s.json";
    /* Doubles that take forty times as long, on a device whose clock is Apple's. */
    measure_modelled_gpu(4000000, 42);
    must("grep -m1 event_scale d.json | grep -E ': (41[.]9|42[.]0)'");
    assert_int_equal(call_library(esc_render, "%s device=%s", view, threaded).status, ESC_OK);
    must("grep -q f48 s.json");
    measure_modelled_gpu(200000, 1);
    assert_int_equal(call_library(esc_render, "%s device=%s", view, threaded).status, ESC_OK);
    must("grep -q f64 s.json");
}

static void a_gpu_works_on_two_queues(void **state) {
    const char *view = "size=2000x1600 im=0.1 max-iter=60 precision=f32 coloring=count";
    find_right_counts(view);
    assert_int_equal(render(view, threaded, (faults){.poses_as_gpu = true}).status, ESC_OK);
    assert_true(tally.other_queue_launches > 0);
}

static void a_platform_may_have_no_device(void **state) {
    find_right_counts(SHALLOW);
    const call_result result = render(SHALLOW, "auto", (faults){.has_no_device = true});
    assert_int_equal(result.status, ESC_OK);
    ASSERT_CONTAINS(result.warnings, "no OpenCL driver here has a usable device");
}

static void a_context_outlives_a_fault(void **state) {
    esc_context *context = esc_context_create();
    esc_canvas *canvas = esc_canvas_create();
    esc_options options = {0};
    char words[256];
    format_text(words, sizeof words, SHALLOW " device=%s", threaded);
    inject_faults((faults){0});
    REQUIRE(options_set_words(&options, words, &why));
    assert_int_equal(esc_canvas_aim(context, canvas, &options), ESC_OK);
    inject_faults((faults){.victim = threaded, .victim_is_lost = true});
    assert_int_equal(call_in(context, esc_render, words).status, ESC_ERROR_DEVICE);
    inject_faults((faults){0});
    format_text(words, sizeof words, SHALLOW " device=%s verify=true", threaded);
    assert_int_equal(call_in(context, esc_render, words).status, ESC_OK);
    /* The canvas's kernel went with the old OpenCL context. */
    assert_int_equal(esc_canvas_compute(context, canvas, 1), ESC_ERROR_DEVICE);
    assert_int_equal(esc_canvas_aim(context, canvas, &options), ESC_OK);
    assert_int_equal(esc_canvas_compute(context, canvas, 1), ESC_OK);
    options_free(&options);
    esc_canvas_destroy(&canvas);
    esc_context_destroy(&context);
}

static bool find_names(void) {
    static device_list list;
    REQUIRE(discover_devices(&list, &why));
    for (const device *d = list.devices; d < list.devices + list.count; d++) {
        const bool is_single =
            starts_with(d->name, "basic-") || starts_with(d->name, "cpu-minimal-");
        if (contains(d->version, "pocl"))
            format_text(is_single ? single : threaded, sizeof single, "%.*s",
                        (int)strcspn(d->name, " "), d->name);
    }
    return *threaded && *single;
}

static int set_up(void **state) {
    char here[256], cache[512];
    if (enter_scratch(state) || system("mkdir out") || !getcwd(here, sizeof here))
        return 1;
    format_text(cache, sizeof cache, "%s/cache", here);
    /* While one context stays open, PoCL need not start its compiler afresh for each of the rest.
     */
    return setenv("XDG_CACHE_HOME", cache, 1) || setenv("POCL_DEVICES", "pthread basic", 1) ||
           !find_names() || !device_open(test_device(), &why);
}

int main(void) {
    struct CMUnitTest tests[] = {
        [COUNT_OF(sweeps)] = cmocka_unit_test(short_memory_makes_smaller_bands),
        cmocka_unit_test(groups_of_one_will_do),
        cmocka_unit_test(auto_passes_over_a_device_that_fails_its_self_check),
        cmocka_unit_test(the_self_check_catches_wrong_rounding),
        cmocka_unit_test(a_failed_arithmetic_costs_only_itself),
        cmocka_unit_test(a_faulty_ballot_costs_only_the_ballot),
        cmocka_unit_test(forced_contraction_changes_no_count),
        cmocka_unit_test(no_kernel_outgrows_local_memory),
        cmocka_unit_test(a_busy_card_slows_a_render_only_so_far),
        cmocka_unit_test(a_kernel_is_checked_only_once),
        cmocka_unit_test(another_device_takes_over_from_a_lost_one),
        cmocka_unit_test(a_device_that_stands_in_keeps_the_jobs_arithmetic),
        cmocka_unit_test(auto_moves_to_a_device_that_can_draw_the_view),
        cmocka_unit_test(rates_are_measured_once_and_steer_auto),
        cmocka_unit_test(a_gpu_works_on_two_queues),
        cmocka_unit_test(a_platform_may_have_no_device),
        cmocka_unit_test(a_context_outlives_a_fault),
    };
    for (size_t i = 0; i < COUNT_OF(sweeps); i++)
        tests[i] = (struct CMUnitTest){sweeps[i].name, each_call_fails_in_turn, NULL, NULL,
                                       (void *)&sweeps[i]};
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}
