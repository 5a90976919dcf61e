#include "scalar/compare.h"

#include "base/system.h"

#include <math.h>

enum { PIXELS_A_TASK = 256 };

typedef struct {
    const problem *problem;
    const band *band;
    field out;
    reporter *watcher;
    double weight;
    size_t task_size;
} reference_work;

static void define_some(void *user, size_t task) {
    const reference_work *work = user;
    const size_t first = task * work->task_size,
                 end = MIN(first + work->task_size, work->band->pixels);
    failure ignored;
    if (!report_progress(work->watcher, 0, &ignored))
        return;
    for (size_t i = first; i < end; i++) {
        const pixel_result result =
            work->problem->reference(work->problem, band_place(work->band, i), NULL, work->watcher);
        work->out.samples[i] = result.sample;
        if (work->out.distances)
            work->out.distances[i] = result.distance;
    }
    report_progress(work->watcher, (double)(end - first) * work->weight, &ignored);
}

bool reference_compute(const problem *p, const band *b, field out, reporter *watcher, double weight,
                       failure *why) {
    /* Short tasks where pixels can be slow, so that a cancellation is soon seen. */
    const size_t task_size = MIN(PIXELS_A_TASK, 1 + (1U << 24) / p->max_iter);
    reference_work work = {p, b, out, watcher, weight, task_size};
    parallel_for(divide_up(b->pixels, task_size), define_some, &work);
    return report_progress(watcher, 0, why);
}

/* The error that single precision leaves in ln|z|, relative to it. */
static double log_error(const problem *p, sample a, sample b) {
    if (a.offset == 0 || b.offset == 0) /* One side may have seen |z| <= 1. */
        return MAX(a.offset, b.offset) > 1 - log(1e-5) / log(p->power) ? INFINITY : 0;
    return 1e-5 * pow(p->power, MAX(a.offset, b.offset) - 1.0);
}

static bool mismatch(place pixel, const char *what, double got, double wanted, failure *why) {
    return FAIL(why, ESC_ERROR_MISMATCH,
                "column %u, row %u: %s %.10g, but the reference gives %.10g", pixel.col, pixel.row,
                what, got, wanted);
}

bool compare_fields(const problem *p, const band *b, field got, field wanted, failure *why) {
    for (size_t i = 0; i < b->pixels; i++) {
        const sample mine = got.samples[i], right = wanted.samples[i];
        if (mine.count != right.count)
            return mismatch(band_place(b, i), "count", mine.count, right.count, why);
        const double gap = fabsf(mine.offset - right.offset);
        if (!(gap <= 1e-4) && !(gap <= log_error(p, mine, right)))
            return mismatch(band_place(b, i), "offset", mine.offset, right.offset, why);
        if (!got.distances)
            continue;
        /* Gradients are squared in single precision, which holds no distance outside this range. */
        const double distance = MIN(MAX(got.distances[i], 1e-15), 1e15);
        const double right_distance = MIN(MAX(wanted.distances[i], 1e-15), 1e15);
        if (isnan(got.distances[i]) ||
            fabs(log(distance / right_distance)) > 1e-3 + log_error(p, mine, right))
            return mismatch(band_place(b, i), "distance", got.distances[i], wanted.distances[i],
                            why);
    }
    return true;
}

bool check_field(const problem *p, const band *b, field got, reporter *watcher, failure *why) {
    field wanted;
    const bool ok = field_allocate(&wanted, b->pixels, got.distances, why) &&
                    reference_compute(p, b, wanted, watcher, 0, why) &&
                    compare_fields(p, b, got, wanted, why);
    field_free(&wanted);
    return ok;
}
