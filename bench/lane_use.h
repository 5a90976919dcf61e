/* How much of what a strategy's lanes do is needed, from an instrumented build of its kernel. */
#pragma once

#include "workload.h"

/* Each is a number of steps of one lane, or NaN where it cannot be known. */
typedef struct {
    double useful;      /* that a pixel needed */
    double issued;      /* that lanes took, or waited for within a vector or a warp */
    double capacity;    /* that the whole device could have taken while the launches lasted */
    const char *caveat; /* why some waiting was not counted, or NULL */
} lane_use;

extern const lane_use unknown_lane_use;

bool can_measure_lane_use(const plan *p, const kernel_params *params);
/* `idle`, unless it is NULL, gets each pixel's steps that were not useful. */
bool measure_lane_use(workload *w, device *d, const plan *p, lane_use *use, float *idle,
                      failure *why);
