/* Property tests: whatever the scene and the plan, every count equals the reference's. */
#include "support.h"

#include "engine/probe/self_check.h"
#include "engine/reference/compare.h"

/* Each costs a kernel build, so these are a cross-section. What needs no build varies at random. */
typedef struct {
    const char *strategy, *precision;
    shape shape;
    uint32_t lanes; /* 0 for the default */
    bool is_unchecked, takes_points;
    const char *words;
} variant;

static const variant variants[] = {
    {"replenish", "f32", SHAPE_CPU, 0, true, .words = ""},
    {"replenish", "f64", SHAPE_CPU, 0, true, .words = ""},
    {"replenish", "f64", SHAPE_CPU, 0, true, .words = "no-shortcuts=true"},
    {"replenish", "f64", SHAPE_CPU, 7, false, .words = ""},
    {"replenish", "f32", SHAPE_CPU, 256, true, .words = "coloring=distance"},
    {"replenish", "f32", SHAPE_GPU, 0, true, .words = ""},
    {"replenish", "f64", SHAPE_GPU, 2, false, .words = "no-shortcuts=true"},
    {"replenish", "f32", SHAPE_GPU, 0, true, .words = "no-shortcuts=true"},
    {"replenish", "fixed32", SHAPE_GPU, 0, false, .words = "channels=angle"},
    {"long", "f64", SHAPE_CPU, 0, true, .words = ""},
    {"long", "f32", SHAPE_GPU, 3, false, .words = ""},
    {"long", "fixed32", SHAPE_CPU, 0, false, .words = ""},
    {"short", "f64", SHAPE_CPU, 0, true, .words = ""},
    {"short", "f32", SHAPE_CPU, 12, false, .words = "no-shortcuts=true"},
    {"short", "f64", SHAPE_GPU, 0, true, .words = ""},
    {"short", "fixed64", SHAPE_GPU, 0, false, .words = "channels=angle"},
    {"compact", "f64", SHAPE_CPU, 0, true, .words = ""},
    {"compact", "f32", SHAPE_GPU, 2, true, .words = "no-shortcuts=true"},
    {"compact", "fixed32", SHAPE_GPU, 0, false, .words = "precision=fixed32 frac-bits=13"},
    {"replenish", "fixed32", SHAPE_CPU, 0, false, .words = ""},
    {"replenish", "fixed64", SHAPE_CPU, 0, false, .words = ""},
    {"replenish", "f64", SHAPE_CPU, 16, true,
     .words = "formula=burning-ship power=3 coloring=distance"},
    {"short", "f32", SHAPE_GPU, 0, true, .words = "formula=burning-ship"},
    {"compact", "f32", SHAPE_CPU, 16, false, .words = "formula=tricorn channels=angle"},
    {"long", "f64", SHAPE_GPU, 0, true, .words = "formula=tricorn power=6"},
    {"replenish", "f32", SHAPE_GPU, 0, true, .words = "power=16"},
    {"replenish", "f48", SHAPE_GPU, 0, true, .words = ""},
    {"replenish", "f48", SHAPE_CPU, 0, true,
     .words = "formula=burning-ship power=5 channels=distance"},
    {"replenish", "f32", SHAPE_GPU, 3, true, .words = ""},
    {"short", "f48", SHAPE_GPU, 2, true, .words = "formula=tricorn"},
    {"replenish", "deep", SHAPE_CPU, 0, true, .words = ""},
    {"short", "deep", SHAPE_CPU, 0, true, .words = "channels=angle,distance"},
    {"replenish", "deep32", SHAPE_CPU, 0, true, .words = ""},
    {"replenish", "deep48", SHAPE_GPU, 0, true, .words = "coloring=distance"},
    {"long", "deep", SHAPE_GPU, 0, true, .words = "no-shortcuts=true"},
    {"compact", "deep32", SHAPE_GPU, 0, true, .words = "no-shortcuts=true"},
    {"short", "f32", SHAPE_CPU, 0, true, .words = "formula=z^2+c;-absim(z)^3+c"},
    {"replenish", "deep", SHAPE_GPU, 0, true,
     .words = "formula=absre(z^2)+c;1.5*conj(z)*z^2+c channels=distance"},
    {"replenish", "deep", SHAPE_CPU, 0, true, .words = "channels=stripe,cross_trap"},
    {"short", "deep48", SHAPE_GPU, 0, true,
     .words = "formula=0.2*abs(z)^2+c channels=triangle,point_trap,distance"},
    {"replenish", "f64", SHAPE_CPU, 0, true, .takes_points = true, "no-shortcuts=true"},
    {"replenish", "f64", SHAPE_GPU, 0, true, .takes_points = true, "no-shortcuts=true"},
    {"replenish", "f32", SHAPE_GPU, 3, true, .takes_points = true,
     "no-shortcuts=true formula=z^2+c;abs(z)^3+c"},
    {"short", "f64", SHAPE_CPU, 0, true, .takes_points = true, "no-shortcuts=true"},
    {"compact", "f64", SHAPE_GPU, 0, true, .takes_points = true, "no-shortcuts=true"},
    {"replenish", "f64", SHAPE_CPU, 0, false, .words = "formula=nova"},
    {"replenish", "f32", SHAPE_GPU, 0, false,
     .words = "formula=c*sin(z)+z^2.5 start=c channels=distance"},
    {"replenish", "f48", SHAPE_GPU, 2, false, .words = "formula=magnet1 channels=root"},
    {"replenish", "f106", SHAPE_GPU, 0, false, .words = "formula=barnsley2"},
    {"replenish", "deep", SHAPE_CPU, 0, false, .words = "formula=nova"},
    {"replenish", "deep", SHAPE_GPU, 0, false,
     .words = "formula=abs(z)^2+prev/4+c channels=distance,stripe"},
    {"compact", "f64", SHAPE_CPU, 0, false,
     .words = "formula=exp(z)+c;z^2-prev+c channels=index fractint=outside=tdis"},
    {"replenish", "f64", SHAPE_CPU, 0, false, .takes_points = true,
     "no-shortcuts=true formula=phoenix"},
    {"replenish", "f32", SHAPE_GPU, 0, true, .words = ""},
    {"short", "deep48", SHAPE_GPU, 0, true, .words = ""},
};

enum { WITH_SOFT_FMA = 2 }; /* the last so many */

static void randomise_plan(uint64_t *seed, plan *p, bool is_unchecked) {
    static const uint32_t batches[] = {2, 3, 8, 9, 16, 21, 32, 32, 64, 100},
                          bands[] = {1, 7, 100, 1009, 1 << 20};
    static const double launches[] = {1e-9, 1e-4, 0.015};
    p->batch = batches[random_below(seed, COUNT_OF(batches))];
    p->keeps_batch = !random_below(seed, 4);
    p->first_pass = random_below(seed, 40);
    p->interleaves_rows &= random_below(seed, 4) != 0;
    p->run = 1 + random_below(seed, 300);
    p->items_per_unit = 1 + random_below(seed, 20);
    /* PoCL compiles nothing anew for another size of group, so the GPU's own can be among them. */
    const uint32_t group = random_below(seed, 3) ? 1 + random_below(seed, 16) : 64;
    p->group = p->shape == SHAPE_GPU ? group : 1;
    p->items_per_unit *= p->group == 64 ? 16 : 1;
    p->launch_seconds = launches[random_below(seed, COUNT_OF(launches))];
    p->band_pixels = bands[random_below(seed, COUNT_OF(bands))];
    if (!is_unchecked && !random_below(seed, 3))
        p->batch = 1;
}

static void check_random_scene(const variant *v, uint64_t *seed) {
    const arithmetic *a = find_arithmetic(v->precision);
    buffer words = {0};
    buffer_printf(&words, "%s", v->words);
    random_scene(seed,
                 (scene_limits){v->is_unchecked, a->deep.build                         ? 1e-40
                                                 : a->word_bits == 32 && !a->has_pairs ? 1e-6
                                                                                       : 1e-11},
                 &words);
    scene *s = scene_from_words(words.data, a->default_bailout, &why);
    kernel_params params;
    REQUIRE(s && prepare_params(a, &s->request, NULL, &silent, &params, &why));
    plan p = default_plan(test_device(), a, find_strategy(v->strategy), v->shape);
    plan_set_lanes(&p, v->lanes ? v->lanes : plan_lanes(&p));
    randomise_plan(seed, &p, v->is_unchecked);
    /* The default depends on the processor, and both ways must be tested on any. */
    p.halving = (v - variants) % 3 != 1;
    p.emulates_fma = v >= variants + COUNT_OF(variants) - WITH_SOFT_FMA;
    if (params.allows_unchecked && !v->is_unchecked)
        p.batch = 1; /* which spares a second build */
    /* Tiny bands and launches would take all day on a large scene. */
    const region whole = region_of_rows(s->request.grid.width, 0, s->request.grid.height);
    if (whole.pixels * s->request.max_iter > 3000 * (size_t)p.batch)
        p.launch_seconds = MAX(p.launch_seconds, 1e-4);
    p.band_pixels = (uint32_t)MAX(p.band_pixels, whole.pixels / 20);

    params.takes_points = params.keeps_z = v->takes_points;
    params.allows_halving &= !v->takes_points;
    planes got = v->takes_points ? (planes){0} : compute_scene(s, a, &p);
    if (v->takes_points ? !check_request(test_device(), &p, &s->request, &params, &silent, &why)
                        : !check_planes(&params, &whole, got, &silent, &why))
        FAIL_TEST("%s\nscene: %s\nbatch %u, first pass %u, run %u, %u items, band %u, launch %g s",
                  why.message, words.data, p.batch, p.first_pass, p.run, plan_items(&p),
                  p.band_pixels, p.launch_seconds);
    planes_free(&got);
    params_free(&params);
    scene_destroy(s);
    buffer_free(&words);
}

static void counts_equal_the_reference(void **state) {
    const variant *v = *state;
    const char *rounds = getenv("ESCAPADE_TEST_ROUNDS");
    uint64_t seed = (uint64_t)(v - variants) + 1;
    for (long i = rounds ? strtol(rounds, NULL, 10) : 100; i > 0; i--)
        check_random_scene(v, &seed);
}

/* Without this, a driver that fell back to barriers would pass for one that votes. */
static void the_driver_has_a_ballot(void **state) {
    scene *s = scene_from_words("size=8x8 max-iter=9", 256, &why);
    const plan p =
        default_plan(test_device(), find_arithmetic("f32"), find_strategy("replenish"), SHAPE_GPU);
    kernel_params params;
    REQUIRE(s && validate_params(p.arithmetic, &s->request, &params, &why));
    program_spec program = stage_program(list_stages(test_device(), &p, &params).specs);
    program.text = "STATIC_CHECK(votes, HAS_BALLOT);";
    REQUIRE(get_kernel(test_device(), &program, &silent, &why));
    scene_destroy(s);
}

/* The default kernels, of a CPU and of a GPU, are in the first part. The others are in two more.
 * The part "ballot" has those that vote where the driver can, which PoCL cannot. */
int main(int argc, char **argv) {
    enum { ALL = COUNT_OF(variants) };
    static char names[ALL][128];
    static struct CMUnitTest tests[ALL];
    const size_t part = argc > 1 ? strtoul(argv[1], NULL, 10) : 0;
    const bool wants_ballots = argc > 1 && !strcmp(argv[1], "ballot");
    size_t count = 0;
    if (wants_ballots)
        tests[count++] = (struct CMUnitTest)cmocka_unit_test(the_driver_has_a_ballot);
    for (size_t i = 0; i < ALL; i++) {
        const variant *v = &variants[i];
        const bool is_default = !strcmp(v->strategy, "replenish") && !v->lanes && !*v->words;
        const bool votes = !strcmp(v->strategy, "replenish") && v->shape == SHAPE_GPU;
        if (wants_ballots ? !votes : part != (is_default ? 0 : 1 + i % 2))
            continue;
        snprintf(names[i], sizeof names[i], "%s %s %s, lanes %u %s", v->strategy, v->precision,
                 shape_name(v->shape), v->lanes, v->words);
        tests[count++] =
            (struct CMUnitTest){names[i], counts_equal_the_reference, NULL, NULL, (void *)v};
    }
    return !count || _cmocka_run_group_tests("kernels", tests, count, NULL, NULL);
}
