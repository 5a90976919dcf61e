/* Computations that are more precise than an arithmetic, and so can check it. */
#pragma once

#include "engine/reference/arithmetic.h"

typedef enum {
    FINER_DIRECT, /* MPFR, which shares nothing with any arithmetic */
    FINER_PAIRS,  /* pairs of doubles, which are several times faster but reach only so deep */
    FINER_TABLE,  /* SKIP_BY_FINE_TABLE in doubles, which shares the reference orbit */
} finer_kind;

typedef struct {
    finer_kind kind;
    const request *request;
    kernel_params params; /* unused for FINER_DIRECT */
    reporter *watcher;
} finer;

/* Call finer_close() whether or not this succeeds. `store` may be NULL. */
bool finer_open(finer *f, finer_kind kind, const request *req, orbit_store *store,
                reporter *watcher, failure *why);
void finer_close(finer *f);

/* Computes one pixel, and gives up after `limit` iterations. */
pixel_result finer_pixel(const finer *f, pixel_coord at, uint64_t limit);

/* How a pixel's result changes when it moves by a thousandth of its width, to any of four sides. */
typedef struct {
    /* The nudged orbits stay together. Without that, the other fields mean nothing. */
    bool is_stable;
    bool keeps_count;
    double smooth;    /* the most that the smooth value changes */
    double statistic; /* likewise, for any average or trap */
} sensitivity;

/* `own` is what finer_pixel() gave with this limit. */
sensitivity finer_sensitivity(const finer *f, pixel_coord at, uint64_t limit,
                              const pixel_result *own);

/* Whether a general formula's orbit and its nudged neighbours all pass this count, still side by
 * side. The count is then wrong, even if the orbit is chaotic later on. */
bool finer_outlasts(const finer *f, pixel_coord at, uint64_t count);

/* The difference between two pixels' smooth values, and the largest difference between their
 * statistics. Both pixels must have escaped. */
double smooth_gap(const pixel_result *a, const pixel_result *b);
double statistic_gap(channel_set channels, const pixel_result *a, const pixel_result *b);
