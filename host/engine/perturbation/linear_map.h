/* Real 2 x 2 matrices of any range, written as x -> plain * x + mirrored * conj(x). */
#pragma once

#include "engine/perturbation/floatexp.h"

typedef struct {
    floatexp plain, mirrored;
} linear_map;

#define ZERO_MAP ((linear_map){FLOATEXP_ZERO, FLOATEXP_ZERO})
#define IDENTITY_MAP ((linear_map){FLOATEXP_ONE, FLOATEXP_ZERO})

static inline floatexp floatexp_conjugate(floatexp a) {
    return (floatexp){a.x, -a.y, a.exponent};
}

static inline bool floatexp_is_zero(floatexp a) {
    return a.x == 0 && a.y == 0;
}

/* a * x + b * y, where often a or b is zero. */
static inline floatexp sum_of_products(floatexp a, floatexp x, floatexp b, floatexp y) {
    if (floatexp_is_zero(b))
        return floatexp_mul(a, x);
    return floatexp_is_zero(a) ? floatexp_mul(b, y)
                               : floatexp_add(floatexp_mul(a, x), floatexp_mul(b, y));
}

static inline floatexp map_point(linear_map m, floatexp x) {
    return sum_of_products(m.plain, x, m.mirrored, floatexp_conjugate(x));
}

/* `first` acts first. */
static inline linear_map map_after(linear_map second, linear_map first) {
    return (linear_map){sum_of_products(second.plain, first.plain, second.mirrored,
                                        floatexp_conjugate(first.mirrored)),
                        sum_of_products(second.plain, first.mirrored, second.mirrored,
                                        floatexp_conjugate(first.plain))};
}

static inline linear_map map_sum(linear_map a, linear_map b) {
    return (linear_map){floatexp_add(a.plain, b.plain), floatexp_add(a.mirrored, b.mirrored)};
}

/* The largest factor by which the map stretches any vector. */
static inline floatexp map_norm(linear_map m) {
    return floatexp_add(floatexp_abs(m.plain), floatexp_abs(m.mirrored));
}

static inline floatexp map_determinant(linear_map m) {
    return floatexp_mul(map_norm(m), floatexp_add(floatexp_abs(m.plain),
                                                  floatexp_times(floatexp_abs(m.mirrored), -1)));
}

static inline linear_map map_inverse(linear_map m) {
    const floatexp per_determinant = floatexp_inverse(map_determinant(m));
    return (linear_map){floatexp_mul(floatexp_conjugate(m.plain), per_determinant),
                        floatexp_mul(m.mirrored, floatexp_times(per_determinant, -1))};
}
