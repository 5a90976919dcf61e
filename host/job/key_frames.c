#include "job/key_frames.h"

#include "job/picture.h"

#include <math.h>

/* A picture part of the way down, on one device. */
typedef struct {
    scene *scene;
    picture picture;
    reporter watcher;
    count_tally tally;
} stop;

static bool open_stop(stop *s, key_frames *k, const device_choice *devices, double octaves,
                      uint32_t width, uint32_t height, look *colors, failure *why) {
    esc_options options = {0};
    *s = (stop){.watcher = {.parent = &k->context->reporter}};
    s->scene = view_at_depth(k->end, &k->schedule, octaves, width, height, &options, why)
                   ? scene_create(&options, 0, why)
                   : NULL;
    options_free(&options);
    s->picture =
        (picture){.scene = s->scene, .look = colors, .watcher = &s->watcher, .tally = &s->tally};
    pthread_mutex_lock(&k->orbit_lock);
    const bool ok = s->scene && picture_open(&s->picture, devices, &k->context->orbits, 0, why);
    pthread_mutex_unlock(&k->orbit_lock);
    return ok;
}

static void close_stop(stop *s) {
    picture_close(&s->picture);
    scene_destroy(s->scene);
}

static device_choice only_device(const key_frames *k, size_t index) {
    return (device_choice){
        .devices = {k->devices->devices[index]}, .count = 1, .has_fp64 = k->devices->has_fp64};
}

bool key_frames_open(key_frames *k, const scene *end, look *colors, device_choice *devices,
                     esc_context *context, count_tally *tally, failure *why) {
    *k = (key_frames){end, colors, devices, context, tally, .is_open = true};
    pthread_mutex_init(&k->orbit_lock, NULL);
    if (!plan_zoom(end, &k->schedule, why))
        return false;
    /* The deepest key frame is the hardest, and the widest needs the most range. So a device or a
     * formula that cannot do them fails before any work. */
    const size_t keys[] = {k->schedule.keys - 1, 0};
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(keys); i++) {
        stop s;
        ok = open_stop(&s, k, devices, key_depth(&k->schedule, keys[i]), k->schedule.key_width,
                       k->schedule.key_height, colors, why);
        *devices = s.picture.crew.hired;
        close_stop(&s);
    }
    return ok;
}

void key_frames_close(key_frames *k) {
    if (k->is_open)
        pthread_mutex_destroy(&k->orbit_lock);
    k->is_open = false;
}

bool probe_zoom(key_frames *k, normalisation *t, failure *why) {
    enum { PROBE_HEIGHT = 18 };
    const double octaves = k->schedule.octaves;
    const uint32_t stops = (uint32_t)fmin(fmin(octaves / 2, k->schedule.frames), MAX_KNOTS - 8) + 2;
    const uint32_t width = (uint32_t)fmin(
        fmax(PROBE_HEIGHT * (double)k->end->grid.width / k->end->grid.height, 1), 200);
    const device_choice first = only_device(k, 0);
    *t = (normalisation){0};
    report_stage(&k->context->reporter, "choosing colours", stops);
    bool ok = true;
    for (uint32_t i = 0; ok && i < stops; i++) {
        stop s;
        normalisation here;
        ok = open_stop(&s, k, &first, octaves * i / (stops - 1), width, PROBE_HEIGHT, NULL, why) &&
             picture_probe(&s.picture, &here, why) &&
             report_progress(&k->context->reporter, 1, why);
        if (ok)
            add_knots(t, &here, octaves / (stops - 1), i + 1 == stops);
        close_stop(&s);
    }
    return ok;
}

bool make_key_frame(void *maker, size_t key, buffer *out, failure *why) {
    const key_maker *m = maker;
    key_frames *k = m->keys;
    const device_choice mine = only_device(k, m->device);
    stop s;
    piece_maker pieces = {0};
    bool ok = open_stop(&s, k, &mine, key_depth(&k->schedule, key), k->schedule.key_width,
                        k->schedule.key_height, k->look, why) &&
              piece_maker_start(&pieces, &s.picture, 0, why);
    for (size_t piece = 0; ok && piece < picture_pieces(&s.picture); piece++)
        ok = make_pixel_piece(&pieces, piece, out, why) &&
             report_progress(&k->context->reporter, 1.0 / (double)picture_pieces(&s.picture), why);
    if (key + 1 < k->schedule.keys)
        s.tally.has_escape = false;
    if (ok)
        tally_add(k->tally, &s.tally);
    piece_maker_free(&pieces);
    close_stop(&s);
    return ok;
}
