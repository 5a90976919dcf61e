/* A stretch of the reference orbit, as one polynomial, and how far that can be trusted.
 *
 * A pixel at Z + d takes the first step's square exactly: w = d (2Z + d). At the stretch's end, its
 * difference from the reference is then P(v), where v = w + dc_coefficient * dc. See
 * docs/deep-zoom.md. */
#pragma once

#include "deep/floatexp.h"

enum { SERIES_TERMS = 4 }; /* The kernels use three. The fourth measures their error. */

typedef struct {
    floatexp terms[SERIES_TERMS]; /* of v, v^2, ... */
    floatexp dc_coefficient;
    /* Over the points within, |d / 2Z| for each unit of v: the largest, and the sum. */
    floatexp worst_nonlinearity, total_nonlinearity;
    floatexp drift; /* the relative error, for each unit of dc, of adding all of dc at the start */
    uint32_t length;
} series;

typedef struct {
    double tolerance;          /* relative error that one BLA step may make */
    double nonlinearity_limit; /* its fourth root */
    double bailout;
    floatexp largest_dc;
} series_limits;

/* One iteration, which is exact. With a length of 0, it leaves v as it is. */
series single_step(uint32_t length);
/* `first`, which ends at the point `z`, and then `second`. `margin` is |z|^2 - bailout^2. */
series join_series(const series *first, floatexp z, floatexp margin, const series *second,
                   const series_limits *limits);
/* The largest |v| that it holds for. */
floatexp series_radius(const series *s, const series_limits *limits);
