#include "picture/key_frames.h"

#include "picture/tally.h"
#include "picture/tile_bytes.h"

#include <math.h>

/* A picture part of the way down. */
typedef struct {
    const request *request;
    picture picture;
    reporter watcher;
} frame;

static bool open_frame(frame *f, key_frames *k, const device_choice *devices, double octaves,
                       uint32_t width, uint32_t height, const picture_settings *settings,
                       failure *why) {
    buffer radius = {0};
    radius_at_depth(k->plan, octaves, &radius);
    view_spec view = k->plan->end;
    view.radius = radius.data;
    view.width = width;
    view.height = height;
    *f = (frame){.watcher = {.parent = k->watcher}};
    if (buffer_is_whole(&radius, why))
        f->request = request_create(k->end, &view, why);
    buffer_free(&radius);
    TRY(f->request);
    pthread_mutex_lock(&k->store_lock);
    const bool ok =
        picture_open(&f->picture, f->request, settings, devices, k->store, 0, &f->watcher, why);
    pthread_mutex_unlock(&k->store_lock);
    return ok;
}

static bool open_key_frame(frame *f, key_frames *k, const device_choice *devices, size_t key,
                           failure *why) {
    return open_frame(f, k, devices, key_depth(k->plan, key), k->plan->key_width,
                      k->plan->key_height, &k->settings, why);
}

static void close_frame(frame *f) {
    picture_close(&f->picture);
    request_destroy(f->request);
}

static device_choice only_device(const key_frames *k, size_t index) {
    return (device_choice){
        .devices = {k->devices.devices[index]}, .count = 1, .fp64 = k->devices.fp64};
}

static bool render_frame(frame *f, buffer *out, tally *notes, failure *why) {
    const size_t tiles = picture_tiles(&f->picture);
    TRY(picture_start_workers(&f->picture, produce_plain_tile, 1, why));
    for (size_t index = 0; index < tiles; index++) {
        TRY(produce_plain_tile(f->picture.workers[0].user, index, out, notes, why));
        TRY(report_progress(f->watcher.parent, 1.0 / (double)tiles, why));
    }
    return true;
}

static bool produce_key_frame(void *user, size_t key, buffer *out, tally *notes, failure *why) {
    const key_worker *w = user;
    const device_choice mine = only_device(w->keys, w->device);
    frame f;
    bool ok = open_key_frame(&f, w->keys, &mine, key, why);
    ok = ok && render_frame(&f, out, notes, why);
    close_frame(&f);
    /* Only the last one matters: something always escapes on the way there. */
    if (key + 1 < w->keys->plan->keys)
        notes->counts[TALLY_ESCAPES] = 0;
    return ok;
}

bool key_frames_open(key_frames *k, const device_choice *choice, failure *why) {
    pthread_mutex_init(&k->store_lock, NULL);
    k->devices = *choice;
    /* The deepest key frame is the hardest, and the widest needs the most range. So a device or a
     * formula that cannot do them fails before any work. */
    const size_t keys[] = {k->plan->keys - 1, 0};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        frame f;
        const bool ok = open_key_frame(&f, k, &k->devices, keys[i], why);
        k->devices = f.picture.coarse.opened;
        close_frame(&f);
        TRY(ok);
    }
    for (size_t i = 0; i < k->devices.count; i++) {
        const device *d = k->devices.devices[i];
        k->key_workers[i] = (key_worker){k, i};
        k->workers[i] = (worker){produce_key_frame, &k->key_workers[i], d ? d->name : "reference"};
    }
    return true;
}

void key_frames_close(key_frames *k) {
    if (k->end)
        pthread_mutex_destroy(&k->store_lock);
    k->end = NULL;
}

bool key_frames_normalise(key_frames *k, failure *why) {
    enum { PROBE_HEIGHT = 18 };
    if (!look_needs_normalisation(k->settings.look))
        return true;
    const double octaves = k->plan->octaves;
    const uint32_t probes = (uint32_t)fmin(fmin(octaves / 2, k->plan->frames), MAX_KNOTS - 8) + 2;
    const uint32_t width =
        (uint32_t)fmin(fmax(PROBE_HEIGHT * (double)k->plan->width / k->plan->height, 1), 200);
    const device_choice first = only_device(k, 0);
    normalisation whole = {0}, here;
    report_stage(k->watcher, "choosing colours", probes);
    for (uint32_t i = 0; i < probes; i++) {
        frame f;
        bool ok = open_frame(&f, k, &first, octaves * i / (probes - 1), width, PROBE_HEIGHT,
                             &(picture_settings){0}, why);
        ok = ok && picture_probe(&f.picture, &here, why);
        close_frame(&f);
        TRY(ok);
        TRY(report_progress(k->watcher, 1, why));
        add_knots(&whole, &here, octaves / (probes - 1), i + 1 == probes);
    }
    look_normalise(k->settings.look, &whole);
    return true;
}
