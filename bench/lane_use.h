/* How much of what a strategy's lanes do is needed, from an instrumented build of its kernel. */
#pragma once

#include "workload.h"

/* `share` is useful steps over issued ones, or NaN where that cannot be known. `idle`, unless it is
 * NULL, gets each pixel's steps that were not useful. */
bool measure_lane_use(workload *w, device *d, const plan *p, double *share, float *idle,
                      failure *why);
