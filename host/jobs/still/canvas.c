#include "jobs/still/canvas.h"

#include "engine/probe/auto_limit.h"
#include "engine/probe/precision.h"
#include "jobs/still/preview.h"
#include "jobs/still/supersample.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_CANVAS_PIXELS = 1 << 27 };

static rectangle whole_of(const request *req) {
    return (rectangle){0, 0, req->grid.width, req->grid.height};
}

static void close_devices(canvas_state *c) {
    painter_close(&c->painter);
    painter_close(&c->fine_painter);
    device_set_close(&c->devices);
    device_set_close(&c->fine);
}

void canvas_clear(canvas_state *c) {
    close_devices(c);
    request_destroy(c->request);
    planes_free(&c->planes);
    free(c->is_known);
    *c = (canvas_state){0};
}

static bool is_same_but_for_centre(const request *a, const request *b) {
    const grid *g = &a->grid, *h = &b->grid;
    return g->width == h->width && g->height == h->height && g->exponent == h->exponent &&
           g->across.x == h->across.x && g->across.y == h->across.y && g->down.x == h->down.x &&
           g->down.y == h->down.y && are_same_formula(&a->formula, &b->formula) &&
           a->bailout == b->bailout && a->is_julia == b->is_julia &&
           mpfr_equal_p(a->julia_re, b->julia_re) && mpfr_equal_p(a->julia_im, b->julia_im) &&
           a->engine.frac_bits == b->engine.frac_bits && a->stripe_density == b->stripe_density;
}

/* Takes from the old canvas the pixels that the new one shares with it. */
static void take_over_pixels(canvas_state *c, const canvas_state *old) {
    const grid *g = &c->request->grid;
    if (!old->known || !is_same_but_for_centre(old->request, c->request) ||
        (c->request->channels & ~old->request->channels) ||
        has_channel(c->request->channels ^ old->request->channels, CHANNEL_upper_count) ||
        c->devices.params.arithmetic != old->devices.params.arithmetic)
        return;
    const grid *before = &old->request->grid;
    point shift = pixels_from_middle(g, before->re, before->im);
    shift = (point){shift.x + g->shift.x - before->shift.x, shift.y + g->shift.y - before->shift.y};
    if (!(fabs(shift.x) < g->width && fabs(shift.y) < g->height) ||
        hypot(remainder(shift.x, 1), remainder(shift.y, 1)) > 1e-3)
        return;
    const int64_t dx = llround(shift.x), dy = llround(shift.y), width = g->width,
                  height = g->height;
    const uint64_t limit = c->request->max_iter;
    for (int64_t row = MAX(dy, 0); row < MIN(height + dy, height); row++) {
        const size_t to = (size_t)(row * width + MAX(dx, 0)),
                     from = (size_t)((row - dy) * width + MAX(-dx, 0));
        const size_t count = (size_t)(width - llabs(dx));
        planes_copy(planes_from(c->planes, to), planes_from(old->planes, from), count);
        for (size_t i = 0; i < count; i++) {
            const uint64_t found = count_at(&c->planes, to + i);
            /* A new limit changes only the pixels that lay beyond one of the two. */
            c->is_known[to + i] =
                old->is_known[from + i] && (found || limit <= old->request->max_iter);
            set_count(&c->planes, to + i, found <= limit ? found : 0);
            c->known += c->is_known[to + i];
        }
    }
}

/* While the stored orbit's centre is near the view, the request is re-anchored to that centre,
 * which saves computing another orbit. */
static request anchored(const request *req, const orbit_store *store) {
    request moved = *req;
    if (!orbit_store_is_precise_for(store, req) || req->engine.arithmetic ||
        !needs_perturbation(req))
        return moved;
    const point at = pixels_from_middle(&req->grid, store->first->grid.re, store->first->grid.im);
    if (fabs(at.x) < req->grid.width && fabs(at.y) < req->grid.height) {
        moved.grid.shift = at;
        moved.grid.re = store->first->grid.re;
        moved.grid.im = store->first->grid.im;
    }
    return moved;
}

static bool open_view(canvas_state *c, const request *req, const device_choice *choice,
                      orbit_store *store, reporter *watcher, failure *why) {
    const size_t pixels = region_of(whole_of(req)).pixels;
    if (pixels > MAX_CANVAS_PIXELS)
        return REFUSE(why, "--size is too large for a canvas");
    /* This is copied because an anchored request borrows the store's centre, and the probe may
     * change the store. */
    const request moved = anchored(req, store), *unlimited = request_copy(&moved, why);
    uint64_t max_iter = req->max_iter;
    if (unlimited && (max_iter || choose_max_iter(unlimited, store, watcher, &max_iter, why))) {
        request limited = request_with_limit(unlimited, max_iter);
        limited.engine.lists_pixels = true;
        c->request = request_copy(&limited, why);
    }
    request_destroy(unlimited);
    TRY(c->request);
    TRY(device_set_open(&c->devices, choice, c->request, store, watcher, why));
    TRY(planes_allocate(&c->planes, pixels, c->request->channels, why));
    planes_fill(c->planes, pixels, 0);
    c->is_known = allocate(pixels, 1, why);
    return c->is_known;
}

bool canvas_aim(canvas_state *c, const request *req, const device_choice *choice,
                orbit_store *store, reporter *watcher, failure *why) {
    close_devices(c);
    canvas_state old = *c;
    *c = (canvas_state){0};
    const bool ok = open_view(c, req, choice, store, watcher, why);
    if (ok)
        take_over_pixels(c, &old);
    else
        canvas_clear(c);
    canvas_clear(&old);
    return ok;
}

static bool compute_missing(canvas_state *c, uint32_t stride, reporter *watcher, failure *why) {
    const uint32_t width = c->request->grid.width, height = c->request->grid.height;
    pixel_coord *places =
        allocate(divide_up(width, stride) * divide_up(height, stride), sizeof *places, why);
    TRY(places);
    region missing = {.list = places};
    for (uint32_t row = 0; row < height; row += stride)
        for (uint32_t col = 0; col < width; col += stride)
            if (!c->is_known[(size_t)row * width + col])
                places[missing.pixels++] = (pixel_coord){col, row};
    report_stage(watcher, "rendering", (double)missing.pixels);
    planes found;
    bool ok = planes_allocate(&found, missing.pixels, c->request->channels, why);
    ok = ok && render_region(c->devices.renderers[0], &missing, found, 1, why);
    for (size_t i = 0; ok && i < missing.pixels; i++) {
        const size_t at = (size_t)places[i].row * width + places[i].col;
        if (c->request->channels)
            planes_copy_pixel(c->planes, at, found, i);
        else
            c->planes.samples[at] = found.samples[i];
        c->is_known[at] = true;
        c->known++;
    }
    planes_free(&found);
    free(places);
    return ok;
}

bool canvas_compute(canvas_state *c, uint32_t stride, reporter *watcher, failure *why) {
    if (!c->request || !stride)
        return REFUSE(why, "aim the canvas first, and give a stride of 1 or more");
    const region whole = region_of(whole_of(c->request));
    if (c->known == whole.pixels)
        return true;
    c->is_uploaded = false;
    if (stride == 1 && !c->known) {
        report_stage(watcher, "rendering", (double)whole.pixels);
        TRY(render_region(c->devices.renderers[0], &whole, c->planes, 1, why));
        memset(c->is_known, true, whole.pixels);
        c->known = whole.pixels;
        return true;
    }
    TRY(compute_missing(c, stride, watcher, why));
    c->stride = c->stride ? MIN(c->stride, stride) : stride;
    return true;
}

static bool open_fine_grid(canvas_state *c, const sampling *wanted, orbit_store *store,
                           reporter *watcher, failure *why) {
    const request fine = request_sampled(c->request, wanted->n, wanted->is_jittered);
    c->sampling.n = 0;
    painter_close(&c->fine_painter);
    device_set_close(&c->fine);
    TRY(device_set_open(&c->fine, &c->devices.opened, &fine, store, watcher, why));
    TRY(painter_open(&c->fine_painter, c->fine.renderers[0], BLOCK_SAMPLES, false, false, why));
    c->sampling = *wanted;
    return true;
}

/* The planes stay on the device until they change, so painting them with another look costs one
 * launch. */
static bool paint_samples(canvas_state *c, const look *colors, bool is_averaged, uint8_t *pixels,
                          failure *why) {
    const rectangle whole = whole_of(c->request);
    const size_t size = region_of(whole).pixels;
    const sampling plain = {whole.width, whole.height, 1, .is_averaged = is_averaged};
    const paint_area area = paint_area_of(colors, &plain, whole, whole);
    renderer *r = c->devices.renderers[0];
    if (!c->has_tried_painter && renderer_describe(r).plan->shape == SHAPE_GPU) {
        const bool ok = painter_open(&c->painter, r, size, false, false, why);
        if (!ok || !paints_on_device(&c->painter))
            painter_close(&c->painter);
        TRY(ok);
    }
    c->has_tried_painter = true;
    if (!paints_on_device(&c->painter)) {
        paint_rows(colors, &c->planes, &area, pixels, whole.width);
        return true;
    }
    if (!c->is_uploaded)
        TRY(painter_upload(&c->painter, c->planes, size, why));
    c->is_uploaded = true;
    return painter_paint(&c->painter, colors, &area, pixels, whole.width, &(tally){{0}}, why);
}

bool canvas_paint(canvas_state *c, look *colors, uint32_t aa, bool jitters, orbit_store *store,
                  reporter *watcher, uint8_t *pixels, failure *why) {
    if (!c->known)
        return REFUSE(why, "compute the canvas first");
    const channel_set missing = look_channels(&colors->settings) & ~c->request->channels;
    if (missing)
        return REFUSE(why, "this look needs the channel %s, and a canvas that was aimed with it",
                      channel_specs[__builtin_ctz(missing)].name);
    const rectangle whole = whole_of(c->request);
    const planes seen = look_planes(colors, c->planes);
    if (c->known == region_of(whole).pixels) {
        normalisation measured;
        measure_image(&seen, whole.width, whole.height, &measured);
        look_normalise(colors, &measured);
        TRY(paint_samples(c, colors, aa > 1, pixels, why));
    } else {
        const partial_image part = {seen,        c->is_known,  c->known,
                                    whole.width, whole.height, MAX(c->stride, 1)};
        TRY(paint_preview(&part, colors, (rgb8 *)pixels, why));
    }
    if (aa == 1)
        return true;
    const sampling wanted = {whole.width, whole.height, aa, .is_jittered = jitters};
    if (aa != c->sampling.n || jitters != c->sampling.is_jittered)
        TRY(open_fine_grid(c, &wanted, store, watcher, why));
    const sampler s = {&c->fine_painter, colors, wanted, &(tally){{0}}, NULL};
    report_stage(watcher, "anti-aliasing", 0);
    if (can_adapt(colors, &wanted))
        return supersample_edges(&s, whole, whole, pixels, why);
    return supersample_all(&s, whole, whole, pixels, why);
}
