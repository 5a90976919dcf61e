#include "commands/video/animation_frames.h"

#include "jobs/video/zoom_colors.h"
#include "options/blend.h"
#include "options/look_options.h"

#include <math.h>
#include <stdlib.h>

/* It must not move. */
typedef struct {
    scene *scene, *centre_scene;
    request deepest;
    frame_spec spec;
} drawn_frame;

static void close_frame(drawn_frame *d) {
    scene_destroy(d->scene);
    scene_destroy(d->centre_scene);
    look_destroy(d->spec.settings.look);
}

/* Call close_frame() whether or not this succeeds. */
static bool open_location(const animation_frames *f, const esc_options *location, drawn_frame *d,
                          failure *why) {
    *d = (drawn_frame){.scene = scene_create(location, why)};
    TRY(d->scene);
    d->scene->request.channels |= f->channels;
    d->spec =
        (frame_spec){&d->scene->request, .settings = job_picture_settings(f->job, (rectangle){0})};
    look *l = read_look(&d->scene->options, why);
    d->spec.settings.look = l;
    TRY(l);
    TRY(!f->job->parameters.has_words || look_take_words(l, why));
    look_normalise(l, &f->job->look->normalisation);
    return true;
}

/* The frames on the way down to a stop share its reference orbit. */
static bool share_orbit(drawn_frame *d, const esc_options *stop, failure *why) {
    const picture_settings *s = &d->spec.settings;
    TRY(d->centre_scene = scene_create(stop, why));
    d->deepest = request_sampled(&d->centre_scene->request, s->aa, s->jitters);
    d->spec.deepest = &d->deepest;
    return true;
}

static bool hash_of_frame(const animation *a, uint32_t frame, uint64_t *hash, failure *why) {
    esc_options location;
    const esc_options *centred_on = NULL;
    const bool ok = animation_frame(a, frame, &location, &centred_on, why);
    *hash = place_hash(&location);
    options_free(&location);
    return ok;
}

/* Sets `*place` if a neighbouring frame has the same samples. */
static bool find_shared_place(const animation *a, uint32_t frame, uint64_t own, uint64_t *place,
                              failure *why) {
    uint64_t before = 0, after = 0;
    TRY(!frame || hash_of_frame(a, frame - 1, &before, why));
    TRY(frame + 1 == a->frames || hash_of_frame(a, frame + 1, &after, why));
    *place = own == before || own == after ? own : 0;
    return true;
}

static bool open_frame(const animation_frames *f, size_t frame, drawn_frame *d, failure *why) {
    esc_options location;
    const esc_options *centred_on = NULL;
    *d = (drawn_frame){0};
    bool ok = animation_frame(f->animation, (uint32_t)frame, &location, &centred_on, why);
    ok = ok && open_location(f, &location, d, why);
    ok = ok && (!centred_on || share_orbit(d, centred_on, why));
    ok = ok && find_shared_place(f->animation, (uint32_t)frame, place_hash(&location),
                                 &d->spec.shared_place, why);
    options_free(&location);
    return ok;
}

static bool produce_frame(void *user, size_t frame, buffer *out, tally *notes, failure *why) {
    const frame_worker *w = user;
    const animation_frames *f = w->owner;
    drawn_frame d;
    bool ok = open_frame(f, frame, &d, why);
    d.spec.is_checked = frame + 1 == f->animation->frames;
    ok = ok && render_frame(f->renderer, w->device, &d.spec, out, notes, why);
    close_frame(&d);
    return ok;
}

bool time_animation_frame(void *frames, size_t frame, double share, tile_time *time, failure *why) {
    const animation_frames *f = frames;
    drawn_frame d;
    bool ok = open_frame(f, frame, &d, why);
    ok = ok && time_frame(f->renderer, &d.spec, share, time, why);
    close_frame(&d);
    return ok;
}

static bool add_channels_of(const esc_options *stop, channel_set *channels, failure *why) {
    const look_settings colors = read_look_settings(stop);
    scene *s = scene_create(stop, why);
    TRY(s);
    if (look_takes_far_offsets(&colors))
        scene_take_far_offsets(s);
    *channels |= s->request.channels;
    scene_destroy(s);
    return true;
}

bool animation_frames_open(animation_frames *f, failure *why) {
    const animation *a = f->animation;
    job_open_renderer(f->job, f->renderer);
    for (uint32_t i = 0; i < a->stop_count; i++)
        TRY(add_channels_of(&a->stops[i], &f->channels, why));
    /* No frame is deeper than the stops, so a device that cannot do one fails before any work. */
    for (uint32_t i = 0; i < a->stop_count; i++) {
        drawn_frame d;
        bool ok = open_location(f, &a->stops[i], &d, why);
        ok = ok && try_frame(f->renderer, &d.spec, why);
        close_frame(&d);
        TRY(ok);
    }
    start_frame_workers(f->renderer, produce_frame, f);
    f->job->parameters.fp64 = f->renderer->devices.fp64;
    return true;
}

/* The stop with the highest counts is usually the deepest. It gets the colours that it has alone.
 */
static bool fit_to_highest_stop(animation_frames *f, failure *why) {
    normalisation highest = {0}, here;
    for (uint32_t i = 0; i < f->animation->stop_count; i++) {
        drawn_frame d;
        bool ok = open_location(f, &f->animation->stops[i], &d, why);
        ok = ok && probe_frame(f->renderer, &d.spec, d.spec.settings.look, &here, why);
        close_frame(&d);
        TRY(ok);
        if (!i || values_of(&here).median > values_of(&highest).median)
            highest = here;
    }
    look_normalise(f->job->look, &highest);
    return true;
}

static int by_median(const void *a, const void *b) {
    const double first = ((const view_values *)a)->median,
                 second = ((const view_values *)b)->median;
    return (first > second) - (first < second);
}

enum { MOST_PROBES = 240, LEAST_PROBES = 12, OCTAVES_A_PROBE = 2 };

/* Lower counts on the way get places in the palette too, as those of a zoom do. */
static bool extend_to_lower_frames(animation_frames *f, failure *why) {
    const uint32_t frames = f->animation->frames, tries = MIN(frames, MOST_PROBES);
    view_values views[MOST_PROBES];
    size_t count = 0;
    int64_t last_exponent = 0;
    uint64_t last_place = 0;
    for (uint32_t i = 0; i < tries; i++) {
        drawn_frame d;
        bool ok = open_frame(f, (size_t)i * (frames - 1) / MAX(tries - 1, 1), &d, why);
        const int64_t exponent = ok ? d.scene->request.grid.exponent : 0;
        const bool is_due = i % divide_up(tries, LEAST_PROBES) == 0 || i + 1 == tries ||
                            llabs(exponent - last_exponent) >= OCTAVES_A_PROBE;
        if (ok && is_due && place_hash(&d.scene->options) != last_place) {
            normalisation here;
            ok = probe_frame(f->renderer, &d.spec, d.spec.settings.look, &here, why);
            if (ok)
                views[count++] = values_of(&here);
            last_exponent = exponent;
            last_place = place_hash(&d.scene->options);
        }
        close_frame(&d);
        TRY(ok);
    }
    qsort(views, count, sizeof *views, by_median);
    if (count > 1)
        normalise_zoom(f->job->look, views, count);
    return true;
}

static bool store_lock_in_stops(const animation *a, const look *l, failure *why) {
    const color_lock lock = look_full_lock(l);
    buffer text = {0};
    write_color_lock(&lock, &text);
    bool ok = buffer_is_whole(&text, why);
    for (uint32_t i = 0; ok && i < a->stop_count; i++)
        ok = option_resolve(&a->stops[i], OPT_COLOR_MAPPING, why, "%s", text.data);
    buffer_free(&text);
    return ok;
}

bool animation_frames_normalise(animation_frames *f, failure *why) {
    const animation *a = f->animation;
    report_stage(f->renderer->watcher, "choosing colours", 0);
    TRY(fit_to_highest_stop(f, why));
    for (uint32_t i = 1; i < a->stop_count; i++)
        if (options_differ_in(a->stops, &a->stops[i], OPT_COLOR_MAPPING))
            return true; /* Each keeps its own, and the frames blend them. */
    TRY(!look_adapts_to_counts(f->job->look) || extend_to_lower_frames(f, why));
    return store_lock_in_stops(a, f->job->look, why);
}
