#include "deep/series.h"

series single_step(uint32_t length) {
    return (series){{WIDE_ONE, WIDE_ZERO, WIDE_ZERO, WIDE_ZERO},
                    length ? WIDE_ONE : WIDE_ZERO,
                    WIDE_ZERO,
                    WIDE_ZERO,
                    WIDE_ZERO,
                    length};
}

/* Of two polynomials with no constant term. `a` has none below v^(lowest + 1). */
static void multiply(const wide a[SERIES_TERMS], size_t lowest, const wide b[SERIES_TERMS],
                     wide product[SERIES_TERMS]) {
    for (size_t k = 0; k < SERIES_TERMS; k++) {
        product[k] = WIDE_ZERO;
        for (size_t i = lowest; i < k; i++)
            product[k] = wide_add(product[k], wide_mul(a[i], b[k - 1 - i]));
    }
}

/* outer(inner(v)) */
static void substitute(const wide outer[SERIES_TERMS], const wide inner[SERIES_TERMS],
                       wide out[SERIES_TERMS]) {
    wide power[SERIES_TERMS], next[SERIES_TERMS];
    for (size_t k = 0; k < SERIES_TERMS; k++) {
        power[k] = inner[k];
        out[k] = wide_mul(outer[0], inner[k]);
    }
    for (size_t degree = 1; degree < SERIES_TERMS; degree++) {
        multiply(power, degree - 1, inner, next);
        memcpy(power, next, sizeof power);
        for (size_t k = degree; k < SERIES_TERMS; k++)
            out[k] = wide_add(out[k], wide_mul(outer[degree], power[k]));
    }
}

series join_series(const series *first, wide z, wide margin, const series *second,
                   const series_limits *limits) {
    const wide twice_z = wide_times(z, 2);
    series joined = {.length = first->length + second->length};
    wide w[SERIES_TERMS];
    multiply(first->terms, 0, first->terms, w);
    for (size_t k = 0; k < SERIES_TERMS; k++)
        w[k] = wide_add(w[k], wide_mul(twice_z, first->terms[k]));
    if (second->length == 1)
        memcpy(joined.terms, w, sizeof w);
    else
        substitute(second->terms, w, joined.terms);

    const wide gain = wide_abs(w[0]), size = wide_abs(first->terms[0]), modulus = wide_abs(z);
    const wide more_lead = wide_mul(second->lead, wide_inverse(w[0]));
    const wide bend = wide_mul(size, wide_inverse(wide_times(modulus, 2)));
    const wide bend_so_far = wide_add(first->total_bend, bend);
    joined.lead = wide_add(first->lead, more_lead);
    joined.total_bend = wide_add(bend_so_far, wide_mul(second->total_bend, gain));
    joined.drift =
        wide_add(wide_add(first->drift, second->drift), wide_mul(bend_so_far, wide_abs(more_lead)));

    /* No pixel may escape within a jump, so nearness to the bailout counts as a bend too. `room` is
     * at least half of bailout - |z|, and no more than all of it. */
    const wide room = margin.x < 0 ? wide_times(margin, -0.5 / limits->bailout) : WIDE_ZERO;
    const wide crowding = wide_mul(size, wide_inverse(wide_times(room, 0.5 / limits->bend_limit)));
    joined.worst_bend =
        wide_larger(wide_larger(first->worst_bend, wide_mul(second->worst_bend, gain)),
                    wide_larger(bend, first->length ? crowding : WIDE_ZERO));
    return joined;
}

/* Within a factor of 1.26, and never below: table look-ups give the same on every machine. */
static wide cube_root_bound(wide a) {
    const int64_t above = a.exponent + 1, third = (above - (above % 3 + 3) % 3) / 3;
    static const double roots[] = {1, 1.26, 1.5875};
    return make_wide(roots[above - 3 * third], 0, third);
}

wide series_radius(const series *s, const series_limits *limits) {
    if (wide_is_less(wide_real(limits->tolerance / 2), wide_mul(s->drift, limits->largest_dc)))
        return WIDE_ZERO;
    /* The first term that is left out must be within the tolerance. In case that one is small by
     * chance, the terms must also shrink fast enough for the next to be. */
    const wide per_linear = wide_inverse(s->terms[0]);
    const wide fourth =
        wide_abs(wide_times(wide_mul(s->terms[3], per_linear), 1 / limits->tolerance));
    const wide bend = wide_larger(s->worst_bend, wide_abs(wide_mul(s->terms[1], per_linear)));
    return wide_inverse(
        wide_larger(cube_root_bound(fourth), wide_times(bend, 1 / limits->bend_limit)));
}
