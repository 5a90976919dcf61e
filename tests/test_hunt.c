/* What `auto` draws on awkward views, against direct iteration in MPFR. ESCAPADE_TEST_VIEWS makes
 * the hunt longer, and ESCAPADE_TEST_SEED takes it elsewhere. */
#include "awkward_views.h"
#include "engine/probe/checked_choice.h"
#include "engine/probe/precision.h"

enum { FIRST_SAMPLES = 24, MOST_SAMPLES = 600 };

static const fp64_kind kinds[] = {FP64_FAST, FP64_NONE};
static size_t views, compared, changed, warned, wrong_pictures;

static void print_view(const char *finding, const scene *s, const kernel_params *p) {
    static const option_id shown[] = {OPT_FORMULA, OPT_PARAM,   OPT_START,  OPT_CONVERGE,
                                      OPT_JULIA,   OPT_RE,      OPT_IM,     OPT_RADIUS,
                                      OPT_SIZE,    OPT_BAILOUT, OPT_ROTATE, OPT_MAX_ITER};
    printf("%s in %s:", finding, p->arithmetic->name);
    for (size_t i = 0; i < COUNT_OF(shown); i++)
        if (option_is_set(&s->options, shown[i]))
            printf(" '--%s=%s'", option_table[shown[i]].info.name,
                   option_text(&s->options, shown[i]));
    printf("\n");
    fflush(stdout);
}

/* A count can hold on four sides of a chaotic pixel by chance, so this also looks closer by. */
static bool is_stable(const request *req, pixel_coord at, uint64_t count) {
    bool holds = precise_is_stable(req, at.col, at.row, count);
    for (int i = 1; holds && i <= 12; i++)
        holds = precise_count(req, at.col + 7e-5 * i * cos(i), at.row + 7e-5 * i * sin(i)) == count;
    return holds;
}

/* Like a truth table, a picture passes with 99% of its pixels right. */
static void judge_view(const scene *s, uint64_t *seed) {
    const request *req = &s->request;
    kernel_params params[COUNT_OF(kinds)];
    choice_report reports[COUNT_OF(kinds)];
    size_t wrong[COUNT_OF(kinds)] = {0}, samples = FIRST_SAMPLES;
    /* Past pairs of floats, a general formula goes to a device that has doubles. */
    const size_t tried =
        req->formula.general && !has_candidate(req, FP64_NONE) ? 1 : COUNT_OF(kinds);
    for (size_t k = 0; k < tried; k++)
        REQUIRE(choose_params(req, kinds[k], NULL, &silent, &params[k], &reports[k], &why));
    for (size_t n = 0; n < samples && MAX(wrong[0], wrong[1]) * 50 <= MOST_SAMPLES; n++) {
        const pixel_coord at = {random_below(seed, req->grid.width),
                                random_below(seed, req->grid.height)};
        const uint64_t count = precise_count(req, at.col, at.row);
        bool differs[COUNT_OF(kinds)] = {0};
        for (size_t k = 0; k < tried; k++)
            differs[k] = !reports[k].is_coarse &&
                         params[k].scalar(&params[k], at, NULL, &silent).count != count;
        compared++;
        if ((!differs[0] && !differs[1]) || !is_stable(req, at, count))
            continue;
        samples = MOST_SAMPLES;
        for (size_t k = 0; k < tried; k++)
            wrong[k] += differs[k];
    }
    for (size_t k = 0; k < tried; k++) {
        const bool is_wrong = wrong[k] * 100 > samples;
        if (is_wrong || reports[k].is_coarse || (reports[k].has_changed && !req->formula.general))
            print_view(is_wrong               ? "wrong"
                       : reports[k].is_coarse ? "warned"
                                              : "changed",
                       s, &params[k]);
        wrong_pictures += is_wrong;
        changed += reports[k].has_changed;
        warned += reports[k].is_coarse;
        params_free(&params[k]);
    }
    views++;
}

static void hunt(void (*visit_family)(uint64_t, void (*)(const scene *, uint64_t *)),
                 size_t usual) {
    const char *asked = getenv("ESCAPADE_TEST_VIEWS");
    const size_t wanted = asked                           ? strtoul(asked, NULL, 10)
                          : getenv("ESCAPADE_TEST_BRIEF") ? usual / 8
                                                          : usual;
    views = compared = changed = warned = wrong_pictures = 0;
    for (uint64_t family = 1000 * dive_seed(0); views < wanted; family++)
        visit_family(family, judge_view);
    printf("%zu views, each with and without doubles; %zu pixels; %zu choices changed by the "
           "check; %zu warnings; %zu wrong\n",
           views, compared, changed, warned, wrong_pictures);
    assert_int_equal(wrong_pictures, 0);
    /* A warning excuses a picture, so there may be few. */
    assert_true(warned * 50 <= views);
}

static void no_awkward_view_is_drawn_wrongly(void **state) {
    hunt(visit_awkward_views, 120);
}

static void nor_is_a_view_of_a_general_formula(void **state) {
    hunt(visit_general_views, 40);
}

static size_t whole_dives;

static void dive_deep(uint64_t seed, void (*visit)(const scene *, uint64_t *)) {
    whole_dives += visit_deep_general_views(seed, visit);
}

static void nor_is_one_at_any_depth(void **state) {
    hunt(dive_deep, 32);
    printf("%zu dives went past pairs of doubles\n", whole_dives);
    assert_true(whole_dives > 0);
}

static void nor_is_one_across_an_edge(void **state) {
    hunt(visit_general_edges, 24);
}

/* An argument is a pattern for the tests' names. */
int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(no_awkward_view_is_drawn_wrongly),
                                       cmocka_unit_test(nor_is_a_view_of_a_general_formula),
                                       cmocka_unit_test(nor_is_one_at_any_depth),
                                       cmocka_unit_test(nor_is_one_across_an_edge)};
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
