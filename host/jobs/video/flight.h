/* The way from one view to another, at any depth.
 *
 * It is the path of van Wijk and Nuij, "Smooth and efficient zooming and panning" (2003). Take a
 * view as a point above the plane, as high as its radius. The path is then a half circle,
 * along which the picture seems to move at a steady speed. */
#pragma once

#include "fractal/decimal.h"

/* Decimal text. */
typedef struct {
    const char *re, *im, *radius;
} flight_view;

typedef struct {
    buffer re, im, radius;
    /* The centre is just that of this end, 0 or 1, as it would be within a thousandth of a pixel of
     * it. Otherwise this is -1. */
    int32_t centred_on;
} flown_view;

/* The view at this share of the way, for a picture of `height` pixels. Free the buffers. */
flown_view view_in_flight(const flight_view ends[2], double share, uint32_t height);
