/* Finding a small copy of the Mandelbrot set, which is how deep locations are found. */
#pragma once

#include "base/reporter.h"
#include "core/request.h"

typedef struct {
    mpfr_t re, im, radius; /* of a view that frames it */
    uint32_t period;
} minibrot;

/* Finds the one of lowest period near the request's centre. On success, clear its three numbers. */
bool find_minibrot(const request *req, reporter *watcher, minibrot *found, failure *why);
