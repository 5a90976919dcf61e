/* Drivers miscompile, so no kernel draws for a user until it has matched the scalar reference once.
 */
#pragma once

#include "engine/launch/renderer.h"

/* Tries each of the renderer's kernels on a few tiny requests, except for a kernel that has passed
 * on this device before. */
bool self_check(renderer *r, failure *why);

/* Renders every pixel with a new renderer, and compares that with the scalar reference. */
bool check_plan(device *d, const plan *p, const kernel_params *params, reporter *watcher,
                failure *why);
/* The same, but a kernel that takes points is given those of the request's grid. */
bool check_request(device *d, const plan *p, const request *req, const kernel_params *params,
                   reporter *watcher, failure *why);
