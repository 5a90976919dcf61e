/* The choices of arithmetic and shortcuts rest on estimates. This tries them on a sample of the
 * view's pixels, beside a finer computation. It runs on the host, and counts its work in steps and
 * never in seconds, so the outcome is the same on every machine. */
#pragma once

#include "engine/reference/arithmetic.h"

typedef struct {
    uint32_t pixels;    /* that were compared */
    double wrong_share; /* of the picture, roughly; 0 if that is negligible */
} sample_verdict;

/* `params` were prepared from `req`. They are suspect, and worth more work, once another choice has
 * failed. `store` may be NULL. */
bool check_sample(const request *req, const kernel_params *params, bool is_suspect,
                  orbit_store *store, reporter *watcher, sample_verdict *out, failure *why);
