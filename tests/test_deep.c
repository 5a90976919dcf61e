/* Deep zoom, against direct iteration in MPFR. */
#include "dive.h"

#include "engine/probe/precision.h"

#include <math.h>

static void random_dives_agree_with_mpfr(void **state) {
    static const struct {
        const char *fixed;
        long depth;
    } dives[] = {{"", 1030},
                 {"", 135},
                 {"rotate=25 transform=1,0.3,0,0.7", 135},
                 {"bailout=2", 135},
                 {"", 48},
                 {"julia=-0.8,0.156", 1030},
                 {"julia=-0.1226,0.7449", 135},
                 {"julia=0,1", 48}};
    for (size_t i = 0; i < COUNT_OF(dives); i++)
        check_dive(dives[i].fixed, (point){-0.5, 0.1}, dives[i].depth, dive_seed(i));
    assert_true(stable_pixels > (getenv("ESCAPADE_TEST_BRIEF") ? 1000 : 3000) &&
                wrong_pixels * 200 <= stable_pixels);
}

static void awkward_places_agree_with_mpfr(void **state) {
    static const char *const places[] = {
        /* A minibrot off centre, where the reference escapes long before its neighbours. */
        "re=-1.99999911758766165543764649311537154663 im=1.2e-12 radius=2e-12 max-iter=3000",
        /* Whole periods of a minibrot. */
        ("re=3.1920663282199379704631535673536e-11 im=1.0000000000165736626019828846043 "
         "radius=7e-24 max-iter=9000"),
        /* One whose BLA steps carry their drift. */
        ("re=-1.768710992894900723017292 im=0.001707654709234718454899694 radius=6e-10 "
         "max-iter=3000"),
        /* A slow spiral, which has no peaks to skip between. */
        "re=-0.7450566569923285 im=0.1352197882379706 radius=2e-12 max-iter=8000",
        "re=-1.7499999999999999999 im=0 radius=1e-4 max-iter=5000", /* a cusp */
        "re=0 im=0 radius=1e-400 max-iter=500",                     /* Z is always 0 */
        "re=-1 im=0 radius=1e-50 max-iter=500",
        "re=-0.12 im=0.74 radius=1e-50 max-iter=100000", /* inside, away from the nucleus */
        "re=3 im=0 radius=1e-50 max-iter=500",           /* the reference escapes at once */
        "re=0 im=1 radius=1e-700 max-iter=3000 no-shortcuts=true",
        "re=0 im=1 radius=1e-60 max-iter=161", /* the limit falls among the counts */
        "re=0 im=1 radius=1e-30 max-iter=500 bailout=1.2",
        "julia=0,1 re=0 im=0 radius=1e-200 max-iter=3000", /* on the critical point */
        "julia=0,1 re=3e-200 im=1e-200 radius=1e-200 max-iter=3000",
        "julia=0,1 re=1e-30 im=0 radius=1e-60 max-iter=3000",
        "julia=0,0 re=0.6 im=0.8 radius=1e-100 max-iter=1000",
        "julia=-2,0 re=0.3 im=0 radius=1e-100 max-iter=1000",
        "julia=-6,0 re=2.5 im=0 radius=1e-30 max-iter=100 bailout=2", /* z_0 is beyond the bailout
                                                                       */
    };
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        char words[256];
        snprintf(words, sizeof words, "size=33x21 %s", places[i]);
        scene *s = scene_from_words(words, 256, &why);
        REQUIRE(s);
        compare_with_mpfr(s, &seed);
        scene_destroy(s);
    }
}

static void smooth_values_and_distances_match_f64(void **state) {
    static const char *const places[] = {
        "re=-0.7436438870371587 im=0.1318259042053119 radius=1e-8",
        "julia=-0.8,0.156 re=1.5275031186435346 im=-0.0759121783522879 radius=1e-8"};
    for (size_t p = 0; p < COUNT_OF(places); p++) {
        char words[256];
        snprintf(words, sizeof words, "size=40x30 max-iter=3000 coloring=distance rotate=10 %s",
                 places[p]);
        scene *s = scene_from_words(words, 256, &why);
        REQUIRE(s);
        planes plain = compute_scene(s, find_arithmetic("f64"), NULL);
        for (const arithmetic *a = find_arithmetic("deep"); a->deep.build; a++) {
            planes deep = compute_scene(s, a, NULL);
            size_t compared = 0;
            for (size_t i = 0; i < (size_t)40 * 30; i++) {
                if (plain.channels[CHANNEL_distance][i] < 0.2)
                    continue;
                compared++;
                assert_float_equal(smooth_value_at(&deep, i), smooth_value_at(&plain, i), 0.05);
                assert_float_equal(deep.channels[CHANNEL_distance][i] /
                                       plain.channels[CHANNEL_distance][i],
                                   1, 0.01);
            }
            assert_true(compared > 200);
            planes_free(&deep);
        }
        planes_free(&plain);
        scene_destroy(s);
    }
}

static scene *deep_scene(const char *words) {
    scene *s = scene_from_words(words, 256, &why);
    REQUIRE(s);
    return s;
}

/* Near -3/4, an orbit spirals out from a fixed point so slowly that every point is a new peak. */
static void a_steady_climb_is_thinned(void **state) {
    scene *s =
        deep_scene("julia=-0.7502,0 re=-0.500099995000499937508748687706216489959988055 im=0 "
                   "radius=1e-22 size=15x11 max-iter=2000000");
    orbit_store store = {0};
    view_orbits orbits;
    REQUIRE(find_view_orbits(&store, &s->request, 53, &silent, &orbits, &why));
    assert_true(last_landing(&orbits.centre)->index > 5 * orbits.centre.count);
    orbit_store_free(&store);
    scene_destroy(s);
}

/* A zoom's wide frames share the orbit of its deepest. */
static void a_deep_store_serves_wide_views(void **state) {
    static const char place[] = "re=-0.75 im=0.00004 size=21x15 max-iter=100000";
    char words[256];
    orbit_store store = {0};
    for (int depth = 30; depth >= 10; depth -= 10) {
        snprintf(words, sizeof words, "%s radius=1e-%d", place, depth);
        scene *s = deep_scene(words);
        kernel_params params;
        REQUIRE(
            prepare_params(find_arithmetic("deep"), &s->request, &store, &silent, &params, &why));
        for (uint32_t i = 0; i < 6; i++) {
            const uint64_t count = precise_count(&s->request, i, i);
            const uint64_t got = params.scalar(&params, (pixel_coord){i, i}, NULL, &silent).count;
            assert_true(got == count || !precise_is_stable(&s->request, i, i, count));
        }
        params_free(&params);
        scene_destroy(s);
    }
    REQUIRE(store.wider);
    orbit_store_free(&store);
}

/* The neck of the minibrot of period 35, whose own orbit would be some 1500 periods long. */
static void a_nucleus_outside_the_view_serves(void **state) {
    scene *s = deep_scene("re=0.0000000000319206632821965855227599166009540323839208115 "
                          "im=1.0000000000165736626019858426908644182121655 radius=1.0851e-28 "
                          "size=33x21 max-iter=200000");
    orbit_store store = {0};
    view_orbits orbits;
    REQUIRE(find_view_orbits(&store, &s->request, 53, &silent, &orbits, &why));
    assert_int_equal(last_landing(orbits.critical)->index, 35);
    assert_true(orbits.remoteness > 1000);
    assert_string_equal(choose_arithmetic(&s->request, FP64_NONE, &store, &silent, &why)->name,
                        "deep48");
    uint64_t seed = 1;
    compare_with_mpfr(s, &seed);
    orbit_store_free(&store);
    scene_destroy(s);
}

static void whole_periods_keep_distances(void **state) {
    static const char place[] =
        "re=3.1920663282199379704631535673536e-11 im=1.0000000000165736626019828846043 "
        "radius=7e-24 size=40x30 max-iter=5000 coloring=distance rotate=10";
    char words[256];
    snprintf(words, sizeof words, "%s no-shortcuts=true", place);
    scene *s = deep_scene(place), *single = deep_scene(words);
    planes stepped = compute_scene(single, find_arithmetic("deep"), NULL);
    for (const arithmetic *a = find_arithmetic("deep"); a->deep.build; a++) {
        kernel_params params;
        REQUIRE(prepare_params(a, &s->request, NULL, &silent, &params, &why));
        REQUIRE(params.periods);
        size_t compared = 0;
        for (uint32_t i = 0; i < 40 * 30; i++) {
            const float wanted = stepped.channels[CHANNEL_distance][i];
            if (wanted < 0.05)
                continue;
            const pixel_result got =
                params.scalar(&params, (pixel_coord){i % 40, i / 40}, NULL, &silent);
            assert_float_equal(got.channels[CHANNEL_distance] / wanted, 1, 0.02);
            compared++;
        }
        assert_true(compared > 200);
        params_free(&params);
    }
    planes_free(&stepped);
    scene_destroy(s);
    scene_destroy(single);
}

/* Two minibrots that are just too small for doubles, beside one of period 3. */
static void carrying_the_drift_skips_further_and_errs_less(void **state) {
    static const char *const places[] = {
        "re=-1.768710992894900723017292 im=0.001707654709234718454899694 radius=6e-10",
        "re=-1.7687788000445696277354804 im=-0.0017389099389892680717488946 radius=9e-12"};
    for (size_t p = 0; p < COUNT_OF(places); p++) {
        char words[256];
        snprintf(words, sizeof words, "size=1920x1080 max-iter=20000 channels=distance %s",
                 places[p]);
        scene *s = deep_scene(words);
        request without = s->request, stepped = s->request;
        without.engine.drift = DRIFT_LEFT_OUT;
        stepped.engine.no_shortcuts = true;
        const request *requests[] = {&s->request, &without, &stepped};
        kernel_params params[3];
        for (size_t k = 0; k < 3; k++)
            REQUIRE(prepare_params(find_arithmetic("deep"), requests[k], NULL, &silent, &params[k],
                                   &why));
        double work[2] = {0}, worst_move[2] = {0};
        for (size_t i = 0; i < 200; i++) {
            const point at = grid_scatter(&s->request.grid, i);
            pixel_result got[3];
            for (size_t k = 0; k < 3; k++)
                got[k] = params[k].scalar(&params[k], (pixel_coord){(uint32_t)at.x, (uint32_t)at.y},
                                          NULL, &silent);
            const double distance = got[2].channels[CHANNEL_distance];
            for (size_t k = 0; k < 2 && distance > 0.02; k++) {
                const double gap =
                    (double)got[k].count - (double)got[2].count + got[k].offset - got[2].offset;
                work[k] += (double)got[k].notes.work;
                worst_move[k] = fmax(worst_move[k], (fabs(gap) - 2e-6) * distance);
                assert_float_equal(got[k].channels[CHANNEL_distance] / distance, 1, 2e-3);
            }
        }
        assert_true(work[0] < work[1] / 3);
        assert_true(worst_move[0] < worst_move[1] && worst_move[1] < 1e-3);
        for (size_t k = 0; k < 3; k++)
            params_free(&params[k]);
        scene_destroy(s);
    }
}

static void the_command_goes_deep_by_itself(void **state) {
    const outcome *run = must("escapade render --re 0 --im 1 --radius 1e-500 --size 64x36 --verify "
                              "--stats /dev/stdout | cat");
    ASSERT_CONTAINS(run->out, "\"precision\": \"deep\"");
    ASSERT_CONTAINS(run->out, "\"max_iter\": 5000"); /* The counts are near 1330. */
    ASSERT_CONTAINS(run->err, "stable pixels agree with direct MPFR");
    /* This orbit would take many minutes. */
    run = shell(
        "timeout --preserve-status -k 20 -s INT 1 $ESCAPADE render --re -1.9 --radius 1e-100000");
    assert_int_equal(run->status, 130);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_dives_agree_with_mpfr),
        cmocka_unit_test(awkward_places_agree_with_mpfr),
        cmocka_unit_test(smooth_values_and_distances_match_f64),
        cmocka_unit_test(a_steady_climb_is_thinned),
        cmocka_unit_test(a_deep_store_serves_wide_views),
        cmocka_unit_test(a_nucleus_outside_the_view_serves),
        cmocka_unit_test(whole_periods_keep_distances),
        cmocka_unit_test(carrying_the_drift_skips_further_and_errs_less),
        cmocka_unit_test(the_command_goes_deep_by_itself),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
