#include "engine/perturbation/series.h"

series single_step(uint64_t length) {
    return (series){.terms = {FLOATEXP_ONE, FLOATEXP_ZERO, FLOATEXP_ZERO, FLOATEXP_ZERO},
                    .dc_coefficient = length ? FLOATEXP_ONE : FLOATEXP_ZERO,
                    .worst_nonlinearity = FLOATEXP_ZERO,
                    .worst_crowding = FLOATEXP_ZERO,
                    .drift = FLOATEXP_ZERO,
                    .worst_drift = FLOATEXP_ZERO,
                    .dc_square = FLOATEXP_ZERO,
                    .length = length};
}

/* The product of two polynomials with no constant term. `a` has no term below v^(lowest + 1). */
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
                   double bailout) {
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

    const floatexp per_gain = floatexp_inverse(w[0]);
    const floatexp more_dc = floatexp_mul(second->dc_coefficient, per_gain);
    joined.dc_coefficient = floatexp_add(first->dc_coefficient, more_dc);
    /* The later dc has now gone through the first part's square term too. */
    const floatexp more_drift =
        floatexp_mul(floatexp_mul(w[1], per_gain), floatexp_times(more_dc, -2));
    joined.drift = floatexp_add(floatexp_add(first->drift, second->drift), more_drift);
    joined.worst_drift =
        floatexp_larger(floatexp_larger(first->worst_drift, second->worst_drift), joined.drift);
    const floatexp mean_drift = floatexp_add(first->drift, floatexp_times(more_drift, 0.5));
    joined.dc_square =
        floatexp_add(floatexp_add(first->dc_square, floatexp_mul(second->dc_square, per_gain)),
                     floatexp_mul(mean_drift, floatexp_times(more_dc, -1)));

    const floatexp here = floatexp_mul(first->terms[0], floatexp_inverse(twice_z));
    joined.worst_nonlinearity = floatexp_larger(floatexp_larger(first->worst_nonlinearity, here),
                                                floatexp_mul(second->worst_nonlinearity, w[0]));
    /* No pixel may escape within a BLA step. -margin / (2 bailout) is at least half of
     * bailout - |z|, and no more than all of it. */
    const floatexp room = floatexp_times(margin, margin.x < 0 ? -0.25 / bailout : 0);
    const floatexp crowding =
        first->length ? floatexp_mul(first->terms[0], floatexp_inverse(room)) : FLOATEXP_ZERO;
    joined.worst_crowding = floatexp_larger(floatexp_larger(first->worst_crowding, crowding),
                                            floatexp_mul(second->worst_crowding, w[0]));
    return joined;
}

floatexp series_nonlinearity(const series *s) {
    const floatexp per_linear = floatexp_inverse(s->terms[0]);
    const floatexp root = floatexp_root(floatexp_mul(s->terms[2], per_linear));
    const floatexp second =
        floatexp_larger(s->worst_nonlinearity, floatexp_mul(s->terms[1], per_linear));
    return floatexp_abs(floatexp_larger(second, root));
}

floatexp series_radius(const series *s, const series_limits *limits) {
    /* The first term that is left out must be within the tolerance. In case that one is small by
     * chance, the terms must also shrink fast enough for the next to be. */
    const floatexp per_linear = floatexp_inverse(s->terms[0]);
    const floatexp fourth =
        floatexp_abs(floatexp_times(floatexp_mul(s->terms[3], per_linear), 1 / limits->tolerance));
    const floatexp nonlinearity =
        floatexp_times(series_nonlinearity(s), 1 / limits->nonlinearity_limit);
    return floatexp_inverse(floatexp_larger(floatexp_larger(cube_root_bound(fourth), nonlinearity),
                                            floatexp_abs(s->worst_crowding)));
}

floatexp radius_with_drift(const series *s, const series_limits *limits) {
    const floatexp drift = floatexp_abs(floatexp_mul(s->worst_drift, limits->largest_dc));
    const floatexp per_v =
        floatexp_times(floatexp_mul(drift, series_nonlinearity(s)), 2 / limits->tolerance);
    return floatexp_inverse(floatexp_larger(per_v, floatexp_inverse(series_radius(s, limits))));
}

bool drifts_too_far(const series *s, const series_limits *limits) {
    /* If the drift is carried, what is left out is about its square. */
    const double most = limits->carries_drift ? sqrt(limits->tolerance) / 2 : limits->tolerance;
    return floatexp_is_less(floatexp_real(most), floatexp_mul(s->worst_drift, limits->largest_dc));
}
