/* A stretch of the reference orbit, as one polynomial, and how far that can be trusted.
 *
 * A pixel at Z + d takes the first step's square exactly: w = d (2Z + d). At the stretch's end, its
 * difference from the reference is then P(v), where v = w + dc_coefficient * dc. See
 * docs/deep-zoom.md. */
#pragma once

#include "engine/perturbation/floatexp.h"

enum { SERIES_TERMS = 4 }; /* The kernels use three. The fourth measures their error. */

typedef struct {
    floatexp terms[SERIES_TERMS]; /* of v, v^2, ... */
    floatexp dc_coefficient;
    /* For each unit of v: the largest |d / 2Z| at any point of the stretch, and the largest share
     * that d takes of the room between Z and the bailout. */
    floatexp worst_nonlinearity, worst_crowding;
    /* The drift is the relative error, for each unit of dc, that comes of adding all of dc at the
     * start. These are its value at the end of the stretch, and its largest on the way. */
    floatexp drift, worst_drift;
    /* To second order, P should be taken at v + drift * v * dc + dc_square * dc^2. */
    floatexp dc_square;
    uint64_t length;
} series;

typedef struct {
    double tolerance;          /* relative error that one BLA step may make */
    double nonlinearity_limit; /* usually its fourth root */
    floatexp largest_dc;
    bool carries_drift; /* The kernel adds the terms in v * dc and dc^2. */
} series_limits;

/* One iteration, which is exact. With a length of 0, it leaves v as it is. */
series single_step(uint64_t length);
/* Joins `first`, which ends at the point `z`, to `second`. `margin` is |z|^2 - bailout^2. */
series join_series(const series *first, floatexp z, floatexp margin, const series *second,
                   double bailout);
/* How far the series is from linear, for each unit of v. */
floatexp series_nonlinearity(const series *s);
/* The largest |v| for which the series holds, provided that its drift is small enough. */
floatexp series_radius(const series *s, const series_limits *limits);
/* The same where the drift is carried, which leaves out a term in v^2 * dc. */
floatexp radius_with_drift(const series *s, const series_limits *limits);
bool drifts_too_far(const series *s, const series_limits *limits);
