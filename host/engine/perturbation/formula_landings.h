/* Finding the landings of any formula but z^2 + c; see landings.h. A pixel may also have to stop
 * where it could cross a fold, so a point near a fold is a landing too. */
#pragma once

#include "engine/perturbation/landings.h"

typedef struct {
    landing_rules rules;
    const formula *formula;
    uint64_t index, next_regular;
    uint32_t phase;
    floatexp highest_by_z, highest_by_c;
    linear_map w_by_z, w_by_c; /* the derivatives of w, just after the last landing */
    formula_series onward;     /* the series from the last landing to the next point */
    attraction attraction;
    bool is_contracting; /* The derivative has been small at some landing so far. */
} formula_finder;

/* Both functions append to `landings`. `first` is Z_0, which is always a landing. `f` must outlive
 * the finder. */
void formula_finder_start(formula_finder *finder, const formula *f, uint32_t phase,
                          landing_rules rules, const orbit_point *first, buffer *landings);
void formula_finder_add(formula_finder *finder, const orbit_point *points, size_t count,
                        buffer *landings);
