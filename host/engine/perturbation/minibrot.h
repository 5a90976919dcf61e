/* Finding a small copy of the set, which is how deep locations are found. */
#pragma once

#include "base/reporter.h"
#include "fractal/request.h"

typedef struct {
    mpfr_t re, im, radius; /* of a view that frames it */
    uint32_t period;
    double unskewing[4]; /* the matrix, by rows, that gives it its usual shape */
} minibrot;

/* Finds the minibrot of lowest period near the request's centre. On success, the caller must clear
 * `re`, `im` and `radius`. */
bool find_minibrot(const request *req, reporter *watcher, minibrot *found, failure *why);
/* The matrix that undoes the skew at the request's centre and depth. */
bool find_unskewing(const request *req, reporter *watcher, double unskewing[4], failure *why);
