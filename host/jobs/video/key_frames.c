#include "jobs/video/key_frames.h"

#include "engine/probe/auto_limit.h"
#include "jobs/still/tally.h"
#include "jobs/video/zoom_colors.h"

#include <math.h>

typedef struct {
    double octaves, degrees;
    double heights; /* how many times a frame's height the picture covers */
    uint32_t width, height;
} frame_place;

/* The higher of the two limits that were chosen just above and just below this depth. */
uint64_t key_frames_limit(const key_frames *k, double octaves) {
    const key_limits *all = k->limits;
    if (!all->count)
        return k->end->max_iter;
    const double at = fmin(fmax(octaves / k->plan->octaves, 0), 1) * (all->count - 1);
    return MAX(all->limits[(size_t)floor(at)], all->limits[(size_t)ceil(at)]);
}

static const request *request_at(const key_frames *k, frame_place at, failure *why) {
    const request like = request_with_limit(k->end, key_frames_limit(k, at.octaves));
    const request *made = NULL;
    zoom_view v;
    if (view_at_depth(k->plan, at.octaves, at.degrees, at.heights, &v, why)) {
        v.view.width = at.width;
        v.view.height = at.height;
        made = request_create(&like, &v.view, why);
    }
    buffer_free(&v.radius);
    return made;
}

/* Destroy its request, which is NULL on failure. */
static frame_spec key_frame(const key_frames *k, size_t key, failure *why) {
    const zoom_plan *zoom = k->plan;
    const bool is_direct = zoom->kind == KEYS_DIRECT;
    const double octaves = key_depth(zoom, key);
    frame_spec frame = {.settings = k->settings,
                        .hollow_share = hollow_share(zoom, key),
                        .is_checked = key + 1 == zoom->keys};
    frame.settings.slope_height = is_direct ? zoom->height : 2 * zoom->height;
    frame.settings.is_radial = frame.hollow_share > 0;
    frame.settings.is_in_parts = frame.hollow_share > 0;
    frame.settings.is_averaged = !is_direct;
    const frame_place at = {octaves, is_direct ? turn_at_depth(zoom, octaves) : 0,
                            (double)zoom->key_height / frame.settings.slope_height, zoom->key_width,
                            zoom->key_height};
    frame.request = request_at(k, at, why);
    return frame;
}

static bool produce_key_frame(void *user, size_t key, buffer *out, tally *notes, failure *why) {
    const frame_worker *w = user;
    const key_frames *k = w->owner;
    const frame_spec frame = key_frame(k, key, why);
    const bool ok = frame.request && render_frame(k->renderer, w->device, &frame, out, notes, why);
    request_destroy(frame.request);
    /* Only the last one matters: something always escapes on the way there. */
    if (key + 1 < k->plan->keys)
        notes->counts[TALLY_ESCAPES] = 0;
    return ok;
}

bool time_key_frame(void *keys, size_t key, double share, tile_time *time, failure *why) {
    const key_frames *k = keys;
    const frame_spec frame = key_frame(k, key, why);
    const bool ok = frame.request && time_frame(k->renderer, &frame, share, time, why);
    request_destroy(frame.request);
    return ok;
}

bool key_frames_open(key_frames *k, failure *why) {
    /* The deepest key frame is the hardest, and the widest needs the most range. So a device or a
     * formula that cannot do them fails before any work. */
    const size_t keys[] = {k->plan->keys - 1, 0};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const frame_spec frame = key_frame(k, keys[i], why);
        const bool ok = frame.request && try_frame(k->renderer, &frame, why);
        request_destroy(frame.request);
        TRY(ok);
    }
    start_frame_workers(k->renderer, produce_key_frame, k);
    return true;
}

static frame_place probe_place(const zoom_plan *zoom, uint32_t index, uint32_t count) {
    enum { PROBE_HEIGHT = 18 };
    const double width = fmin(fmax(PROBE_HEIGHT * (double)zoom->width / zoom->height, 1), 200);
    return (frame_place){zoom->octaves * index / (count - 1), 0, 1, (uint32_t)width, PROBE_HEIGHT};
}

bool key_frames_choose_limits(key_frames *k, failure *why) {
    /* Below this, choosing would take longer than it could save. */
    enum { CHEAP_LIMIT = 50000, OCTAVES_A_PROBE = 4 };
    const zoom_plan *zoom = k->plan;
    if (k->limits->count || k->end->max_iter <= CHEAP_LIMIT ||
        zoom->settings.release == ZOOM_OF_0_1)
        return true;
    key_limits chosen = {
        .count = (uint32_t)fmin(fmin(zoom->octaves / OCTAVES_A_PROBE, zoom->keys / 2.0) + 2,
                                MAX_KEY_LIMITS)};
    chosen.limits[chosen.count - 1] = k->end->max_iter;
    report_stage(k->renderer->watcher, "choosing the key frames' limits", chosen.count - 1);
    for (uint32_t i = 0; i + 1 < chosen.count; i++) {
        reporter quiet = {.parent = k->renderer->watcher, .is_silent = true};
        const request *req = request_at(k, probe_place(zoom, i, chosen.count), why);
        uint64_t limit = 0;
        const bool ok = req && choose_max_iter(req, k->renderer->store, &quiet, &limit, why);
        request_destroy(req);
        TRY(ok);
        chosen.limits[i] = MIN(MAX(limit, CHEAP_LIMIT), k->end->max_iter);
        TRY(report_progress(k->renderer->watcher, 1, why));
    }
    *k->limits = chosen;
    return true;
}

static bool probe_view(key_frames *k, frame_place at, normalisation *out, failure *why) {
    const frame_spec frame = {.request = request_at(k, at, why)};
    const bool ok = frame.request && probe_frame(k->renderer, &frame, k->settings.look, out, why);
    request_destroy(frame.request);
    return ok;
}

static bool normalise_to_end(key_frames *k, failure *why) {
    const frame_place end = {k->plan->octaves, 0, 1, k->plan->width, k->plan->height};
    normalisation measured;
    if (!look_needs_normalisation(k->settings.look))
        return true;
    TRY(probe_view(k, end, &measured, why));
    look_normalise(k->settings.look, &measured);
    return true;
}

static bool normalise_counts(key_frames *k, failure *why) {
    enum { MOST_PROBES = 506 };
    const zoom_plan *zoom = k->plan;
    const bool is_first_zoom = zoom->settings.release == ZOOM_OF_0_1;
    const uint32_t probes = (uint32_t)fmin(fmin(zoom->octaves / 2, zoom->frames) + 2, MOST_PROBES);
    view_values views[MOST_PROBES];
    normalisation whole = {0}, here;
    report_stage(k->renderer->watcher, "choosing colours", probes + !is_first_zoom);
    for (uint32_t i = 0; i < probes; i++) {
        TRY(probe_view(k, probe_place(zoom, i, probes), &here, why));
        views[i] = values_of(&here);
        if (is_first_zoom)
            add_first_zoom_knots(&whole, &here, zoom->octaves / (probes - 1), i + 1 == probes);
    }
    if (is_first_zoom) {
        look_normalise(k->settings.look, &whole);
        return true;
    }
    TRY(normalise_to_end(k, why));
    normalise_zoom(k->settings.look, views, probes - 1);
    return true;
}

bool key_frames_normalise(key_frames *k, failure *why) {
    if (look_adapts_to_counts(k->settings.look))
        return normalise_counts(k, why);
    return normalise_to_end(k, why);
}
