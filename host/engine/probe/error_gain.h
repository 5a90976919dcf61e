/* A small probe of how rounding errors grow along a request's orbits. It needs no device, so it
 * gives every device the same. */
#pragma once

#include "fractal/request.h"

/* How far a pixel seems to move, in the plane, for each unit of relative rounding error at every
 * step of its orbit. All but a few pixels do better. */
double probe_error_gain(const request *req);
/* No view of this size and place has a smaller one. */
double least_error_gain(const request *req);

/* Whether errors keep growing along this pixel's orbit, which must be a long one. */
bool is_chaotic(const request *req, pixel_coord at);
