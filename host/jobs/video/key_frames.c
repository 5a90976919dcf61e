#include "jobs/video/key_frames.h"

#include "base/os/system.h"
#include "base/os/thread.h"
#include "engine/probe/auto_limit.h"
#include "jobs/still/mpfr_check.h"
#include "jobs/still/tally.h"
#include "jobs/still/tile_bytes.h"
#include "jobs/video/zoom_colors.h"

#include <math.h>

/* A picture part of the way down. */
typedef struct {
    const request *request;
    picture picture;
    reporter watcher;
} zoom_picture;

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

static bool open_frame(zoom_picture *f, key_frames *k, const device_choice *devices, frame_place at,
                       const picture_settings *settings, failure *why) {
    *f = (zoom_picture){request_at(k, at, why), .watcher = {.parent = k->watcher}};
    TRY(f->request);
    mutex_lock(&k->store_lock);
    bool ok =
        picture_open(&f->picture, f->request, settings, devices, k->store, 0, &f->watcher, why);
    if (ok && settings->look)
        ok = picture_start_workers(&f->picture, produce_plain_tile, 1, why);
    mutex_unlock(&k->store_lock);
    return ok;
}

static bool is_hollow(const zoom_plan *zoom, size_t key) {
    return zoom->kind == KEYS_HOLLOW && key + 1 < zoom->keys;
}

static bool open_key_frame(zoom_picture *f, key_frames *k, const device_choice *devices, size_t key,
                           failure *why) {
    const zoom_plan *zoom = k->plan;
    const bool is_direct = zoom->kind == KEYS_DIRECT;
    const double octaves = key_depth(zoom, key);
    picture_settings settings = k->settings;
    settings.slope_height = is_direct ? zoom->height : 2 * zoom->height;
    settings.is_radial = settings.is_in_parts = is_hollow(zoom, key);
    const frame_place at = {octaves, is_direct ? turn_at_depth(zoom, octaves) : 0,
                            (double)zoom->key_height / settings.slope_height, zoom->key_width,
                            zoom->key_height};
    return open_frame(f, k, devices, at, &settings, why);
}

static void close_frame(zoom_picture *f) {
    picture_close(&f->picture);
    request_destroy(f->request);
}

static device_choice only_device(const key_frames *k, size_t index) {
    return (device_choice){
        .devices = {k->devices.devices[index]}, .count = 1, .fp64 = k->devices.fp64};
}

typedef struct {
    tile tile;
    rgb8 *pixels; /* of the whole key frame */
} placed_tile;

static void place_row(void *user, size_t row) {
    const placed_tile *p = user;
    const rectangle own = p->tile.own;
    const size_t width = p->tile.picture->request->grid.width;
    paint_tile_row(&p->tile, (uint32_t)row, p->pixels + (own.top + row) * width + own.left);
}

/* `share` is its part of the key frame's progress. */
static bool render_part(zoom_picture *f, rectangle part, double share, rgb8 *pixels, tally *notes,
                        failure *why) {
    const uint32_t tile_rows = f->picture.tile_rows;
    const uint32_t most_rows = part.width < f->request->grid.width / 3 ? 2 * tile_rows : tile_rows;
    for (uint32_t above = 0; above < part.height; above += most_rows) {
        const rectangle own = {part.left, part.top + above, part.width,
                               MIN(most_rows, part.height - above)};
        placed_tile placed = {.pixels = pixels};
        TRY(render_rectangle(f->picture.workers[0].user, own, &placed.tile, notes, why));
        const double start = now();
        parallel_for(own.height, place_row, &placed);
        trace_span(trace_of(&f->watcher), SPAN_COLORING, NULL, start, "colouring");
        TRY(report_progress(f->watcher.parent, share * own.height / part.height, why));
    }
    return true;
}

static bool render_frame(zoom_picture *f, bool leaves_middle, buffer *out, tally *notes,
                         failure *why) {
    const uint32_t width = f->request->grid.width, height = f->request->grid.height;
    const size_t size = (size_t)width * height * sizeof(rgb8);
    rgb8 *pixels = (rgb8 *)buffer_extend(out, size);
    TRY(buffer_is_whole(out, why));
    if (!leaves_middle)
        return render_part(f, (rectangle){0, 0, width, height}, 1, pixels, notes, why);
    const uint32_t side = width / 4, top = height / 4;
    const rectangle parts[] = {{0, 0, width, top},
                               {0, top, side, 2 * top},
                               {3 * side, top, side, 2 * top},
                               {0, 3 * top, width, top}};
    memset(pixels, 0, size);
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        TRY(render_part(f, parts[i], 0.25, pixels, notes, why));
    return true;
}

static bool produce_key_frame(void *user, size_t key, buffer *out, tally *notes, failure *why) {
    const key_worker *w = user;
    const device_choice mine = only_device(w->keys, w->device);
    zoom_picture f;
    bool ok = open_key_frame(&f, w->keys, &mine, key, why);
    ok = ok && render_frame(&f, is_hollow(w->keys->plan, key), out, notes, why);
    const bool is_last = key + 1 == w->keys->plan->keys;
    ok = ok && (!is_last || check_against_mpfr(&f.picture, why));
    close_frame(&f);
    /* Only the last one matters: something always escapes on the way there. */
    if (!is_last)
        notes->counts[TALLY_ESCAPES] = 0;
    return ok;
}

bool key_frames_open(key_frames *k, const device_choice *choice, failure *why) {
    mutex_init(&k->store_lock);
    k->devices = *choice;
    /* The deepest key frame is the hardest, and the widest needs the most range. So a device or a
     * formula that cannot do them fails before any work. */
    const size_t keys[] = {k->plan->keys - 1, 0};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        zoom_picture f;
        const bool ok = open_key_frame(&f, k, &k->devices, keys[i], why);
        k->devices = f.picture.coarse.opened;
        close_frame(&f);
        TRY(ok);
    }
    k->worker_count = k->devices.count * THREADS_A_DEVICE;
    for (size_t i = 0; i < k->worker_count; i++) {
        k->key_workers[i] = (key_worker){k, i % k->devices.count};
        const device *d = k->devices.devices[k->key_workers[i].device];
        k->workers[i] = (worker){produce_key_frame, &k->key_workers[i], d ? d->name : "reference"};
    }
    return true;
}

void key_frames_close(key_frames *k) {
    if (k->end)
        mutex_destroy(&k->store_lock);
    k->end = NULL;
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
    if (k->limits->count || k->end->max_iter <= CHEAP_LIMIT || zoom->settings.is_first_zoom)
        return true;
    key_limits chosen = {
        .count = (uint32_t)fmin(fmin(zoom->octaves / OCTAVES_A_PROBE, zoom->keys / 2.0) + 2,
                                MAX_KEY_LIMITS)};
    chosen.limits[chosen.count - 1] = k->end->max_iter;
    report_stage(k->watcher, "choosing the key frames' limits", chosen.count - 1);
    for (uint32_t i = 0; i + 1 < chosen.count; i++) {
        reporter quiet = {.parent = k->watcher, .is_silent = true};
        const request *req = request_at(k, probe_place(zoom, i, chosen.count), why);
        uint64_t limit = 0;
        const bool ok = req && choose_max_iter(req, k->store, &quiet, &limit, why);
        request_destroy(req);
        TRY(ok);
        chosen.limits[i] = MIN(MAX(limit, CHEAP_LIMIT), k->end->max_iter);
        TRY(report_progress(k->watcher, 1, why));
    }
    *k->limits = chosen;
    return true;
}

static bool probe_frame(key_frames *k, frame_place at, normalisation *out, failure *why) {
    const device_choice first = only_device(k, 0);
    zoom_picture f;
    bool ok = open_frame(&f, k, &first, at, &(picture_settings){0}, why);
    ok = ok && picture_probe(&f.picture, k->settings.look, out, why);
    close_frame(&f);
    return ok && report_progress(k->watcher, 1, why);
}

static bool normalise_to_end(key_frames *k, failure *why) {
    const frame_place end = {k->plan->octaves, 0, 1, k->plan->width, k->plan->height};
    normalisation measured;
    if (!look_needs_normalisation(k->settings.look))
        return true;
    TRY(probe_frame(k, end, &measured, why));
    look_normalise(k->settings.look, &measured);
    return true;
}

static bool normalise_counts(key_frames *k, failure *why) {
    enum { MOST_PROBES = 506 };
    const zoom_plan *zoom = k->plan;
    const bool is_first_zoom = zoom->settings.is_first_zoom;
    const uint32_t probes = (uint32_t)fmin(fmin(zoom->octaves / 2, zoom->frames) + 2, MOST_PROBES);
    view_values views[MOST_PROBES];
    normalisation whole = {0}, here;
    report_stage(k->watcher, "choosing colours", probes + !is_first_zoom);
    for (uint32_t i = 0; i < probes; i++) {
        TRY(probe_frame(k, probe_place(zoom, i, probes), &here, why));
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
