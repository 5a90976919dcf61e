#include "engine/perturbation/formula_landings.h"

/* As LOWEST_SHARE, for steps that have no higher terms, and for the room beside a fold. */
#define LOWEST_LINEAR_SHARE 0x1p-36
#define LOWEST_CROWDING_SHARE 0x1p-5

static void land(formula_finder *f, const orbit_point *p, const local_step *step,
                 buffer *landings) {
    const bool is_critical_point = f->rules.is_critical && f->index == 0;
    const linear_map by_z = map_after(f->onward.by_w, f->w_by_z);
    const linear_map by_c = map_sum(map_after(f->onward.by_w, f->w_by_c), f->onward.by_dc);
    const landing l = {f->index,       p->z,      margin_inside(p, f->rules.bailout),
                       map_norm(by_z), by_c,      {.general = f->onward},
                       f->phase,       *p->folds, attracted_share(&f->attraction)};
    buffer_append(landings, &l, sizeof l);
    f->w_by_z = is_critical_point ? IDENTITY_MAP : map_after(step->derivative, by_z);
    f->w_by_c = map_after(step->derivative, by_c);
    f->highest_by_z = floatexp_larger(f->highest_by_z, height_of(l.by_z, l.z));
    f->highest_by_c = floatexp_larger(f->highest_by_c, height_of(map_norm(by_c), l.z));
    f->is_contracting |= f->rules.is_critical && f->index && is_contracting(l.by_z);
    f->onward = single_formula_step(1);
    if (f->index == f->next_regular)
        f->next_regular = next_regular_index(&f->rules, f->index);
}

static bool needs_landing(const formula_finder *f, const formula_series *onward) {
    /* With these limits, the strain is a height over the share that calls for a landing. */
    const double share = LOWEST_SHARE / 2;
    const series_limits limits = {onward->is_linear ? LOWEST_LINEAR_SHARE : share * share * share,
                                  share, FLOATEXP_ZERO, false};
    growth_bound strain = formula_series_strain(onward, &limits);
    strain.by_w = floatexp_larger(strain.by_w,
                                  floatexp_times(onward->crowding.by_w, 1 / LOWEST_CROWDING_SHARE));
    strain.by_dc = floatexp_larger(
        strain.by_dc, floatexp_times(onward->crowding.by_dc, 1 / LOWEST_CROWDING_SHARE));
    if (!floatexp_is_less(floatexp_mul(strain.by_w, map_norm(f->w_by_z)), f->highest_by_z))
        return true;
    if (floatexp_is_zero(f->rules.largest_dc))
        return false;
    const floatexp by_c =
        floatexp_add(floatexp_mul(strain.by_w, map_norm(f->w_by_c)), strain.by_dc);
    return floatexp_is_less(f->highest_by_c, by_c) ||
           floatexp_is_less(floatexp_real(LANDING_DRIFT),
                            floatexp_mul(onward->worst_drift, f->rules.largest_dc));
}

void formula_finder_start(formula_finder *finder, const formula *f, uint32_t phase,
                          landing_rules rules, const orbit_point *first, buffer *landings) {
    *finder = (formula_finder){rules,
                               f,
                               0,
                               0,
                               phase,
                               FLOATEXP_ZERO,
                               FLOATEXP_ZERO,
                               rules.is_critical ? ZERO_MAP : IDENTITY_MAP,
                               ZERO_MAP,
                               .onward = single_formula_step(0)};
    const local_step step = step_near(f, phase, first->z, first->folds);
    land(finder, first, &step, landings);
}

void formula_finder_add(formula_finder *finder, const orbit_point *points, size_t count,
                        buffer *landings) {
    const double bailout = finder->rules.bailout;
    const formula_series one = single_formula_step(1);
    for (const orbit_point *p = points; p < points + count; p++) {
        finder->index++;
        finder->phase = (finder->phase + 1) % finder->formula->step_count;
        const local_step step = step_near(finder->formula, finder->phase, p->z, p->folds);
        const formula_series onward = join_formula_series(
            &finder->onward, p->z, margin_inside(p, bailout), &step, &one, bailout);
        if (finder->is_contracting)
            seek_attraction(&finder->attraction, finder->formula, finder->index, finder->phase,
                            p->z);
        if (finder->index == finder->next_regular ||
            rounded_margin(p->z, bailout) > -bailout * bailout / 16 ||
            needs_landing(finder, &onward))
            land(finder, p, &step, landings);
        else
            finder->onward = onward;
    }
}
