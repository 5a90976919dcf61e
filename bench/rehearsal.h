/* Nothing can stop a kernel but the end of its process. So a user's kernel first runs in a process
 * of its own, on the very scene that it is to be timed on. */
#pragma once

#include "experiments.h"

/* Rules out each contender that crashes or never ends in that process. */
bool rehearse_elsewhere(const lab *l, const experiments *all, failure *why);
/* What that process does, for --rehearse. */
bool rehearse_here(const lab *l, const experiments *all, failure *why);
