/* Drivers miscompile, so no kernel draws for a user until it has matched the reference once. */
#pragma once

#include "render/engine.h"

/* Tries each of the engine's kernels on a few tiny scenes, unless it has passed on this device
 * before.
 */
bool self_check(engine *e, failure *why);

/* Computes the whole of a problem with a new engine, and compares that with the reference. */
bool check_plan(device *d, const plan *p, const problem *task, const scene *s, reporter *watcher,
                failure *why);
