#include "engine/probe/finer.h"

#include "engine/reference/direct.h"

/* Orbits whose smooth values are further apart than this may have met only by chance. */
#define MOST_STABLE_GAP 0.25

static const point nudges[] = {{1e-3, 0}, {0, 1e-3}, {-1e-3, 0}, {0, -1e-3}};

bool finer_open(finer *f, finer_kind kind, const request *req, orbit_store *store,
                reporter *watcher, failure *why) {
    *f = (finer){kind, req, .watcher = watcher};
    request lean = request_with_skipping(req, SKIP_BY_FINE_TABLE);
    lean.channels = channels_for_limit(channels_from(req->channels, OF_ORBIT), req->max_iter);
    switch (kind) {
    case FINER_DIRECT:
        return true;
    case FINER_PAIRS:
        return validate_params(find_arithmetic("f64"), &lean, &f->params, why) &&
               prepare_f106(&lean, &f->params, why);
    case FINER_TABLE:
        return prepare_params(find_arithmetic("deep"), &lean, store, watcher, &f->params, why);
    }
    return false;
}

void finer_close(finer *f) {
    params_free(&f->params);
}

static pixel_result nudged_pixel(const finer *f, pixel_coord at, point nudge, uint64_t limit) {
    if (f->kind == FINER_DIRECT) {
        const request limited = request_with_limit(f->request, limit);
        const point jitter = grid_jitter(limited.grid.jitter, at.col, at.row);
        const point place = {at.col + jitter.x + nudge.x, at.row + jitter.y + nudge.y};
        return direct_pixel(&limited, place, precise_bits(&limited), f->watcher);
    }
    kernel_params moved = f->params; /* which shares the table */
    moved.max_iter = limit;
    moved.finds_periods = true;
    moved.view.f64.middle_col -= nudge.x;
    moved.view.f64.middle_row -= nudge.y;
    moved.deep.deep64.middle_col -= nudge.x;
    moved.deep.deep64.middle_row -= nudge.y;
    return moved.scalar(&moved, at, NULL, f->watcher);
}

pixel_result finer_pixel(const finer *f, pixel_coord at, uint64_t limit) {
    return nudged_pixel(f, at, (point){0, 0}, limit);
}

double smooth_gap(const pixel_result *a, const pixel_result *b) {
    return fabs((double)(int64_t)(a->count - b->count) + (a->offset - b->offset));
}

double statistic_gap(channel_set channels, const pixel_result *a, const pixel_result *b) {
    const channel_set followed = channels_from(channels, OF_ORBIT);
    double largest = 0;
    for (channel_id c = 0; c < NAMED_CHANNELS; c++)
        if (has_channel(followed, c))
            largest = fmax(largest, fabsf(a->channels[c] - b->channels[c]));
    return largest;
}

sensitivity finer_sensitivity(const finer *f, pixel_coord at, uint64_t limit,
                              const pixel_result *own) {
    /* Unless it repeats, an orbit that has not escaped may be chaotic. */
    sensitivity found = {own->count || own->notes.is_periodic, .keeps_count = true};
    for (size_t i = 0; (found.is_stable || found.keeps_count) && i < COUNT_OF(nudges); i++) {
        const pixel_result near = nudged_pixel(f, at, nudges[i], limit);
        found.keeps_count &= near.count == own->count;
        if (!own->count || !near.count) {
            found.is_stable &= near.count == own->count && near.notes.is_periodic;
            continue;
        }
        found.smooth = fmax(found.smooth, smooth_gap(own, &near));
        found.statistic = fmax(found.statistic, statistic_gap(f->request->channels, own, &near));
        found.is_stable &= found.smooth < MOST_STABLE_GAP;
    }
    return found;
}

bool finer_outlasts(const finer *f, pixel_coord at, uint64_t count) {
    TRY(f->request->formula.general && count);
    const pixel_result own = finer_pixel(f, at, count);
    for (size_t i = 0; i < COUNT_OF(nudges); i++) {
        const pixel_result near = nudged_pixel(f, at, nudges[i], count);
        TRY(!own.count && !near.count && fabsf(near.last_place - own.last_place) < 1e-3F);
    }
    return true;
}
