/* A scene in one arithmetic, with its right answer. */
#pragma once

#include "commands/context.h"

typedef struct {
    const arithmetic *arithmetic;
    kernel_params params;
    region whole;
    planes right, scratch;
    double iterations;        /* iterations that the scalar reference needs */
    double reference_seconds; /* of the run that found `right` */
    reporter *watcher;
} workload;

/* Call workload_free() whether or not this succeeds. */
bool workload_prepare(workload *w, const request *req, const arithmetic *a, reporter *watcher,
                      failure *why);
/* The same, for options written as "name=value name=value". */
bool workload_from_words(workload *w, const char *words, const arithmetic *a, reporter *watcher,
                         failure *why);
void workload_free(workload *w);

static inline double pixel_iterations(const workload *w, size_t pixel) {
    return (double)(w->right.samples[pixel].count ? count_at(&w->right, pixel)
                                                  : w->params.max_iter);
}

/* Renders it once, with fresh statistics. A wrong result fails with ESC_ERROR_MISMATCH, unless the
 * strategy says that it guesses. `wrong_pixels` then gets the number of its wrong counts. */
bool render_checked(workload *w, renderer *r, uint64_t *wrong_pixels, failure *why);
