/* Formulas: the notation, and random ones against direct iteration in MPFR. */
#include "dive.h"
#include "fractal/compile.h"
#include "fractal/fractint/parser.h"

#define PICK(seed, array) (array)[random_below(seed, COUNT_OF(array))]

static formula parsed(const char *text, uint32_t power) {
    formula f;
    REQUIRE(compile_formula(&(formula_source){text, power, .bailout = 256}, &f, &why));
    return f;
}

static void assert_refused(const char *text, const char *cause) {
    formula f;
    if (compile_formula(&(formula_source){text, 2, .bailout = 256}, &f, &why))
        FAIL_TEST("'%s' was taken", text);
    ASSERT_CONTAINS(why.message, cause);
}

static void a_mistake_is_pointed_at(void **state) {
    static const char *const mistakes[][2] = {
        {"z^2+c;", "z^2+c; -> "},
        {"abs(z^2+c", "closing bracket"},
        {"z^2+c)", "z^2+c -> )"},
        {"erf(z)+c", "sinh, cosh and tanh"},
        {"2z^2+c", "2 -> z^2+c"},
        {"z^2+k*c", "--param k="},
        {"z=z^2+c", "only the next z"},
        {"|z|^2+c", "mod(z)"},
        {"z^2+c\n#define x", "-> #define"},
        {"{z=0:z=z*z+pixel,|z<4}", "closing |"},
        {"{z=0:if(z<1),z=z+pixel,|z|<4}", "endif is missing"},
        {"{z=0:else,z=pixel}", "no if before"},
        {"{z=0:z=erf(z),|z|<4}", "no function erf"},
        {"{z=0:z=1:|z|<4}", "one colon"},
        {"{z=0:z=z*z+pixel", "closing }"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        assert_refused(mistakes[i][0], mistakes[i][1]);
}

static void assert_repeat_refused(const char *first, const char *head, int count, const char *tail,
                                  const char *cause) {
    buffer text = {0};
    buffer_printf(&text, "%s", first);
    for (int i = 0; i < count; i++)
        buffer_printf(&text, "%s", head);
    buffer_printf(&text, "%s", tail);
    assert_refused(text.data, cause);
    buffer_free(&text);
}

static void each_limit_is_named(void **state) {
    assert_repeat_refused("", "(", MAX_NESTING + 1, "z", "nested");
    assert_repeat_refused("", "z^2+c;", MAX_STEPS, "z^2+c", "32 steps");
    assert_repeat_refused("", "0", MAX_FORMULA_LENGTH, "1*z^2+c", "1000");
    assert_repeat_refused("{z=", "(", MAX_FRACTINT_NESTING + 1, "z}", "nested");
    assert_repeat_refused("{z=", "z+", MAX_FRACTINT_LENGTH / 2, "z}", "8190");
    assert_repeat_refused("{z=pixel:", "z=asin(z)^z,", 400, "|z|<4}", "operations");
}

static void what_the_folded_kernels_cannot_take_is_general(void **state) {
    static const char *const texts[] = {
        "(z^8)^5+c", "1e-9*z^2+c", "z^2.5+c",
        "z^2+z+c",   "z^2-c",      "abs(2*abs(2*abs(2*abs(2*abs(2*abs(2*abs(2*z)))))))^2+c"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        const formula f = parsed(texts[i], 2);
        assert_non_null(f.general);
        general_formula_release(f.general);
    }
}

static void a_typed_formula_is_its_name(void **state) {
    static const struct {
        const char *typed, *name;
        uint32_t power;
    } pairs[] = {{" Z^2 + C ", "mandelbrot", 2},
                 {"abs(z)^3+c", "burning-ship", 3},
                 {"(conj(z))^2+c", "tricorn", 2},
                 {"c+absre(z^2)", "celtic", 2}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        const formula typed = parsed(pairs[i].typed, 2),
                      named = parsed(pairs[i].name, pairs[i].power);
        assert_true(are_same_formula(&typed, &named));
        assert_int_equal(formula_is_quadratic(&typed), i == 0);
    }
}

static void random_formula(uint64_t *seed, buffer *text) {
    static const char *const constants[] = {"", "", "", "-", "1.25*", "(0.6-0.8i)*", "(0.1+0.9i)*"};
    static const char *const folds[] = {"", "", "abs", "absre", "absim", "conj"};
    const uint32_t steps = 1 + random_below(seed, 3);
    for (uint32_t step = 0; step < steps; step++) {
        const char *constant = PICK(seed, constants);
        const char *outer = PICK(seed, folds);
        const char *inner = PICK(seed, folds);
        buffer_printf(text, "%s%s%s(%s(z)", step ? ";" : "", constant, outer, inner);
        if (random_below(seed, 4))
            buffer_printf(text, "^%u)+c", random_below(seed, 3) ? 2 : 3 + random_below(seed, 3));
        else
            buffer_printf(text, "*%s(z))+c", PICK(seed, folds));
    }
}

static void random_formulas_agree_with_mpfr(void **state) {
    static const struct {
        const char *fixed;
        long depth;
    } dives[] = {{"", 135},
                 {"", 135},
                 {"", 48},
                 {"", 48},
                 {"bailout=2", 48},
                 {"rotate=25", 48},
                 {"julia=-0.4,0.3", 135},
                 {"julia=0.1,-0.7", 48}};
    for (size_t i = 0; i < COUNT_OF(dives); i++) {
        uint64_t seed = dive_seed(i);
        buffer words = {0};
        buffer_printf(&words, "%s formula=", dives[i].fixed);
        random_formula(&seed, &words);
        print_message("%s\n", words.data);
        check_dive(words.data, (point){0, 0}, dives[i].depth, seed);
        buffer_free(&words);
    }
    assert_true(stable_pixels > 1000 && wrong_pixels * 200 <= stable_pixels);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mistake_is_pointed_at),
        cmocka_unit_test(each_limit_is_named),
        cmocka_unit_test(what_the_folded_kernels_cannot_take_is_general),
        cmocka_unit_test(a_typed_formula_is_its_name),
        cmocka_unit_test(random_formulas_agree_with_mpfr),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
