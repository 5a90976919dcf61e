/* The definitions, against facts that do not come from them. */
#include "support.h"

#include "engine/probe/auto_limit.h"
#include "engine/probe/precision.h"
#include "engine/reference/compare.h"

#include <complex.h>
#include <math.h>

static scene *make(const char *words) {
    scene *s = scene_from_words(words, 256, &why);
    REQUIRE(s);
    return s;
}

static pixel_result one_pixel(const char *precision, const char *words) {
    char all[256];
    snprintf(all, sizeof all, "size=1x1 radius=0.001 max-iter=100 %s", words);
    scene *s = make(all);
    planes f = compute_scene(s, find_arithmetic(precision), NULL);
    pixel_result result = {.count = f.samples[0].count, .offset = f.samples[0].offset};
    for (channel_id c = 0; c < NAMED_CHANNELS; c++)
        result.channels[c] = f.channels[c] ? f.channels[c][0] : 0;
    planes_free(&f);
    scene_destroy(s);
    return result;
}

static void counts_follow_the_contract(void **state) {
    for (size_t i = 0; i < arithmetic_count; i++) {
        const char *name = arithmetics[i].name;
        if (arithmetics[i].formulas == GENERAL_FORMULAS)
            continue;
        assert_int_equal(one_pixel(name, "re=1 bailout=2").count, 3); /* 1, 2, 5 */
        assert_int_equal(one_pixel(name, "re=1 bailout=2 max-iter=3").count, 3);
        assert_int_equal(one_pixel(name, "re=1 bailout=2 max-iter=2").count, 0);
        assert_int_equal(one_pixel(name, "re=-2 bailout=2").count, 0);
        assert_int_equal(one_pixel(name, "re=-1 bailout=0.5").count, 1); /* and back to 0 */
        assert_int_equal(one_pixel(name, "re=2.5 julia=-6,0 bailout=2").count,
                         2); /* z_0 is not tested */
        assert_float_equal(one_pixel(name, "re=1 bailout=2").offset, 1 - log2(log(5)), 1e-6);
    }
}

static void formulas_match_complex_arithmetic(void **state) {
    static const char *const formulas[] = {"mandelbrot", "burning-ship", "tricorn"};
    uint64_t seed = 1;
    for (int i = 0; i < 300; i++) {
        const uint32_t formula = random_below(&seed, 3), power = 2 + random_below(&seed, 15);
        const double complex c =
            random_between(&seed, -1.2, 1.2) + I * random_between(&seed, -1.2, 1.2);
        double complex z = 0;
        uint32_t n = 0;
        for (; n < 12 && cabs(z) <= 256; n++) {
            const double complex folded = formula == 1 ? fabs(creal(z)) + I * fabs(cimag(z))
                                          : formula    ? conj(z)
                                                       : z;
            z = (n ? cpow(folded, power) : 0) + c;
        }
        char words[200];
        snprintf(words, sizeof words,
                 "re=%.17g im=%.17g formula=%s power=%u max-iter=12 channels=angle", creal(c),
                 cimag(c), formulas[formula], power);
        const pixel_result result = one_pixel("f64", words);
        const sample got = {(uint32_t)result.count, result.offset};
        assert_float_equal(result.channels[CHANNEL_angle], got.count ? carg(z) : 0, 1e-4);
        assert_int_equal(got.count, cabs(z) > 256 ? n : 0);
        if (got.count)
            assert_float_equal(got.offset, 1 - log(log(cabs(z))) / log(power), 1e-5);
    }
}

/* The Julia set of 0 is the unit circle, and |z| ln|z| / |z'| is r ln r exactly. */
static void distance_is_in_pixels(void **state) {
    const double distance =
        one_pixel("f64", "julia=0,0 re=0.66 im=0.88 coloring=distance").channels[CHANNEL_distance];
    assert_float_equal(distance, 1.1 * log(1.1) / 0.002, 1e-3);
}

/* The article's loop at 13 bits, which returns i, or its limit. */
static uint32_t thirteen_bit_loop(long cx, long cy, uint32_t limit) {
    long x = cx, y = cy;
    uint32_t i = 0;
    for (; i < limit && (x * x >> 13) + (y * y >> 13) <= 4 << 13; i++) {
        const long next_x = (x * x >> 13) - (y * y >> 13) + cx;
        y = (x * y >> 12) + cy;
        x = next_x;
    }
    return i;
}

static void fixed_point_is_intfract(void **state) {
    scene *s = make(
        "bounds=-2,1,-1.5,1.5 size=97x193 precision=fixed32 frac-bits=13 bailout=2 max-iter=300");
    for (int wide = 0; wide < 2; wide++) {
        planes f = compute_scene(s, find_arithmetic(wide ? "fixed64" : "fixed32"), NULL);
        for (long row = 0; row < 193; row++) {
            for (long col = 0; col < 97; col++) {
                const uint32_t i = thirteen_bit_loop(-16384 + 256 * col, 12288 - 128 * row, 300);
                assert_int_equal(f.samples[row * 97 + col].count, i == 300 ? 0 : i + 1);
            }
        }
        planes_free(&f);
    }
    scene_destroy(s);
}

static void assert_point(const char *words, double col, double row, double x, double y) {
    scene *s = make(words);
    const point p = grid_point(&s->request.grid, col, row);
    assert_true(fabs(p.x - x) < 1e-14 && fabs(p.y - y) < 1e-14);
    scene_destroy(s);
}

static void grid_follows_the_contract(void **state) {
    assert_point("re=1 im=2 radius=1 size=4x2", 0, 0, -0.5, 2.5);
    assert_point("re=1 im=2 zoom=2 size=4x2", 3, 1, 2.5, 1.5);
    assert_point("re=0 radius=1 size=4x2 flip=true", 0, 0, -1.5, -0.5);
    assert_point("re=0 radius=1 size=4x2 rotate=90", 0, 0, -0.5, -1.5);
    assert_point("re=0 radius=1 size=4x2 transform=1,2,3,4", 0, 0, -0.5, -2.5);
    assert_point("re=0 radius=1 size=4x2 transform=1,2,3,4 flip=true rotate=-90", 0, 0, -6.5, 2.5);
    assert_point("bounds=-2.1,0.6,-1.3,1.3 size=541x521", 0, 0, -2.1, 1.3);
    assert_point("bounds=-2.1,0.6,-1,1.3 size=541x7", 540, 6, 0.6, -1);
    assert_point("julia=0,1 size=1x1", 0, 0, 0, 0);
}

static void comparison_names_the_first_wrong_pixel(void **state) {
    scene *s = make("size=20x10 max-iter=50 coloring=distance");
    const arithmetic *a = find_arithmetic("f64");
    const region whole = region_of_rows(20, 0, 10);
    kernel_params params;
    REQUIRE(validate_params(a, &s->request, &params, &why));
    planes f = compute_scene(s, a, NULL);
    assert_true(check_planes(&params, &whole, f, &silent, &why));
    f.channels[CHANNEL_distance][180] *= 1.01F;
    assert_false(check_planes(&params, &whole, f, &silent, &why));
    ASSERT_CONTAINS(why.message, "column 0, row 9: distance");
    f.samples[61].offset += 1e-3F;
    assert_false(check_planes(&params, &whole, f, &silent, &why));
    ASSERT_CONTAINS(why.message, "column 1, row 3: offset");
    f.samples[47].count++;
    assert_false(check_planes(&params, &whole, f, &silent, &why));
    ASSERT_CONTAINS(why.message, "column 7, row 2: count");
    planes_free(&f);
    scene_destroy(s);
}

static void assert_auto(const char *words, fp64_kind fp64, const char *wanted) {
    scene *s = make(words);
    const arithmetic *a = choose_arithmetic(&s->request, fp64, NULL, &silent, &why);
    REQUIRE(a);
    assert_string_equal(a->name, wanted);
    scene_destroy(s);
}

static void auto_takes_the_fastest_that_resolves(void **state) {
    assert_auto("max-iter=1000", FP64_FAST, "f32");
    assert_auto("max-iter=1000 size=30000x20000", FP64_FAST, "f64");
    assert_auto("re=-0.743643887 im=0.131825904 radius=1e-6", FP64_FAST, "f64");
    assert_auto("re=-0.743643887 im=0.131825904 radius=1e-6 bailout=2", FP64_NONE, "f48");
    assert_auto("re=-0.743643887 im=0.131825904 radius=1e-4", FP64_SLOW, "f48");
    assert_auto("re=-0.743643887 im=0.131825904 radius=1e-14", FP64_SLOW, "deep48");
    assert_auto("formula=tricorn re=1 radius=1e-9", FP64_SLOW, "deep48");
    /* On the critical point, the first step squares away half of the bits. */
    assert_auto("julia=0,1 radius=0.01 size=100x50", FP64_FAST, "f64");
}

static void auto_limit_leaves_only_the_inside_black(void **state) {
    scene *s = make("re=-0.7453 im=0.1127 radius=0.0065 size=48x27");
    orbit_store store = {0};
    uint64_t limit = 0;
    REQUIRE(choose_max_iter(&s->request, &store, &silent, &limit, &why));
    REQUIRE(scene_take_chosen_limit(s, 20 * limit, &why));
    planes f = compute_scene(s, find_arithmetic("f64"), NULL);
    size_t late = 0, useful = 0;
    for (size_t i = 0; i < (size_t)48 * 27; i++) {
        late += f.samples[i].count > limit;
        useful += f.samples[i].count > limit / 20;
    }
    assert_in_range(late, 0, 1);
    assert_in_range(useful, 1, 48 * 27);
    planes_free(&f);
    scene_destroy(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_follow_the_contract),
        cmocka_unit_test(formulas_match_complex_arithmetic),
        cmocka_unit_test(distance_is_in_pixels),
        cmocka_unit_test(fixed_point_is_intfract),
        cmocka_unit_test(grid_follows_the_contract),
        cmocka_unit_test(comparison_names_the_first_wrong_pixel),
        cmocka_unit_test(auto_takes_the_fastest_that_resolves),
        cmocka_unit_test(auto_limit_leaves_only_the_inside_black),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
