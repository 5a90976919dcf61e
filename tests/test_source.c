/* A program's source: what `escapade kernel` prints, and what the cache's key depends on. */
#include "support.h"

#include "base/embedded.h"
#include "base/text.h"
#include "engine/strategy/tutorial.h"

static void comments_and_layout_leave_the_key_alone(void **state) {
    const char *code = "#define A 1\nint f(int a) {\n    return a + A;\n}\n";
    const char *const same[] = {"#define A 1 /* one */\n\n#line 7 \"x.cl\"\nint  f(int a) { // "
                                "why\n\treturn a/**/+ A;\n}\n",
                                "#define A /* on two\n lines */ 1\nint f(int a) {\nreturn a + A; "
                                "// it's \\\n still a comment\n}"};
    for (size_t i = 0; i < COUNT_OF(same); i++)
        assert_int_equal(hash_code(HASH_START, same[i]), hash_code(HASH_START, code));
}

static void any_change_to_the_code_changes_the_key(void **state) {
    static const char *const pairs[][2] = {
        {"a + b", "a - b"},
        {"a + +b", "a ++b"},
        {"int/**/x", "intx"},
        {"#define A 1\nx", "#define A 1 x"},
        {"#define A \\\nx", "#define A \\\n\nx"},
        {"f(\"/* a */\")", "f(\"/* b */\")"},
        {"f(\"a  b\")", "f(\"a b\")"},
        {"f(\"\\\"//\", 1)", "f(\"\\\"//\", 2)"},
        {"f('\"', \"//\", 1)", "f('\"', \"//\", 2)"},
        {"a /* never closed", "a /* nor this"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        assert_int_not_equal(hash_code(HASH_START, pairs[i][0]),
                             hash_code(HASH_START, pairs[i][1]));
}

static void the_tutorial_stands_alone(void **state) {
    for (size_t i = 0; i < TUTORIAL_STEPS; i++) {
        const char *text = find_embedded(embedded_kernels, tutorial_steps[i].file);
        assert_null(strchr(text, '#'));
        ASSERT_CONTAINS(text, "z*z + c");
    }
}

static void assert_builds(const char *source, const char *options) {
    device *d = test_device();
    REQUIRE(device_open(d, &why));
    cl_program program = clCreateProgramWithSource(d->context, 1, &source, NULL, NULL);
    assert_int_equal(clBuildProgram(program, 1, &d->id, options, NULL, NULL), CL_SUCCESS);
    cl_kernel kernel = clCreateKernel(program, "iterate", NULL);
    assert_non_null(kernel);
    clReleaseKernel(kernel);
    clReleaseProgram(program);
}

static void the_printed_source_is_what_a_render_compiles(void **state) {
    static const char *const views[] = {"max-iter=99 strategy=short",
                                        "re=0 im=1 radius=1e-30 max-iter=99"};
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        buffer printed = {0};
        device_set set;
        must("escapade kernel --device pocl $(printf -- '--%%s ' %s) >k.cl", views[i]);
        REQUIRE(read_file("k.cl", 1 << 20, &printed, &why));
        scene *s = scene_from_words(views[i], 256, &why);
        const device_choice choice = {{test_device()}, 1, .fp64 = FP64_FAST};
        REQUIRE(s && device_set_open(&set, &choice, &s->request, NULL, &silent, &why));
        const renderer_info drawn = renderer_describe(set.renderers[0]);
        assert_int_equal(drawn.kernel_count, i + 1);
        for (size_t k = 0; k < drawn.kernel_count; k++) {
            const stage_list list = list_stages(drawn.device, drawn.plan, drawn.params);
            const program_spec program = stage_program(&list.specs[k]);
            assert_int_equal(program_identity(&program), drawn.kernels[k]->identity);
            buffer source = {0};
            write_program_source(&program, &source);
            assert_non_null(strstr(printed.data, source.data));
            buffer_free(&source);
        }
        assert_builds(printed.data, "-w");
        assert_builds(printed.data, "-w -DPROGRAM=2");
        device_set_close(&set);
        scene_destroy(s);
        buffer_free(&printed);
    }
    assert_int_equal(shell("escapade kernel --device reference")->status, 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(comments_and_layout_leave_the_key_alone),
        cmocka_unit_test(any_change_to_the_code_changes_the_key),
        cmocka_unit_test(the_tutorial_stands_alone),
        cmocka_unit_test(the_printed_source_is_what_a_render_compiles),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
