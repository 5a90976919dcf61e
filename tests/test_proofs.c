/* Squares that are proved inside, and the test for the main bulbs, change no count. The views lie
 * where a proof is nearest to failing. ESCAPADE_TEST_VIEWS says how many to take. */
#include "support.h"

#include "base/text.h"
#include "engine/launch/renderer.h"
#include "engine/probe/self_check.h"
#include "engine/reference/proof.h"

#include <complex.h>
#include <math.h>

typedef struct {
    const char *precision;
    shape shape;
    double finest;       /* pixel */
    const char *formula; /* or NULL for z^2 + c */
    double complex (*map)(double complex z);
} variant;

static double complex ship(double complex z) {
    z = fabs(creal(z)) + I * fabs(cimag(z));
    return z * z;
}

static double complex quintic(double complex z) {
    return (0.6 - 0.9 * I) * z * z * z * z * z;
}

static double complex mixed(double complex z) {
    return 30 * (fabs(creal(z * z)) + I * cimag(z * z)) * conj(z);
}

static const variant variants[] = {{"f32", SHAPE_CPU, 2e-6},
                                   {"f64", SHAPE_CPU, 4e-15},
                                   {"f48", SHAPE_CPU, 2e-12},
                                   {"f32", SHAPE_GPU, 2e-6},
                                   {"f48", SHAPE_GPU, 2e-12},
                                   {"f64", SHAPE_GPU, 4e-15},
                                   {"deep", SHAPE_CPU, 1e-14},
                                   {"f64", SHAPE_CPU, 4e-15, "burning-ship", ship},
                                   {"f32", SHAPE_CPU, 2e-6, "(0.6-0.9i)*z^5+c", quintic},
                                   {"f48", SHAPE_GPU, 2e-12, "30*absre(z^2)*conj(z)+c", mixed}};

static bool escapes(const variant *v, double complex c, double complex z, uint32_t limit,
                    double bailout) {
    for (uint32_t n = 0; n < limit; n++) {
        z = (v->map ? v->map(z) : z * z) + c;
        if (creal(z) * creal(z) + cimag(z) * cimag(z) > bailout * bailout)
            return true;
    }
    return false;
}

/* A cusp, a neck, or any other point of the edge of the cardioid or the bulb. */
static double complex on_a_main_edge(uint64_t *seed) {
    const uint32_t q = 1 + random_below(seed, 7);
    const double turn =
        random_below(seed, 3) ? (double)random_below(seed, q) / q : random_between(seed, 0, 1);
    const double complex multiplier = cexp(2 * M_PI * I * turn);
    return random_below(seed, 3) ? multiplier / 2 * (1 - multiplier / 2) : multiplier / 4 - 1;
}

static void write_view(uint64_t *seed, const variant *v, buffer *words) {
    static const double complex nuclei[] = {0,
                                            -1,
                                            -0.1225611668766536 + 0.7448617666197442 * I,
                                            -1.7548776662466927,
                                            -1.9407998065294848,
                                            -0.1565201668337551 + 1.0322471089228318 * I,
                                            -1.9999999862114807,
                                            0.2822713907669139 + 0.5300606175785253 * I};
    static const double bailouts[] = {256, 256, 2, 4, 1.7};
    const uint32_t limit = (uint32_t)exp(random_between(seed, log(20), log(3000))),
                   kind = v->formula ? 2 * (random_below(seed, 4) > 0) : random_below(seed, 4);
    const double bailout = bailouts[random_below(seed, COUNT_OF(bailouts))];
    const double complex nucleus = v->formula ? 0 : nuclei[random_below(seed, COUNT_OF(nuclei))];
    const double complex c = v->formula ? 0.1 * cexp(I * random_between(seed, 0, 2 * M_PI))
                             : random_below(seed, 2)
                                 ? nucleus
                                 : on_a_main_edge(seed) * random_between(seed, 0.99, 1);
    /* Bisection finds the very edge of what stays bounded for this long. */
    const bool is_julia = kind == 0;
    double complex in = is_julia ? 0 : kind == 1 ? on_a_main_edge(seed) : nucleus;
    double complex out = in + 3 * cexp(I * random_between(seed, 0, 2 * M_PI));
    for (uint32_t i = 0; i < 60 && kind != 1; i++) {
        const double complex middle = (in + out) / 2;
        *(escapes(v, is_julia ? c : middle, is_julia ? middle : 0, limit, bailout) ? &out : &in) =
            middle;
    }
    const double pixel = exp(random_between(seed, log(v->finest), log(1e-2)));
    const uint32_t width = 17 + random_below(seed, 60), height = 17 + random_below(seed, 40);
    buffer_printf(words,
                  "re=%.17g im=%.17g radius=%.3g size=%ux%u max-iter=%u bailout=%g rotate=%u",
                  creal(in), cimag(in), pixel * height / 2, width, height, limit, bailout,
                  random_below(seed, 2) * random_below(seed, 360));
    if (is_julia)
        buffer_printf(words, " julia=%.17g,%.17g", creal(c), cimag(c));
    if (v->formula)
        buffer_printf(words, " formula=%s", v->formula);
    if (!random_below(seed, 4))
        buffer_printf(words, " transform=1,0.7,-0.2,1.3");
}

static void counts_stay_the_same(void **state) {
    const variant *v = *state;
    const arithmetic *a = find_arithmetic(v->precision);
    const char *views = getenv("ESCAPADE_TEST_VIEWS");
    uint64_t seed = (uint64_t)(v - variants) + 1;
    for (long i = views ? strtol(views, NULL, 10) : 60; i > 0; i--) {
        buffer words = {0};
        kernel_params params;
        write_view(&seed, v, &words);
        scene *s = scene_from_words(words.data, a->default_bailout, &why);
        REQUIRE(s && prepare_params(a, &s->request, NULL, &silent, &params, &why));
        REQUIRE(add_proof(&s->request, SMALLEST_SQUARE, &params, &why));
        plan p = default_plan(test_device(), a, find_strategy("replenish"), v->shape);
        p.band_pixels = random_below(&seed, 3) ? p.band_pixels : 500 + random_below(&seed, 1000);
        p.most_work = random_below(&seed, 3) ? p.most_work : 300;
        if (!check_plan(test_device(), &p, &params, &silent, &why))
            FAIL_TEST("%s\nscene: %s", why.message, words.data);
        params_free(&params);
        scene_destroy(s);
        buffer_free(&words);
    }
}

/* The steps that the pixels' own kernel takes. */
static double steps_for(const char *words, bool proves) {
    const arithmetic *a = find_arithmetic("f64");
    scene *s = scene_from_words(words, a->default_bailout, &why);
    kernel_params params;
    planes out;
    REQUIRE(s && prepare_params(a, &s->request, NULL, &silent, &params, &why));
    REQUIRE(!proves || add_proof(&s->request, SMALLEST_SQUARE, &params, &why));
    plan p = default_plan(test_device(), a, find_strategy("replenish"), SHAPE_AUTO);
    p.counts_issued = true;
    const region whole = region_of_rows(params.width, 0, params.height);
    renderer *r = renderer_create(test_device(), &p, &params, &silent, &why);
    REQUIRE(r && planes_allocate(&out, whole.pixels, 0, &why) &&
            render_region(r, &whole, out, 0, &why));
    const double steps = (double)renderer_describe(r).stats->issued;
    planes_free(&out);
    renderer_destroy(r);
    params_free(&params);
    scene_destroy(s);
    return steps;
}

static void they_save_most_of_the_steps(void **state) {
    static const char *const views[] = {
        "re=-1.7549 radius=0.006 size=200x200 max-iter=5000",
        "julia=-0.12,0.74 radius=0.2 size=200x200 max-iter=500",
        "formula=burning-ship re=-1.756 im=-0.005 radius=0.004 size=200x200 max-iter=5000"};
    for (size_t i = 0; i < COUNT_OF(views); i++)
        assert_true(steps_for(views[i], true) < steps_for(views[i], false) / 2);
    /* All of this is in the cardioid, within 1e-7 of its cusp. */
    assert_true(steps_for("re=0.25 im=5e-8 radius=2e-8 size=48x48 max-iter=100000", false) == 0);
}

static void a_sample_decides_whether_to_try(void **state) {
    const char *render =
        "escapade render --quiet --size 600x600 --field f.npy --trace - --im 0.131825904205330";
    must("%s --re -0.743643887037151 --radius 1e-6 --max-iter 5000 | grep 'launch proofs' "
         ">/dev/null",
         render);
    must("%s --re -0.7436438870371587 --radius 1e-11 --max-iter 20000 >t.json && ! grep proofs "
         "t.json",
         render);
}

int main(void) {
    static char names[COUNT_OF(variants)][64];
    struct CMUnitTest tests[] = {[COUNT_OF(variants)] =
                                     cmocka_unit_test(they_save_most_of_the_steps),
                                 cmocka_unit_test(a_sample_decides_whether_to_try)};
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        format_text(names[i], sizeof names[i], "%s %s %s", variants[i].precision,
                    shape_name(variants[i].shape), variants[i].formula ? variants[i].formula : "");
        tests[i] =
            (struct CMUnitTest){names[i], counts_stay_the_same, NULL, NULL, (void *)&variants[i]};
    }
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
