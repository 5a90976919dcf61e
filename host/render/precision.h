/* Choosing the arithmetic. */
#pragma once

#include "render/arithmetic.h"

/* The one that --precision names, with a warning if it is too coarse; or else the fastest that
 * places each pixel to about a thousandth of its width. NULL on failure. */
const arithmetic *choose_arithmetic(const request *req, bool has_fp64, reporter *log, failure *why);
/* Whether the request is z^2 + c, and beyond f64. */
bool needs_perturbation(const request *req);
