/* A small probe of how rounding errors grow along a request's orbits. It runs on the host, so every
 * device gets the same result. */
#pragma once

#include "fractal/request.h"

/* The error gain: how far a pixel seems to move, in the plane, for each unit of relative rounding
 * error at every step of its orbit. All but a few pixels move less than this. */
double probe_error_gain(const request *req);
/* A lower bound on the error gain of any view of this size and place. */
double least_error_gain(const request *req);

/* Whether errors keep growing along this pixel's orbit, which must be a long one. */
bool is_chaotic(const request *req, pixel_coord at);
