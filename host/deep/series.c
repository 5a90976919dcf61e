#include "deep/series.h"

series single_step(uint32_t length) {
    return (series){{FLOATEXP_ONE, FLOATEXP_ZERO, FLOATEXP_ZERO, FLOATEXP_ZERO},
                    length ? FLOATEXP_ONE : FLOATEXP_ZERO,
                    FLOATEXP_ZERO,
                    FLOATEXP_ZERO,
                    FLOATEXP_ZERO,
                    length};
}

/* Of two polynomials with no constant term. `a` has none below v^(lowest + 1). */
static void multiply(const floatexp a[SERIES_TERMS], size_t lowest, const floatexp b[SERIES_TERMS],
                     floatexp product[SERIES_TERMS]) {
    for (size_t k = 0; k < SERIES_TERMS; k++) {
        product[k] = FLOATEXP_ZERO;
        for (size_t i = lowest; i < k; i++)
            product[k] = floatexp_add(product[k], floatexp_mul(a[i], b[k - 1 - i]));
    }
}

/* outer(inner(v)) */
static void substitute(const floatexp outer[SERIES_TERMS], const floatexp inner[SERIES_TERMS],
                       floatexp out[SERIES_TERMS]) {
    floatexp power[SERIES_TERMS], next[SERIES_TERMS];
    for (size_t k = 0; k < SERIES_TERMS; k++) {
        power[k] = inner[k];
        out[k] = floatexp_mul(outer[0], inner[k]);
    }
    for (size_t degree = 1; degree < SERIES_TERMS; degree++) {
        multiply(power, degree - 1, inner, next);
        memcpy(power, next, sizeof power);
        for (size_t k = degree; k < SERIES_TERMS; k++)
            out[k] = floatexp_add(out[k], floatexp_mul(outer[degree], power[k]));
    }
}

series join_series(const series *first, floatexp z, floatexp margin, const series *second,
                   const series_limits *limits) {
    const floatexp twice_z = floatexp_times(z, 2);
    series joined = {.length = first->length + second->length};
    floatexp w[SERIES_TERMS];
    multiply(first->terms, 0, first->terms, w);
    for (size_t k = 0; k < SERIES_TERMS; k++)
        w[k] = floatexp_add(w[k], floatexp_mul(twice_z, first->terms[k]));
    if (second->length == 1)
        memcpy(joined.terms, w, sizeof w);
    else
        substitute(second->terms, w, joined.terms);

    const floatexp gain = floatexp_abs(w[0]), size = floatexp_abs(first->terms[0]),
                   modulus = floatexp_abs(z);
    const floatexp more_dc = floatexp_mul(second->dc_coefficient, floatexp_inverse(w[0]));
    const floatexp nonlinearity = floatexp_mul(size, floatexp_inverse(floatexp_times(modulus, 2)));
    const floatexp nonlinearity_so_far = floatexp_add(first->total_nonlinearity, nonlinearity);
    joined.dc_coefficient = floatexp_add(first->dc_coefficient, more_dc);
    joined.total_nonlinearity =
        floatexp_add(nonlinearity_so_far, floatexp_mul(second->total_nonlinearity, gain));
    joined.drift = floatexp_add(floatexp_add(first->drift, second->drift),
                                floatexp_mul(nonlinearity_so_far, floatexp_abs(more_dc)));

    /* No pixel may escape within a BLA step, so nearness to the bailout counts as nonlinearity too.
     * -margin / (2 bailout) is at least half of bailout - |z|, and no more than all of it. */
    const double share = margin.x < 0 ? -0.25 / (limits->bailout * limits->nonlinearity_limit) : 0;
    const floatexp crowding = floatexp_mul(size, floatexp_inverse(floatexp_times(margin, share)));
    joined.worst_nonlinearity = floatexp_larger(
        floatexp_larger(first->worst_nonlinearity, floatexp_mul(second->worst_nonlinearity, gain)),
        floatexp_larger(nonlinearity, first->length ? crowding : FLOATEXP_ZERO));
    return joined;
}

/* Within a factor of 1.26, and never below: table look-ups give the same on every machine. */
static floatexp cube_root_bound(floatexp a) {
    const int64_t above = a.exponent + 1, third = (above - (above % 3 + 3) % 3) / 3;
    static const double roots[] = {1, 1.26, 1.5875};
    return make_floatexp(roots[above - 3 * third], 0, third);
}

floatexp series_radius(const series *s, const series_limits *limits) {
    if (floatexp_is_less(floatexp_real(limits->tolerance / 2),
                         floatexp_mul(s->drift, limits->largest_dc)))
        return FLOATEXP_ZERO;
    /* The first term that is left out must be within the tolerance. In case that one is small by
     * chance, the terms must also shrink fast enough for the next to be. */
    const floatexp per_linear = floatexp_inverse(s->terms[0]);
    const floatexp fourth =
        floatexp_abs(floatexp_times(floatexp_mul(s->terms[3], per_linear), 1 / limits->tolerance));
    const floatexp nonlinearity =
        floatexp_larger(s->worst_nonlinearity, floatexp_abs(floatexp_mul(s->terms[1], per_linear)));
    return floatexp_inverse(floatexp_larger(
        cube_root_bound(fourth), floatexp_times(nonlinearity, 1 / limits->nonlinearity_limit)));
}
