/* One pixel by direct iteration in MPFR, with no shortcut and no estimate. */
#pragma once

#include "engine/perturbation/precise.h"
#include "engine/reference/params.h"

/* `place` is a column and a row, which need not be whole. The result has the count, the offset and
 * the request's averages and traps. It is meaningless if `watcher` is cancelled. */
pixel_result direct_pixel(const request *req, point place, mpfr_prec_t bits, reporter *watcher);
