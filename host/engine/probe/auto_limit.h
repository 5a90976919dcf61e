/* --max-iter auto. The probe runs on the host, so every device gets the same limit. */
#pragma once

#include "engine/perturbation/orbit.h"

/* Rounds up to the next of 1000, 2000, 5000, 10000, ..., which are the limits that the probe
 * chooses from. */
uint64_t round_limit(double wanted);

/* Finds a limit beyond which hardly any pixel of the view still escapes. It works to a fixed
 * budget, and warns if that runs out first. */
bool choose_max_iter(const request *req, orbit_store *store, reporter *watcher, uint64_t *max_iter,
                     failure *why);
