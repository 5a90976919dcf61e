/* Finding the centre of a small copy of the Mandelbrot set in a general formula. That is a c whose
 * orbit comes back to its start, if the start is a critical point or the image of one. */
#pragma once

#include "base/reporter.h"
#include "engine/perturbation/linear_map.h"
#include "fractal/request.h"

typedef struct {
    mpfr_t re, im;
    uint32_t period; /* 0 if none was found */
    floatexp size;
    linear_map by_c; /* the derivative of z at the period */
} general_nucleus;

/* Takes the lowest period within `radius` of the request's centre. The caller must clear `re` and
 * `im`, whether or not this succeeds. */
bool find_general_nucleus(const request *req, floatexp radius, reporter *watcher,
                          general_nucleus *out, failure *why);
