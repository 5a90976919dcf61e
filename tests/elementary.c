/* Our division, root and elementary functions, against MPFR. This is built once for each
 * arithmetic, with WORD_BITS and PAIRS defined. */
#include "support.h"

#include <float.h>

#if WORD_BITS == 64
typedef double real;
#define FMA fma
#define DIGITS DBL_MANT_DIG
#define LARGEST_POWER 600.0
#else
typedef float real;
#define FMA fmaf
#define DIGITS FLT_MANT_DIG
#define LARGEST_POWER 60.0
#endif
#include "engine/reference/one_lane.h"

enum { TRIES = 4000, PRECISE_BITS = 256 };

static number sine(number a) {
    return number_sin_cos(a, &(number){0});
}

static number cosine(number a) {
    number_sin_cos(a, &a);
    return a;
}

static number hyperbolic_sine(number a) {
    return number_sinh_cosh(a, &(number){0});
}

static number hyperbolic_cosine(number a) {
    number_sinh_cosh(a, &a);
    return a;
}

static int precise_reciprocal(mpfr_ptr out, mpfr_srcptr a, mpfr_rnd_t rounding) {
    return mpfr_ui_div(out, 1, a, rounding);
}

/* Its size is spread evenly between two powers of e. */
static number random_number(uint64_t *seed, double least, double most, bool has_sign,
                            mpfr_t exact) {
    const double size = exp(random_between(seed, least, most)) * random_between(seed, 0.999, 1);
    const real high = (real)(has_sign && random_below(seed, 2) ? -size : size);
    const real low = PAIRS ? (real)ldexp(high * random_between(seed, -0.5, 0.5), -DIGITS) : 0;
    mpfr_set_d(exact, high, MPFR_RNDN);
    mpfr_add_d(exact, exact, low, MPFR_RNDN);
    return (number){high, low};
}

/* In units of the arithmetic's relative rounding error, with `more_size` added to the value's size.
 */
static double error_of(number got, mpfr_t right, double more_size) {
    const double size = fabs(mpfr_get_d(right, MPFR_RNDN)) + more_size;
    mpfr_sub_d(right, right, got.high, MPFR_RNDN);
    mpfr_sub_d(right, right, got.low, MPFR_RNDN);
    return ldexp(fabs(mpfr_get_d(right, MPFR_RNDN)) / size, DIGITS * (1 + PAIRS));
}

/* A product of pairs is itself a few units out. */
static void assert_small(const char *name, double worst) {
    print_message("%s: %.2f\n", name, worst);
    assert_true(worst <= (PAIRS ? 8 : 4));
}

static void each_is_within_a_few_roundings(void **state) {
    static const struct {
        const char *name;
        number (*ours)(number);
        int (*precise)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
        double least, most;
        bool has_sign, reduces;
    } functions[] = {
        {"1/x", number_reciprocal, precise_reciprocal, -LARGEST_POWER, LARGEST_POWER, true, false},
        {"sqrt", number_root, mpfr_sqrt, -LARGEST_POWER, LARGEST_POWER, false, false},
        {"log", number_log, mpfr_log, -LARGEST_POWER, LARGEST_POWER, false, false},
        {"log near 1", number_log, mpfr_log, -0.5, 0.5, false, false},
        {"exp", number_exp, mpfr_exp, -8, WORD_BITS == 64 ? 6.3 : 4, true, true},
        {"sinh", hyperbolic_sine, mpfr_sinh, -20, 4, true, true},
        {"cosh", hyperbolic_cosine, mpfr_cosh, -8, 4, true, true},
        {"sin", sine, mpfr_sin, -20, 10, true, true},
        {"cos", cosine, mpfr_cos, -8, 10, true, true},
    };
    MPFR_DECL_INIT(exact, PRECISE_BITS);
    uint64_t seed = 1;
    for (size_t f = 0; f < COUNT_OF(functions); f++) {
        double worst = 0;
        for (int i = 0; i < TRIES; i++) {
            const number a = random_number(&seed, functions[f].least, functions[f].most,
                                           functions[f].has_sign, exact);
            functions[f].precise(exact, exact, MPFR_RNDN);
            /* Pairs reduce an argument only as well as they hold it. */
            const double slope =
                fmax(fabs(mpfr_get_d(exact, MPFR_RNDN)), functions[f].precise == mpfr_exp ? 0 : 1);
            const double more_size = (PAIRS && functions[f].reduces) * slope * fabs(a.high);
            const double error = error_of(functions[f].ours(a), exact, more_size);
            worst = error <= worst ? worst : isnan(error) ? INFINITY : error;
        }
        assert_small(functions[f].name, worst);
    }
}

static void so_is_the_angle_in_every_octant(void **state) {
    MPFR_DECL_INIT(exact_x, PRECISE_BITS);
    MPFR_DECL_INIT(exact_y, PRECISE_BITS);
    uint64_t seed = 2;
    double worst = 0;
    for (int i = 0; i < 4 * TRIES; i++) {
        const double spread = i % 2 ? 2 : 15;
        const number x = random_number(&seed, -spread, spread, true, exact_x);
        const number y = random_number(&seed, -spread, spread, true, exact_y);
        mpfr_atan2(exact_y, exact_y, exact_x, MPFR_RNDN);
        const double error = error_of(number_atan2(y, x), exact_y, 0);
        worst = error <= worst ? worst : isnan(error) ? INFINITY : error;
    }
    assert_small("atan2", worst);
}

static void special_values_are_as_stated(void **state) {
    const number zero = number_of(0), one = number_of(1), lost = number_of(NAN);
    assert_true(number_reciprocal(zero).high == INFINITY);
    assert_true(number_reciprocal(number_of(INFINITY)).high == 0);
    assert_true(number_root(zero).high == 0 && number_root(number_of(4)).high == 2);
    assert_true(number_exp(zero).high == 1 && number_log(one).high == 0);
    assert_true(number_exp(number_of(1e30F)).high > 1e30F);
    assert_true(number_exp(number_of(-1e30F)).high < 1e-30F);
    assert_true(sine(zero).high == 0 && cosine(zero).high == 1);
    assert_true(number_atan2(zero, zero).high == 0);
    assert_true(number_atan2(zero, number_of(-1)).high == (real)M_PI);
    assert_true(number_atan2(number_of(-0.0F), number_of(-1)).high == -(real)M_PI);
    number (*const all[])(number) = {
        number_reciprocal, number_root, number_exp, number_log, sine, cosine, hyperbolic_sine};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        assert_true(isnan(all[i](lost).high));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_is_within_a_few_roundings),
        cmocka_unit_test(so_is_the_angle_in_every_octant),
        cmocka_unit_test(special_values_are_as_stated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
