/* Deep views whose reference orbit lies on the bailout circle, against direct iteration in MPFR. */
#include "support.h"

#include "engine/perturbation/precise.h"

static const char *const views[] = {
    "re=-2 radius=1e-30 bailout=2",
    "re=-2 radius=1e-400 bailout=2 rotate=25 max-iter=900",
    "re=-1.9999999999999999999999999 radius=3e-25 bailout=2",
    "re=-2.0000000000000000000000001 radius=3e-25 bailout=2",
    "re=0 im=2 radius=1e-40 bailout=2",
    "re=1.2 im=1.6 radius=1e-40 bailout=2",
    "re=1 radius=1e-30 bailout=2",
    "re=1 radius=1e-30 bailout=5",
    "re=0.16 radius=1e-30 bailout=0.2",
    "re=-1 radius=1e-30 bailout=1",
    "julia=0,0 re=0.6 im=0.8 radius=1e-30 bailout=1",
    "julia=-2,0 re=2 radius=1e-30 bailout=2",
};

static void check_arithmetic(const scene *s, const char *name, const char *view) {
    const arithmetic *a = find_arithmetic(name);
    const plan p = default_plan(test_device(), a, find_strategy("replenish"), SHAPE_AUTO);
    planes defined = compute_scene(s, a, NULL), drawn = compute_scene(s, a, &p);
    const uint32_t width = s->request.grid.width, pixels = width * s->request.grid.height;
    uint32_t others = 0;
    for (uint32_t i = 0; i < pixels; i++) {
        const uint32_t col = i % width, row = i / width, count = defined.samples[i].count;
        const uint32_t direct = (uint32_t)precise_count(&s->request, col, row);
        assert_int_equal(drawn.samples[i].count, count);
        if (count != direct && precise_is_stable(&s->request, col, row, direct))
            FAIL_TEST("%s, %s: (%u, %u) has count %u, not %u", view, name, col, row, count, direct);
        others += count != defined.samples[0].count;
    }
    /* The circle runs through each view, so no plain test could pass by luck. */
    assert_true(others > pixels / 4);
    planes_free(&defined);
    planes_free(&drawn);
}

static void the_escape_test_sees_the_difference(void **state) {
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        buffer words = {0};
        buffer_printf(&words, "size=14x9 max-iter=300 %s", views[i]);
        scene *s = scene_from_words(words.data, 2, &why);
        REQUIRE(s);
        check_arithmetic(s, "deep", views[i]);
        check_arithmetic(s, "deep32", views[i]);
        check_arithmetic(s, "deep48", views[i]);
        scene_destroy(s);
        buffer_free(&words);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_escape_test_sees_the_difference)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
