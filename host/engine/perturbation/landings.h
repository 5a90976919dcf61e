/* Landings: the few points of a reference orbit at which a pixel may have to stop.
 *
 * A pixel's difference d from the reference Z grows as the derivative D does, and the pixel can
 * skip a point while d is small beside Z. So what stops it is a large |D / Z|, which we call the
 * point's height. A pixel that has passed the highest point so far without rebasing has too small a
 * d to be stopped by a much lower point. Nearly all points are that low, and are only merged into
 * the series that leads from one landing to the next. */
#pragma once

#include "engine/perturbation/attraction.h"
#include "engine/perturbation/formula_series.h"
#include "engine/perturbation/orbit_stream.h"

/* `quadratic` is for z^2 + c, and `general` for any other formula. */
typedef union {
    series quadratic;
    formula_series general;
} any_series;

typedef struct {
    uint64_t index;
    floatexp z, margin; /* |z|^2 - bailout^2 */
    /* The derivatives of z. `by_z` is with respect to Z_0, or to Z_1 of a critical orbit. For
     * formulas other than z^2 + c it is only a norm. */
    floatexp by_z;
    linear_map by_c;
    any_series arrival; /* the series from the previous landing */
    uint32_t phase;     /* of the step from here */
    fold_inputs folds;
    double attracted_share; /* see attraction.h */
} landing;

/* A point is a landing if its height is within this factor of the highest so far. BLA steps hold up
 * to |d / 2Z| of 2^-7, or 2^-13 at the finest tolerance. */
#define LOWEST_SHARE 0x1p-14

static inline floatexp height_of(floatexp derivative, floatexp z) {
    return floatexp_mul(derivative, floatexp_inverse(z));
}

typedef struct {
    bool is_critical;
    /* About this many landings are spaced evenly over each doubling of the index. */
    uint64_t regular;
    double bailout;
    floatexp largest_dc; /* the largest pixel offset in the views to be served; 0 for a Julia set */
} landing_rules;

/* Some indices always get a landing, so that an iteration limit is never far from one. Returns the
 * next such index. */
static inline uint64_t next_regular_index(const landing_rules *rules, uint64_t index) {
    uint64_t gap = 1;
    while (gap <= index / rules->regular && gap < 1 << 30)
        gap *= 2;
    return index + gap;
}

/* The largest relative error that dc may cause from one landing to the next. */
#define LANDING_DRIFT 0x1p-30

/* A series over a run of points whose numbers all fit plain doubles. Its higher terms are divided
 * by the first, which is `gain`. */
typedef struct {
    point gain, per_gain, second, third, fourth, dc_coefficient, drift;
    double worst_nonlinearity, worst_drift, largest_gain; /* as squares */
    uint64_t length;
} short_series;

/* The thresholds at which a short series calls for a landing, as squared magnitudes. */
typedef struct {
    double nonlinearity_by_z, least_nonlinearity;
    double nonlinearity_by_c, own_weight, dc_weight;
    double drift, drift_per_dc;
} landing_triggers;

typedef struct {
    landing_rules rules;
    const formula *formula;
    attraction attraction;
    bool is_contracting; /* The derivative has been small at some landing so far. */
    uint64_t index;      /* of the last point that was added */
    uint64_t next_regular;
    floatexp highest_by_z, highest_by_c;
    floatexp w_by_z, w_by_c; /* the derivatives of w, just after the last landing */
    floatexp last_z;
    /* The point at which `run` starts. If its `arrival` has a length, it is not a landing. */
    landing origin;
    short_series run;
    landing_triggers triggers;
} landing_finder;

/* Both functions append to `landings`. `first` is Z_0, which is always a landing. */
void finder_start(landing_finder *f, const formula *quadratic, landing_rules rules,
                  const orbit_point *first, buffer *landings);
void finder_add(landing_finder *f, const orbit_point *points, size_t count, buffer *landings);
