/* As series.h, for any other formula.
 *
 * A pixel at Z + d takes the first step exactly: w = f(Z + d) - f(Z). At the stretch's end its
 * difference is t = A w + B dc, to first order, with real matrices. Away from its folds, nearly
 * every formula is analytic in z or in conj(z), and then the difference is a polynomial in t. */
#pragma once

#include "engine/perturbation/linear_map.h"
#include "engine/perturbation/precise.h"
#include "engine/perturbation/series.h"

/* A quantity that must stay small, as its growth for each unit of w and of dc. */
typedef struct {
    floatexp by_w, by_dc;
} growth_bound;

typedef struct {
    linear_map by_w, by_dc; /* A and B */
    floatexp terms[3];      /* of t^2, t^3 and t^4 */
    bool is_linear;         /* A step mixes z with conj(z), so there are no such terms. */
    growth_bound nonlinearity;
    growth_bound crowding; /* d over the room between Z and a fold or the bailout */
    linear_map drift;      /* see `series` */
    floatexp worst_drift;
    uint64_t length;
} formula_series;

/* A step of the formula near a point Z. Before c is added, it takes Z + d to
 *
 *   value * (1 + d / Z)^plain * conj(1 + d / Z)^mirrored */
typedef struct {
    floatexp value; /* without c */
    uint32_t plain, mirrored;
    linear_map derivative;
    floatexp crowding; /* how near d comes to crossing a fold, for each unit of d */
} local_step;

local_step step_near(const formula *f, uint32_t phase, floatexp z, const fold_inputs *folds);

formula_series single_formula_step(uint64_t length);
/* Joins `first`, which ends at the point `z`, to `second`. `margin` is |z|^2 - bailout^2. */
formula_series join_formula_series(const formula_series *first, floatexp z, floatexp margin,
                                   const local_step *step, const formula_series *second,
                                   double bailout);
/* The polynomial's strain, for each unit of t. The polynomial is accurate enough while the strain
 * times |t| is below 1. */
floatexp polynomial_strain(const formula_series *s, const series_limits *limits);
/* The strain of the whole series, which holds while by_w * |w| + by_dc * |dc| is below 1, provided
 * that its drift is small enough. */
growth_bound formula_series_strain(const formula_series *s, const series_limits *limits);
