/* Checking the painting kernel against the host, on made-up planes. */
#pragma once

#include "color/paint_kernel.h"

/* Tries every colouring and light, with and without anti-aliasing, on images of `side` x `side`
 * pixels. Adds to `*pixels` how many it has compared. */
bool check_painting(device *d, uint32_t side, reporter *log, size_t *pixels, failure *why);
