/* Choosing the arithmetic. */
#pragma once

#include "render/arithmetic.h"

typedef enum { FP64_NONE, FP64_SLOW, FP64_FAST } fp64_kind;

/* The one that --precision names, with a warning if it is too coarse; or else the fastest that
 * places each pixel to about a thousandth of its width. NULL on failure. Among the deep
 * ones, that depends on the reference orbit, which it finds unless `store` is NULL. */
const arithmetic *choose_arithmetic(const request *req, fp64_kind fp64, orbit_store *store,
                                    reporter *log, failure *why);
/* Whether no arithmetic without doubles is fine enough, and one with them is finer. */
bool needs_doubles(const request *req);
/* Whether the request is beyond f64. */
bool needs_perturbation(const request *req);
