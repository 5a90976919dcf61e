/* Complex numbers with a double's precision and, in effect, no limit on their range. */
#pragma once

#include "abi/abi.h"
#include "fractal/grid.h"

#include <math.h>
#include <string.h>

/* (x + iy) * 2^exponent, with the larger of |x| and |y| from 1 to 2, or zero with ZERO_EXPONENT. */
typedef struct {
    double x, y;
    int64_t exponent;
} floatexp;

#define FLOATEXP_ZERO ((floatexp){0, 0, ZERO_EXPONENT})
#define FLOATEXP_ONE ((floatexp){1, 0, 0})

/* 2^exponent, for exponents up to 1023; 0 where that would be negligible beside 1. */
static inline double power_of_two(int64_t exponent) {
    const uint64_t bits = exponent < -500 ? 0 : (uint64_t)(exponent + 1023) << 52;
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline floatexp make_floatexp(double x, double y, int64_t exponent) {
    const double size = MAX(fabs(x), fabs(y));
    uint64_t bits = 0;
    memcpy(&bits, &size, sizeof bits);
    const int64_t shift = (int64_t)(bits >> 52) - 1023;
    if (shift < -1000 || exponent + shift <= ZERO_EXPONENT)
        return FLOATEXP_ZERO;
    const double factor = power_of_two(-shift);
    return (floatexp){x * factor, y * factor, MIN(exponent + shift, -ZERO_EXPONENT)};
}

static inline floatexp floatexp_real(double x) {
    return make_floatexp(x, 0, 0);
}

static inline floatexp floatexp_mul(floatexp a, floatexp b) {
    return make_floatexp(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x, a.exponent + b.exponent);
}

static inline floatexp floatexp_times(floatexp a, double factor) {
    return make_floatexp(a.x * factor, a.y * factor, a.exponent);
}

static inline floatexp floatexp_add(floatexp a, floatexp b) {
    const int64_t exponent = MAX(a.exponent, b.exponent);
    const double of_a = power_of_two(a.exponent - exponent),
                 of_b = power_of_two(b.exponent - exponent);
    return make_floatexp(a.x * of_a + b.x * of_b, a.y * of_a + b.y * of_b, exponent);
}

/* The inverse of zero is the largest number. */
static inline floatexp floatexp_inverse(floatexp a) {
    const double norm = a.x * a.x + a.y * a.y;
    return norm > 0 ? make_floatexp(a.x / norm, -a.y / norm, -a.exponent)
                    : (floatexp){1, 0, -ZERO_EXPONENT};
}

static inline floatexp floatexp_abs(floatexp a) {
    return make_floatexp(sqrt(a.x * a.x + a.y * a.y), 0, a.exponent);
}

/* Whether |a| < |b|. */
static inline bool floatexp_is_less(floatexp a, floatexp b) {
    const int64_t gap = MIN(a.exponent - b.exponent, 8);
    return (a.x * a.x + a.y * a.y) * power_of_two(2 * gap) < b.x * b.x + b.y * b.y;
}

static inline floatexp floatexp_larger(floatexp a, floatexp b) {
    return floatexp_is_less(a, b) ? b : a;
}

/* The square root of |a|. */
static inline floatexp floatexp_root(floatexp a) {
    a = floatexp_abs(a);
    return make_floatexp(sqrt(a.x * (double)(1 + (a.exponent & 1))), 0, a.exponent >> 1);
}

/* An upper bound on the cube root of a non-negative real, within a factor of 1.26. It uses a table,
 * so that every machine gives the same result. */
static inline floatexp cube_root_bound(floatexp a) {
    const int64_t above = a.exponent + 1, third = (above - (above % 3 + 3) % 3) / 3;
    static const double roots[] = {1, 1.26, 1.5875};
    return make_floatexp(roots[above - 3 * third], 0, third);
}

/* The next two functions give 0 below about 2^-500, and saturate at about 2^400. */
static inline point floatexp_point(floatexp a) {
    const double factor = power_of_two(MIN(a.exponent, 400));
    return (point){a.x * factor, a.y * factor};
}

static inline double floatexp_size(floatexp a) {
    return floatexp_point(floatexp_abs(a)).x;
}

static inline floatexp floatexp_from_mpfr(const mpfr_t re, const mpfr_t im) {
    long re_exponent = 0, im_exponent = 0;
    const double x = mpfr_get_d_2exp(&re_exponent, re, MPFR_RNDN);
    const double y = mpfr_get_d_2exp(&im_exponent, im, MPFR_RNDN);
    return floatexp_add(make_floatexp(x, 0, re_exponent), make_floatexp(0, y, im_exponent));
}
