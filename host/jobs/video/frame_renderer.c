#include "jobs/video/frame_renderer.h"

#include "base/os/system.h"
#include "base/os/thread.h"
#include "jobs/still/mpfr_check.h"
#include "jobs/still/tile_bytes.h"

#include <math.h>

/* They take a gigabyte or two. */
enum { MOST_HELD_SAMPLES = 1 << 27 };

typedef struct {
    picture picture;
    reporter watcher;
} open_frame;

void frame_renderer_open(frame_renderer *r, const device_choice *choice, orbit_store *store,
                         reporter *watcher) {
    *r = (frame_renderer){.store = store, .watcher = watcher, .devices = *choice};
    mutex_init(&r->store_lock);
    mutex_init(&r->held_lock);
}

void frame_renderer_close(frame_renderer *r) {
    if (!r->watcher)
        return;
    mutex_destroy(&r->store_lock);
    mutex_destroy(&r->held_lock);
    planes_free(&r->held);
    r->watcher = NULL;
}

/* An orbit that was made for another depth would serve too, but its roundings differ, and a frame
 * must not depend on which came before it. */
static bool share_orbit_of(const request *deepest, orbit_store *store, failure *why) {
    if (store->bits &&
        view_radius(&store->first->grid).exponent != view_radius(&deepest->grid).exponent)
        orbit_store_free(store);
    return orbit_store_prime(store, deepest, why);
}

/* `f` starts with its reporter set. Close its picture whether or not this succeeds. */
static bool open_picture(open_frame *f, frame_renderer *r, const device_choice *devices,
                         const frame_spec *frame, failure *why) {
    mutex_lock(&r->store_lock);
    bool ok = !frame->deepest || share_orbit_of(frame->deepest, r->store, why);
    ok = ok && picture_open(&f->picture, frame->request, &frame->settings, devices, r->store, 0,
                            &f->watcher, why);
    if (ok && frame->settings.look)
        ok = picture_start_workers(&f->picture, produce_plain_tile, 1, why);
    mutex_unlock(&r->store_lock);
    return ok;
}

bool try_frame(frame_renderer *r, const frame_spec *frame, failure *why) {
    open_frame f = {.watcher = {.parent = r->watcher}};
    const bool ok = open_picture(&f, r, &r->devices, frame, why);
    r->devices = f.picture.coarse.opened;
    picture_close(&f.picture);
    return ok;
}

void start_frame_workers(frame_renderer *r, tile_producer *produce, void *owner) {
    r->worker_count = r->devices.count * THREADS_A_DEVICE;
    for (size_t i = 0; i < r->worker_count; i++) {
        r->frame_workers[i] = (frame_worker){owner, i % r->devices.count};
        const device *d = r->devices.devices[r->frame_workers[i].device];
        r->workers[i] = (worker){produce, &r->frame_workers[i], d ? d->name : "reference"};
    }
}

device_choice only_device(const frame_renderer *r, size_t device_index) {
    return (device_choice){
        .devices = {r->devices.devices[device_index]}, .count = 1, .fp64 = r->devices.fp64};
}

typedef struct {
    tile tile;
    uint8_t *pixels; /* of the whole frame */
} placed_tile;

static void place_row(void *user, size_t row) {
    const placed_tile *p = user;
    const picture *whole = p->tile.picture;
    const size_t first = (p->tile.own.top + row) * whole->request->grid.width + p->tile.own.left;
    paint_tile_row(&p->tile, (uint32_t)row,
                   p->pixels + first * look_pixel_size(whole->settings.look));
}

/* `share` is its part of the frame's progress. */
static bool render_part(open_frame *f, rectangle part, double share, uint8_t *pixels, tally *notes,
                        failure *why) {
    const uint32_t tile_rows = f->picture.tile_rows;
    const uint32_t most_rows =
        part.width < f->picture.request->grid.width / 3 ? 2 * tile_rows : tile_rows;
    for (uint32_t above = 0; above < part.height; above += most_rows) {
        const rectangle own = {part.left, part.top + above, part.width,
                               MIN(most_rows, part.height - above)};
        placed_tile placed = {0};
        placed.pixels = pixels;
        TRY(render_rectangle(f->picture.workers[0].user, own, &placed.tile, notes, why));
        const double start = now();
        parallel_for(own.height, place_row, &placed);
        trace_span(trace_of(&f->watcher), SPAN_COLORING, NULL, start, "colouring");
        TRY(report_progress(f->watcher.parent, share * own.height / part.height, why));
    }
    return true;
}

static uint8_t *make_room(const frame_spec *frame, buffer *out, failure *why) {
    const grid *g = &frame->request->grid;
    char *pixels =
        buffer_extend(out, (size_t)g->width * g->height * look_pixel_size(frame->settings.look));
    return buffer_is_whole(out, why) ? (uint8_t *)pixels : NULL;
}

static bool render_parts(open_frame *f, const frame_spec *frame, buffer *out, tally *notes,
                         failure *why) {
    const uint32_t width = frame->request->grid.width, height = frame->request->grid.height;
    uint8_t *pixels = make_room(frame, out, why);
    TRY(pixels);
    if (frame->hollow_share == 0)
        return render_part(f, (rectangle){0, 0, width, height}, 1, pixels, notes, why);
    const uint32_t side = (uint32_t)ceil(width * (1 - frame->hollow_share) / 2);
    const uint32_t top = (uint32_t)ceil(height * (1 - frame->hollow_share) / 2);
    const rectangle parts[] = {{0, 0, width, top},
                               {0, top, side, height - 2 * top},
                               {width - side, top, side, height - 2 * top},
                               {0, height - top, width, top}};
    memset(pixels, 0, out->size);
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        TRY(render_part(f, parts[i], 0.25, pixels, notes, why));
    return true;
}

static rectangle samples_of(const frame_spec *frame) {
    const uint32_t n = frame->settings.aa;
    return (rectangle){0, 0, frame->request->grid.width * n, frame->request->grid.height * n};
}

static bool holds_samples(const frame_spec *frame) {
    return frame->shared_place && region_of(samples_of(frame)).pixels <= MOST_HELD_SAMPLES;
}

static bool hold_samples(frame_renderer *r, size_t device_index, const frame_spec *frame,
                         tally *notes, failure *why) {
    const device_choice mine = only_device(r, device_index);
    const region all = region_of(samples_of(frame));
    open_frame f = {.watcher = {.parent = r->watcher}};
    painter whole = {0};
    planes_free(&r->held);
    bool ok = open_picture(&f, r, &mine, frame, why);
    const device_set *drawer = frame->settings.aa > 1 ? &f.picture.fine : &f.picture.coarse;
    ok = ok && painter_open(&whole, drawer->renderers[0], all.pixels, true,
                            frame->settings.verifies, why);
    ok = ok && painter_render(&whole, &all, 0, all.pixels, notes, why);
    ok = ok && check_against_mpfr(&f.picture, why);
    r->held_place = ok ? frame->shared_place : 0;
    r->held = whole.planes;
    whole.planes = (planes){0};
    painter_close(&whole);
    picture_close(&f.picture);
    return ok;
}

/* Painting takes every processor, so little is lost by keeping the other workers waiting. */
static bool paint_held_samples(frame_renderer *r, size_t device_index, const frame_spec *frame,
                               buffer *out, tally *notes, failure *why) {
    const picture_settings *s = &frame->settings;
    const rectangle pixels = {0, 0, frame->request->grid.width, frame->request->grid.height};
    const sampling samples = {pixels.width, pixels.height, s->aa,
                              .is_jittered = s->jitters && s->aa > 1};
    const paint_area area = paint_area_of(s->look, &samples, samples_of(frame), pixels);
    uint8_t *room = make_room(frame, out, why);
    TRY(room);
    mutex_lock(&r->held_lock);
    const bool ok =
        r->held_place == frame->shared_place || hold_samples(r, device_index, frame, notes, why);
    const double start = now();
    if (ok)
        paint_rows(s->look, &r->held, &area, room, pixels.width);
    mutex_unlock(&r->held_lock);
    trace_span(trace_of(r->watcher), SPAN_COLORING, NULL, start, "colouring");
    return ok && report_progress(r->watcher, 1, why);
}

bool render_frame(frame_renderer *r, size_t device_index, const frame_spec *frame, buffer *out,
                  tally *notes, failure *why) {
    if (holds_samples(frame))
        return paint_held_samples(r, device_index, frame, out, notes, why);
    const device_choice mine = only_device(r, device_index);
    open_frame f = {.watcher = {.parent = r->watcher}};
    bool ok = open_picture(&f, r, &mine, frame, why);
    ok = ok && render_parts(&f, frame, out, notes, why);
    ok = ok && (!frame->is_checked || check_against_mpfr(&f.picture, why));
    picture_close(&f.picture);
    return ok;
}

/* Draws squares that are spread by the golden ratio, and returns the share of the frame that they
 * cover. They are large enough to keep a device busy, and for its proofs to work. */
static double draw_squares(open_frame *f, const frame_spec *frame, double share, buffer *room,
                           failure *why) {
    enum { SQUARES = 13, LEAST_SIDE = 40 };
    const grid *g = &frame->request->grid;
    const double side = fmax(sqrt(share * g->width * g->height / SQUARES), LEAST_SIDE);
    const uint32_t width = (uint32_t)fmin(side, g->width), height = (uint32_t)fmin(side, g->height);
    uint8_t *pixels = make_room(frame, room, why);
    double drawn = 0;
    for (uint32_t i = 0; pixels && i < SQUARES; i++) {
        const double across = (i + 0.5) / SQUARES, down = fmod(0.2 + i * 0.6180339887, 1);
        const rectangle square = {(uint32_t)(across * (g->width - width)),
                                  (uint32_t)(down * (g->height - height)), width, height};
        if (fmax(fabs(2 * across - 1), fabs(2 * down - 1)) < frame->hollow_share)
            continue;
        if (!render_part(f, square, 0, pixels, &(tally){{0}}, why))
            return 0;
        drawn += (double)width * height / g->width / g->height;
    }
    return drawn;
}

bool time_frame(frame_renderer *r, const frame_spec *frame, double share, tile_time *time,
                failure *why) {
    *time = (tile_time){0};
    if (holds_samples(frame))
        return true;
    const device_choice first = only_device(r, 0);
    frame_spec in_parts = *frame;
    in_parts.settings.is_in_parts = true;
    open_frame f = {.watcher = {.parent = r->watcher, .is_silent = true}};
    buffer room = {0};
    const double start = now();
    const bool is_open = open_picture(&f, r, &first, &in_parts, why);
    const double opened = now();
    const double drawn = is_open ? draw_squares(&f, frame, share, &room, why) : 0;
    const double whole = 1 - frame->hollow_share * frame->hollow_share;
    *time = (tile_time){opened - start, drawn > 0 ? (now() - opened) * whole / drawn : 0};
    picture_close(&f.picture);
    buffer_free(&room);
    return drawn > 0;
}

bool probe_frame(frame_renderer *r, const frame_spec *frame, const look *l, normalisation *out,
                 failure *why) {
    const device_choice first = only_device(r, 0);
    const frame_spec bare = {frame->request, .deepest = frame->deepest};
    open_frame f = {.watcher = {.parent = r->watcher}};
    bool ok = open_picture(&f, r, &first, &bare, why);
    ok = ok && picture_probe(&f.picture, l, out, why);
    picture_close(&f.picture);
    return ok && report_progress(r->watcher, 1, why);
}
