/* The choices of arithmetic and shortcuts rest on estimates. This check tries them on a sample of
 * the view's pixels, against a more precise computation. It runs on the host, and counts its work
 * in steps and never in seconds, so the outcome is the same on every machine. */
#pragma once

#include "engine/reference/arithmetic.h"

typedef struct {
    uint32_t pixels;    /* how many pixels were compared */
    double wrong_share; /* the rough share of the picture that is wrong; 0 if negligible */
    /* Estimates from the same sample, of the work in plain steps: */
    double inside_work, all_work; /* on the pixels that never escape, and on the whole picture */
    double work_an_inside_pixel;
    double steps_an_inside_pixel; /* its iterations, until it repeats or reaches the limit */
} sample_verdict;

/* `params` were prepared from `req`. Set `is_suspect` once another choice has failed, so that the
 * check spends more work. `store` may be NULL. */
bool check_sample(const request *req, const kernel_params *params, bool is_suspect,
                  orbit_store *store, reporter *watcher, sample_verdict *out, failure *why);
