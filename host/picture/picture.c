#include "picture/picture.h"

#include "picture/supersample.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct tile_worker {
    const picture *picture;
    size_t device;
    planes coarse, fine;
    rgb8 *pixels;
};

/* Large tiles keep a device full. Small ones lose less to an interruption, so a tile is at most
 * about a second's work, and they share out better. */
static uint32_t rows_of_a_tile(const picture *p, size_t sharers) {
    const rectangle window = p->settings.window;
    const size_t all = p->coarse.opened.count + sharers;
    const bool is_gpu = p->coarse.opened.devices[0] && p->coarse.opened.devices[0]->is_gpu;
    const double least = is_gpu ? 1 << 19 : 1 << 16,
                 a_second = (is_gpu ? 4e11 : 2e10) / (double)p->request->max_iter;
    double pixels = fmin(fmax(a_second, least) / (p->settings.aa * p->settings.aa), 1 << 20);
    if (all > 1)
        pixels = fmin(pixels, (double)window.width * window.height / (8.0 * (double)all));
    const uint32_t most_rows = (uint32_t)fmax(pixels / window.width, 1);
    return (uint32_t)divide_up(window.height, divide_up(window.height, most_rows));
}

bool picture_open(picture *p, const request *req, const picture_settings *settings,
                  const device_choice *choice, orbit_store *store, size_t sharers,
                  reporter *watcher, failure *why) {
    assert(settings->window.left + settings->window.width <= req->grid.width);
    assert(settings->window.top + settings->window.height <= req->grid.height);
    *p = (picture){.request = req, .settings = *settings, .watcher = watcher};
    picture_settings *own = &p->settings;
    if (!own->window.width)
        own->window = (rectangle){0, 0, req->grid.width, req->grid.height};
    own->aa = own->look ? own->aa : 1;
    /* Relief needs every sample's neighbours. */
    own->is_adaptive = own->is_adaptive && own->aa > 1 && own->look->relief == 0;
    if (own->aa > 1) {
        /* The finer grid goes first, so that its more precise orbit serves both. */
        const request fine = request_refined(req, own->aa);
        TRY(device_set_open(&p->fine, choice, &fine, store, watcher, why));
        choice = &p->fine.opened;
    }
    TRY(device_set_open(&p->coarse, choice, req, store, watcher, why));
    if (own->aa > 1 && p->coarse.opened.count != p->fine.opened.count)
        return false; /* with the cause that the missing device gave */
    p->tile_rows = rows_of_a_tile(p, sharers);
    return true;
}

void picture_close(picture *p) {
    for (size_t i = 0; i < p->worker_count; i++) {
        planes_free(&p->tile_workers[i].coarse);
        planes_free(&p->tile_workers[i].fine);
        free(p->tile_workers[i].pixels);
    }
    free(p->tile_workers);
    free(p->workers);
    device_set_close(&p->coarse);
    device_set_close(&p->fine);
    *p = (picture){0};
}

size_t picture_tiles(const picture *p) {
    return divide_up(p->settings.window.height, p->tile_rows);
}

rectangle picture_tile(const picture *p, size_t index) {
    assert(index < picture_tiles(p));
    const rectangle window = p->settings.window;
    const uint32_t above = (uint32_t)index * p->tile_rows;
    return (rectangle){window.left, window.top + above, window.width,
                       MIN(p->tile_rows, window.height - above)};
}

bool picture_probe(const picture *p, normalisation *out, failure *why) {
    pixel_coord lattice[MAX_LATTICE];
    const region points = {
        .pixels = probe_lattice(p->request->grid.width, p->request->grid.height, lattice),
        .list = lattice};
    planes probed;
    bool ok = false;
    if (planes_allocate(&probed, points.pixels, p->request->channels, why))
        for (size_t i = 0;
             !ok && i < p->coarse.opened.count && (!i || why->status == ESC_ERROR_DEVICE); i++)
            ok = render_region(p->coarse.renderers[i], &points, probed, 0, why);
    if (ok)
        measure_normalisation(&probed, points.pixels, out);
    planes_free(&probed);
    return ok;
}

bool picture_normalise(picture *p, bool is_shared, failure *why) {
    const grid *g = &p->request->grid;
    if (!p->settings.look || !look_needs_normalisation(p->settings.look))
        return true;
    p->normalises_itself = !is_shared && p->settings.aa == 1 &&
                           region_of(picture_tile(p, 0)).pixels == (size_t)g->width * g->height;
    if (p->normalises_itself)
        return true;
    normalisation measured;
    TRY(picture_probe(p, &measured, why));
    look_normalise(p->settings.look, &measured);
    return true;
}

/* Pixels beyond a tile's own that its colours depend on. */
static uint32_t margin_of(const picture *p) {
    return p->settings.look && (p->settings.look->relief > 0 || p->settings.is_adaptive);
}

static bool start_worker(const picture *p, tile_worker *w, failure *why) {
    const uint32_t width = p->settings.window.width, margin = margin_of(p);
    const size_t pixels = (size_t)(width + 2 * margin) * (p->tile_rows + 2 * margin);
    TRY(planes_allocate(&w->coarse, pixels, p->request->channels, why));
    if (p->settings.aa > 1)
        TRY(planes_allocate(&w->fine, BLOCK_SAMPLES, p->request->channels, why));
    /* Otherwise each row is painted just where it is wanted. */
    if (p->settings.aa > 1 || (margin && width < p->request->grid.width))
        TRY(w->pixels = allocate(pixels, sizeof *w->pixels, why));
    return true;
}

bool picture_start_workers(picture *p, tile_producer *produce, size_t threads_a_device,
                           failure *why) {
    const size_t devices = p->coarse.opened.count,
                 count = devices * MIN(threads_a_device, picture_tiles(p));
    TRY(p->workers = allocate(count, sizeof *p->workers, why));
    TRY(p->tile_workers = allocate(count, sizeof *p->tile_workers, why));
    p->worker_count = count;
    for (size_t i = 0; i < count; i++) {
        tile_worker *w = &p->tile_workers[i];
        *w = (tile_worker){.picture = p, .device = i % devices};
        p->workers[i] =
            (worker){produce, w, renderer_describe(p->coarse.renderers[w->device]).device_name};
        TRY(start_worker(p, w, why));
    }
    return true;
}

tile_job picture_job(const picture *p, tile_consumer *consume, void *user) {
    return (tile_job){.tiles = picture_tiles(p),
                      .tile_weight = (double)p->settings.window.width * p->tile_rows,
                      .workers = p->workers,
                      .worker_count = p->worker_count,
                      .consume = consume,
                      .user = user};
}

static plane_rows rows_of(const tile *t) {
    return (plane_rows){t->planes, t->held.width, t->held.height, t->picture->request->grid.height,
                        1};
}

bool render_tile(const tile_worker *w, size_t index, tile *out, tally *notes, failure *why) {
    const picture *p = w->picture;
    const picture_settings *settings = &p->settings;
    const uint32_t width = p->request->grid.width, height = p->request->grid.height;
    const rectangle own = picture_tile(p, index),
                    held = rectangle_grown(own, margin_of(p), width, height);
    *out = (tile){p, own, held, w->coarse, w->pixels};

    const bool is_all_fine = settings->aa > 1 && !settings->is_adaptive;
    const tallied_renderer coarse = {p->coarse.renderers[w->device], notes, settings->verifies};
    const region area = region_of(held);
    if (!is_all_fine || settings->wants_planes)
        TRY(render_tallied(&coarse, &area, w->coarse, !is_all_fine, region_of(own).pixels, why));
    if (p->normalises_itself) {
        normalisation measured;
        measure_image(&w->coarse, width, height, &measured);
        look_normalise(settings->look, &measured);
    }

    const sampler s = {{p->fine.renderers[w->device], notes, settings->verifies},
                       settings->look,
                       settings->aa,
                       width,
                       height,
                       w->fine};
    if (is_all_fine)
        return supersample_all(&s, own, held, w->pixels, why);
    const plane_rows rows = rows_of(out);
    if (w->pixels)
        paint_rows(settings->look, &rows, w->pixels);
    return !settings->is_adaptive || supersample_edges(&s, own, held, w->pixels, why);
}

static size_t row_start(const tile *t, uint32_t row) {
    return (size_t)(t->own.top - t->held.top + row) * t->held.width + t->own.left - t->held.left;
}

void paint_tile_row(const void *rendered, uint32_t row, rgb8 *out) {
    const tile *t = rendered;
    const plane_rows rows = rows_of(t);
    if (t->pixels)
        memcpy(out, t->pixels + row_start(t, row), t->own.width * sizeof *out);
    else
        paint_row(t->picture->settings.look, &rows, t->own.top - t->held.top + row, out);
}

planes tile_row_planes(const tile *t, uint32_t row) {
    return planes_from(t->planes, row_start(t, row));
}
