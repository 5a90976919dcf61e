/* How large a named scene should be on a device. No clock is read, so every run gets the same. */
#pragma once

#include "commands/context.h"

/* A scene with fewer pixels than this would measure mostly how the device fills and drains. */
static inline double pixels_to_fill(const plan *p) {
    return MIN(48.0 * plan_items(p) * plan_lanes(p), 4e6);
}

/* What to multiply the request's width and height by, so that the device is full and a run is long
 * enough to time, as far as the scalar reference can check that in a few seconds. */
bool choose_scale(const request *req, const plan *p, const device *d, reporter *watcher,
                  double *scale, failure *why);
