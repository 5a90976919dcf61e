#include "jobs/still/picture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct tile_worker {
    const picture *picture;
    size_t device;
    painter coarse, fine;
    uint8_t *pixels;
};

static bool is_all_fine(const picture *p) {
    return p->settings.aa > 1 && !p->settings.is_adaptive;
}

static bool mirrors_samples(const picture *p) {
    const picture_settings *s = &p->settings;
    const grid *g = &p->request->grid;
    return is_all_fine(p) && p->fine.params.has_shortcuts && p->fine.params.allows_mirror &&
           !s->verifies && !s->is_in_parts && s->window.width == g->width &&
           s->window.height == g->height && (size_t)g->width * g->height / 2 <= MAX_MIRRORED_PIXELS;
}

/* Large tiles keep a device full. Small tiles share out better and lose less to an interruption, so
 * a tile is at most about a second's work. */
static uint32_t rows_of_a_tile(const picture *p, size_t sharers) {
    const rectangle window = p->settings.window;
    const size_t all = p->coarse.opened.count + sharers;
    const bool is_gpu = p->coarse.opened.devices[0] && p->coarse.opened.devices[0]->is_gpu;
    const double least = is_gpu ? 1 << 19 : 1 << 16,
                 a_second = (is_gpu ? 4e11 : 2e10) / (double)p->request->max_iter;
    double pixels = fmin(fmax(a_second, least) / (p->settings.aa * p->settings.aa), 1 << 20);
    if (all > 1)
        pixels = fmin(pixels, (double)window.width * window.height / (8.0 * (double)all));
    /* The two tiles at the middle are made at the same time, so neither can copy the other's rows.
     * Small tiles keep that loss small. */
    if (mirrors_samples(p) && !is_gpu)
        pixels = fmin(pixels, fmax((double)window.width * window.height / 24, 1 << 14));
    const uint32_t most_rows = (uint32_t)fmax(pixels / window.width, 1);
    return (uint32_t)divide_up(window.height, divide_up(window.height, most_rows));
}

static sampling sampling_of(const picture *p, uint32_t n) {
    const picture_settings *s = &p->settings;
    return (sampling){p->request->grid.width,
                      p->request->grid.height,
                      n,
                      s->jitters && n > 1,
                      s->slope_height,
                      s->is_radial,
                      s->is_adaptive || s->is_averaged};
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
    const sampling samples = sampling_of(p, own->aa);
    own->is_adaptive = own->is_adaptive && can_adapt(own->look, &samples);
    if (own->aa > 1) {
        /* The finer grid goes first, so that its more precise orbit serves both. */
        request fine = request_sampled(req, own->aa, own->jitters);
        impose_choice(own->fine_choice, &fine.engine);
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
        painter_close(&p->tile_workers[i].coarse);
        painter_close(&p->tile_workers[i].fine);
        free(p->tile_workers[i].pixels);
    }
    free(p->tile_workers);
    free(p->workers);
    free(p->mirror.pixels);
    free(p->mirror.has_row);
    device_set_close(&p->coarse);
    device_set_close(&p->fine);
    *p = (picture){0};
}

static size_t picture_tiles(const picture *p) {
    return divide_up(p->settings.window.height, p->tile_rows);
}

rectangle picture_tile(const picture *p, size_t index) {
    assert(index < picture_tiles(p));
    const rectangle window = p->settings.window;
    const uint32_t above = (uint32_t)index * p->tile_rows;
    return (rectangle){window.left, window.top + above, window.width,
                       MIN(p->tile_rows, window.height - above)};
}

bool picture_probe(const picture *p, const look *l, normalisation *out, failure *why) {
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
    const planes seen = look_planes(l, probed);
    if (ok)
        measure_normalisation(&seen, points.pixels, out);
    planes_free(&probed);
    return ok;
}

bool picture_normalise(picture *p, bool is_needed_early, failure *why) {
    const grid *g = &p->request->grid;
    if (!p->settings.look || !look_needs_normalisation(p->settings.look))
        return true;
    p->normalises_itself = !is_needed_early && p->settings.aa == 1 &&
                           p->tile_workers->coarse.planes.samples &&
                           region_of(picture_tile(p, 0)).pixels == (size_t)g->width * g->height;
    if (p->normalises_itself)
        return true;
    normalisation measured;
    report_stage(p->watcher, "choosing colours", 0);
    TRY(picture_probe(p, p->settings.look, &measured, why));
    look_normalise(p->settings.look, &measured);
    return true;
}

/* Pixels beyond a tile's own that its colours depend on. */
static uint32_t margin_of(const picture *p) {
    if (!p->settings.look || is_all_fine(p))
        return 0;
    return (uint32_t)look_has_slopes(p->settings.look) + p->settings.is_adaptive;
}

static bool start_worker(const picture *p, tile_worker *w, failure *why) {
    const picture_settings *s = &p->settings;
    const uint32_t margin = margin_of(p);
    const size_t pixels = (size_t)(s->window.width + 2 * margin) * (p->tile_rows + 2 * margin);
    const bool needs_host = s->look && s->look->settings.has_words;
    if (!is_all_fine(p) || wants_planes(s))
        TRY(painter_open(&w->coarse, p->coarse.renderers[w->device], pixels,
                         wants_planes(s) || needs_host, s->verifies, why));
    if (s->aa > 1)
        TRY(painter_open(&w->fine, p->fine.renderers[w->device], BLOCK_SAMPLES, needs_host,
                         s->verifies, why));
    /* Otherwise no buffer is needed, as each row is painted straight into its destination. */
    if (s->look && (s->aa > 1 || paints_on_device(&w->coarse)))
        TRY(w->pixels = allocate(pixels, look_pixel_size(s->look), why));
    return true;
}

static bool start_mirror(picture *p, failure *why) {
    const grid *g = &p->request->grid;
    const size_t pixels = (size_t)g->width * (g->height - g->height / 2);
    if (!mirrors_samples(p))
        return true;
    TRY(p->mirror.has_row = allocate(g->height, sizeof *p->mirror.has_row, why));
    p->mirror.pixels = allocate(pixels, look_pixel_size(p->settings.look), why);
    return p->mirror.pixels;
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
    return start_mirror(p, why);
}

tile_job picture_job(const picture *p, tile_consumer *consume, void *user) {
    return (tile_job){.tiles = picture_tiles(p),
                      .tile_weight = (double)p->settings.window.width * p->tile_rows,
                      .workers = p->workers,
                      .worker_count = p->worker_count,
                      .consume = consume,
                      .user = user};
}

static paint_area area_of(const tile *t) {
    const sampling samples = sampling_of(t->picture, 1);
    return paint_area_of(t->picture->settings.look, &samples, t->held, t->painted);
}

bool render_rectangle(tile_worker *w, rectangle own, tile *out, tally *notes, failure *why) {
    const picture *p = w->picture;
    const picture_settings *settings = &p->settings;
    const uint32_t width = p->request->grid.width, height = p->request->grid.height;
    const rectangle held = rectangle_grown(own, margin_of(p), width, height),
                    painted = rectangle_grown(own, settings->is_adaptive, width, height);
    *out = (tile){p, own, held, w->coarse.planes, painted, w->pixels};

    const region samples = region_of(held);
    if (w->coarse.renderer)
        TRY(painter_render(&w->coarse, &samples, !is_all_fine(p), region_of(own).pixels, notes,
                           why));
    if (p->normalises_itself) {
        normalisation measured;
        const planes seen = look_planes(settings->look, out->planes);
        measure_image(&seen, width, height, &measured);
        look_normalise(settings->look, &measured);
    }
    if (!w->pixels)
        return true;

    const sampler s = {&w->fine, settings->look, sampling_of(p, settings->aa), notes,
                       p->mirror.pixels ? &p->mirror : NULL};
    if (is_all_fine(p))
        return supersample_all(&s, own, painted, w->pixels, why);
    const paint_area area = area_of(out);
    TRY(painter_paint(&w->coarse, settings->look, &area, w->pixels, painted.width, notes, why));
    return !settings->is_adaptive || supersample_edges(&s, own, painted, w->pixels, why);
}

bool render_tile(tile_worker *w, size_t index, tile *out, tally *notes, failure *why) {
    return render_rectangle(w, picture_tile(w->picture, index), out, notes, why);
}

static size_t row_start(const tile *t, rectangle around, uint32_t row) {
    return (size_t)(t->own.top - around.top + row) * around.width + t->own.left - around.left;
}

void paint_tile_row(const void *rendered, uint32_t row, void *out) {
    const tile *t = rendered;
    if (t->pixels) {
        const size_t size = look_pixel_size(t->picture->settings.look);
        memcpy(out, t->pixels + row_start(t, t->painted, row) * size, t->own.width * size);
        return;
    }
    const paint_area area = area_of(t);
    paint_row(t->picture->settings.look, &t->planes, &area, row, out);
}

planes tile_row_planes(const tile *t, uint32_t row) {
    return planes_from(t->planes, row_start(t, t->held, row));
}
