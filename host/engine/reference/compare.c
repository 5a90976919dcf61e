#include "engine/reference/compare.h"

#include "base/os/system.h"
#include "base/os/thread.h"
#include "engine/reference/packed_point.h"

#include <math.h>

enum { PIXELS_A_TASK = 256 };

typedef struct {
    const kernel_params *params;
    const region *area;
    planes out;
    reporter *watcher;
    double weight;
    size_t task_size;
} scalar_work;

/* `given` receives the last z, where points are given. */
static pixel_result define_pixel(const scalar_work *work, size_t index, handover *given) {
    given->start = work->out.starts ? &work->out.starts[index] : NULL;
    return work->params->scalar(work->params, region_pixel(work->area, index),
                                given->start ? given : NULL, work->watcher);
}

static void define_some(void *user, size_t task) {
    const scalar_work *work = user;
    const size_t first = task * work->task_size,
                 end = MIN(first + work->task_size, work->area->pixels);
    failure ignored;
    if (!report_progress(work->watcher, 0, &ignored))
        return;
    for (size_t i = first; i < end; i++) {
        handover given;
        const pixel_result result = define_pixel(work, i, &given);
        set_count(&work->out, i, result.count);
        if (work->out.last_z)
            work->out.last_z[i] = given.last_z;
        work->out.samples[i].offset = result.offset;
        for (channel_id c = 0; c < NAMED_CHANNELS; c++)
            if (work->out.channels[c])
                work->out.channels[c][i] = result.channels[c];
        if (work->out.notes)
            work->out.notes[i] = result.notes;
    }
    report_progress(work->watcher, (double)(end - first) * work->weight, &ignored);
}

static void measure_some(void *user, size_t task) {
    const scalar_work *work = user;
    const size_t first = task * work->task_size,
                 end = MIN(first + work->task_size, work->area->pixels);
    failure ignored;
    if (!report_progress(work->watcher, 0, &ignored))
        return;
    for (size_t i = first; i < end; i++) {
        if (work->out.samples[i].count)
            continue;
        const pixel_result result = define_pixel(work, i, &(handover){0});
        work->out.channels[CHANNEL_period][i] = result.channels[CHANNEL_period];
    }
}

/* Tasks are short where pixels can be slow, so that a cancellation is soon seen. */
static size_t task_size_of(const kernel_params *p, const region *area) {
    return MIN(MIN(PIXELS_A_TASK, 1 + area->pixels / 64), 1 + (1U << 24) / p->max_iter);
}

bool measure_periods(const kernel_params *p, const region *area, planes out, reporter *watcher,
                     failure *why) {
    if (!has_channel(p->channels, CHANNEL_period))
        return true;
    assert(!out.on_device);
    kernel_params measuring = *p; /* which shares the table */
    measuring.finds_periods = measuring.measures_periods = true;
    measuring.has_derivative = measuring.has_statistics = false;
    measuring.channels = 0;
    measuring.periods = NULL;
    scalar_work work = {&measuring, area, out, watcher, 0, task_size_of(p, area)};
    parallel_for(divide_up(area->pixels, work.task_size), measure_some, &work);
    return report_progress(watcher, 0, why);
}

bool scalar_compute(const kernel_params *p, const region *area, planes out, reporter *watcher,
                    double weight, failure *why) {
    scalar_work work = {p, area, out, watcher, weight, task_size_of(p, area)};
    parallel_for(divide_up(area->pixels, work.task_size), define_some, &work);
    TRY(report_progress(watcher, 0, why));
    return measure_periods(p, area, out, watcher, why);
}

/* The error that single precision leaves in ln|z|, relative to it. */
static double log_error(const kernel_params *p, sample a, sample b) {
    if (a.offset == 0 || b.offset == 0) /* One side may have seen |z| <= 1. */
        return MAX(a.offset, b.offset) > 1 - log(1e-5) / log(p->formula.steps[0].degree) ? INFINITY
                                                                                         : 0;
    return 1e-5 * pow(formula_degree(&p->formula), MAX(a.offset, b.offset) - 1.0);
}

static bool mismatch(pixel_coord pixel, const char *what, double got, double wanted, failure *why) {
    return FAIL(why, ESC_ERROR_MISMATCH,
                "column %u, row %u: %s %.12g, but the reference gives %.12g", pixel.col, pixel.row,
                what, got, wanted);
}

static bool is_unwritten(sample s) {
    uint64_t bits = 0;
    memcpy(&bits, &s, sizeof bits);
    return bits == UNWRITTEN * UINT64_C(0x0101010101010101);
}

static bool never_stored(pixel_coord pixel, failure *why) {
    return FAIL(why, ESC_ERROR_MISMATCH, "column %u, row %u was never stored", pixel.col,
                pixel.row);
}

bool count_wrong_pixels(const region *area, planes got, planes wanted, uint64_t *wrong,
                        failure *why) {
    *wrong = 0;
    for (size_t i = 0; i < area->pixels; i++) {
        if (is_unwritten(got.samples[i]))
            return never_stored(region_pixel(area, i), why);
        *wrong += count_at(&got, i) != count_at(&wanted, i);
    }
    return true;
}

static bool agree(const channel_spec *channel, double got, double wanted, double log_tolerance) {
    if (channel->comparison == BY_ANGLE)
        return fabs(remainder(got - wanted, 2 * M_PI)) <= channel->tolerance;
    if (channel->comparison == BY_DIFFERENCE || isnan(got))
        return fabs(got - wanted) <= channel->tolerance;
    /* Kernels square such values in single precision, which holds none outside this range. */
    const double ratio = MIN(MAX(got, 1e-15), 1e15) / MIN(MAX(wanted, 1e-15), 1e15);
    return !(fabs(log(ratio)) > channel->tolerance + log_tolerance);
}

/* Parts that have overflowed need only both have done so. */
static bool compare_last_z(const arithmetic *a, pixel_coord pixel, packed_point got,
                           packed_point wanted, failure *why) {
    const point mine = unpack_point(a, got), right = unpack_point(a, wanted);
    if (mine.x != right.x && (isfinite(mine.x) || isfinite(right.x)))
        return mismatch(pixel, "the last z's real part", mine.x, right.x, why);
    if (mine.y != right.y && (isfinite(mine.y) || isfinite(right.y)))
        return mismatch(pixel, "the last z's imaginary part", mine.y, right.y, why);
    return true;
}

bool compare_planes(const kernel_params *p, const region *area, planes got, planes wanted,
                    failure *why) {
    for (size_t i = 0; i < area->pixels; i++) {
        const sample mine = got.samples[i], right = wanted.samples[i];
        if (is_unwritten(mine) && !is_unwritten(right))
            return never_stored(region_pixel(area, i), why);
        if (count_at(&got, i) != count_at(&wanted, i))
            return mismatch(region_pixel(area, i), "count", (double)count_at(&got, i),
                            (double)count_at(&wanted, i), why);
        if (got.last_z)
            TRY(compare_last_z(p->arithmetic, region_pixel(area, i), got.last_z[i],
                               wanted.last_z[i], why));
        const double gap = fabsf(mine.offset - right.offset);
        if (!(gap <= 1e-4) && !(gap <= log_error(p, mine, right)))
            return mismatch(region_pixel(area, i), "offset", mine.offset, right.offset, why);
        for (channel_id c = 0; c < NAMED_CHANNELS; c++)
            if (has_channel(p->channels, c) &&
                !agree(&channel_specs[c], got.channels[c][i], wanted.channels[c][i],
                       log_error(p, mine, right)))
                return mismatch(region_pixel(area, i), channel_specs[c].name, got.channels[c][i],
                                wanted.channels[c][i], why);
    }
    return true;
}

bool check_planes(const kernel_params *p, const region *area, planes got, reporter *watcher,
                  failure *why) {
    planes wanted;
    bool ok = planes_allocate(&wanted, area->pixels, p->channels, why);
    wanted.starts = got.starts;
    if (ok && got.last_z)
        ok = (wanted.last_z = allocate_pages(area->pixels * sizeof *wanted.last_z, why));
    ok = ok && scalar_compute(p, area, wanted, watcher, 0, why);
    ok = ok && compare_planes(p, area, got, wanted, why);
    planes_free(&wanted);
    return ok;
}
