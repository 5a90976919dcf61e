#include "job/canvas.h"

#include "job/supersample.h"
#include "render/precision.h"
#include "scene/navigation.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_CANVAS_PIXELS = 1 << 27 };

static size_t pixels_of(const scene *s) {
    return (size_t)s->grid.width * s->grid.height;
}

void canvas_clear(esc_canvas *c) {
    crew_dismiss(&c->crew);
    scene_destroy(c->scene);
    field_free(&c->field);
    free(c->is_known);
    buffer_free(&c->status);
    *c = (esc_canvas){0};
}

static bool is_same_but_for_centre(const scene *a, const scene *b) {
    static const option_id ids[] = {OPT_RADIUS,    OPT_SIZE,    OPT_ROTATE,    OPT_FLIP,
                                    OPT_TRANSFORM, OPT_BOUNDS,  OPT_JULIA,     OPT_FORMULA,
                                    OPT_POWER,     OPT_BAILOUT, OPT_PRECISION, OPT_FRAC_BITS};
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        const char *x = option_text(&a->options, ids[i]), *y = option_text(&b->options, ids[i]);
        if (x != y && (!x || !y || strcmp(x, y) != 0))
            return false;
    }
    return true;
}

/* Takes from the old canvas the pixels that the new one shares with it. */
static void take_over_pixels(esc_canvas *c, const esc_canvas *old) {
    const grid *g = &c->scene->grid;
    if (!old->known || !is_same_but_for_centre(old->scene, c->scene) ||
        (c->field.distances && !old->field.distances) || c->crew.arithmetic != old->crew.arithmetic)
        return;
    const grid *before = &old->scene->grid;
    point shift = pixels_from_middle(g, before->re, before->im);
    shift = (point){shift.x + g->shift.x - before->shift.x, shift.y + g->shift.y - before->shift.y};
    if (!(fabs(shift.x) < g->width && fabs(shift.y) < g->height) ||
        hypot(remainder(shift.x, 1), remainder(shift.y, 1)) > 1e-3)
        return;
    const int64_t dx = lround(shift.x), dy = lround(shift.y), width = g->width, height = g->height;
    for (int64_t row = MAX(dy, 0); row < MIN(height + dy, height); row++) {
        const size_t to = (size_t)(row * width + MAX(dx, 0)),
                     from = (size_t)((row - dy) * width + MAX(-dx, 0));
        const size_t count = (size_t)(width - llabs(dx));
        field_copy(field_from(c->field, to), field_from(old->field, from), count);
        for (size_t i = 0; i < count; i++) {
            uint32_t *count_here = &c->field.samples[to + i].count;
            /* A new limit changes only the pixels that lay beyond one of the two. */
            c->is_known[to + i] = old->is_known[from + i] &&
                                  (*count_here || c->scene->max_iter <= old->scene->max_iter);
            *count_here = *count_here <= c->scene->max_iter ? *count_here : 0;
            c->known += c->is_known[to + i];
        }
    }
}

/* While the stored orbit's point is in sight, measuring from there saves computing another. */
static void anchor(grid *g, const scene *s, const orbit_store *store) {
    if (store->bits < precise_bits(s) || !store->critical.points.size ||
        option_is_set(&s->options, OPT_PRECISION) || !needs_perturbation(s))
        return;
    const point at = pixels_from_middle(g, store->re, store->im);
    if (!(fabs(at.x) < g->width && fabs(at.y) < g->height))
        return;
    g->shift = at;
    mpfr_set(g->re, store->re, MPFR_RNDN);
    mpfr_set(g->im, store->im, MPFR_RNDN);
}

bool canvas_aim(esc_canvas *c, esc_context *context, const esc_options *options, failure *why) {
    crew_dismiss(&c->crew);
    esc_canvas old = *c;
    device_choice devices;
    *c = (esc_canvas){.scene = open_scene(options, why)};
    bool ok = c->scene &&
              (pixels_of(c->scene) <= MAX_CANVAS_PIXELS ||
               REFUSE(why, "--size is too large for a canvas")) &&
              choose_devices(context, options, &devices, why);
    if (ok)
        anchor(&c->scene->grid, c->scene, &context->orbits);
    ok = ok && settle_max_iter(c->scene, &context->orbits, &context->reporter, why) &&
         crew_assemble(&c->crew, &devices, c->scene, &context->orbits, &context->reporter, why) &&
         field_allocate(&c->field, pixels_of(c->scene), c->crew.problem.has_distance, why) &&
         (c->is_known = allocate(pixels_of(c->scene), 1, why));
    if (ok) {
        const engine *e = source_engine(c->crew.sources[0]);
        buffer_printf(&c->status, "%s, %s, on %s", c->crew.arithmetic->name,
                      plan_strategy_name(engine_plan(e)), engine_device_name(e));
        /* Until they are computed, pixels are painted as inside. */
        memset(c->field.samples, 0, pixels_of(c->scene) * sizeof *c->field.samples);
        if (c->field.distances)
            memset(c->field.distances, 0, pixels_of(c->scene) * sizeof *c->field.distances);
        take_over_pixels(c, &old);
    } else {
        canvas_clear(c);
    }
    canvas_clear(&old);
    return ok;
}

static void copy_pixel(field to, size_t at, field from, size_t index) {
    to.samples[at] = from.samples[index];
    if (to.distances)
        to.distances[at] = from.distances[index];
}

static bool compute_missing(esc_canvas *c, reporter *watcher, uint32_t stride, failure *why) {
    const uint32_t width = c->scene->grid.width, height = c->scene->grid.height;
    place *places =
        allocate(divide_up(width, stride) * divide_up(height, stride), sizeof *places, why);
    field found = {0};
    size_t count = 0;
    for (uint32_t row = 0; places && row < height; row += stride)
        for (uint32_t col = 0; col < width; col += stride)
            if (!c->is_known[(size_t)row * width + col])
                places[count++] = (place){col, row};
    report_stage(watcher, "rendering", (double)count);
    const bool ok =
        places && field_allocate(&found, count, c->field.distances, why) &&
        source_compute(c->crew.sources[0], &(band){.pixels = count, .list = places}, found, 1, why);
    for (size_t i = 0; ok && i < count; i++) {
        const size_t at = (size_t)places[i].row * width + places[i].col;
        copy_pixel(c->field, at, found, i);
        c->is_known[at] = true;
        c->known++;
    }
    field_free(&found);
    free(places);
    return ok;
}

bool canvas_compute(esc_canvas *c, reporter *watcher, uint32_t stride, failure *why) {
    if (!c->scene || !stride)
        return REFUSE(why, "aim the canvas first, and give a stride of 1 or more");
    const uint32_t width = c->scene->grid.width, height = c->scene->grid.height;
    const band whole = band_of_rows(width, 0, height);
    if (c->known == whole.pixels)
        return true;
    if (stride == 1 && !c->known) {
        report_stage(watcher, "rendering", (double)whole.pixels);
        if (!source_compute(c->crew.sources[0], &whole, c->field, 1, why))
            return false;
        memset(c->is_known, true, c->known = whole.pixels);
        return true;
    }
    if (!compute_missing(c, watcher, stride, why))
        return false;
    for (size_t row = 0; stride > 1 && row < height; row++)
        for (size_t col = 0; col < width; col++)
            if (!c->is_known[row * width + col])
                copy_pixel(c->field, row * width + col, c->field,
                           (row - row % stride) * width + col - col % stride);
    return true;
}

static bool smooth_edges(const esc_canvas *c, esc_context *context, const look *colors, uint32_t n,
                         rgb8 *pixels, failure *why) {
    const scene fine = scene_refined(c->scene, n);
    crew finer;
    count_tally unused = {0};
    sampler s = {.look = colors,
                 .n = n,
                 .width = c->scene->grid.width,
                 .height = c->scene->grid.height,
                 .tally = &unused};
    bool ok =
        crew_assemble(&finer, &c->crew.hired, &fine, &context->orbits, &context->reporter, why) &&
        field_allocate(&s.scratch, TILE_SAMPLES, c->field.distances, why);
    s.source = finer.sources[0];
    report_stage(&context->reporter, "anti-aliasing", 0);
    ok = ok && (colors->relief > 0 ? supersample_rows(&s, 0, s.height, pixels, why)
                                   : supersample_edges(&s, 0, s.height, 0, 0, pixels, why));
    field_free(&s.scratch);
    crew_dismiss(&finer);
    return ok;
}

bool canvas_paint(const esc_canvas *c, esc_context *context, const esc_options *options,
                  rgb8 *pixels, failure *why) {
    if (!c->known)
        return REFUSE(why, "compute the canvas first");
    const uint32_t width = c->scene->grid.width, height = c->scene->grid.height,
                   n = option_integer(options, OPT_AA);
    esc_options resolved;
    look *colors = options_copy(&resolved, options, why)
                       ? open_look(&resolved, &context->reporter, why)
                       : NULL;
    bool ok = colors && (colors->coloring != COLORING_DISTANCE || c->field.distances ||
                         REFUSE(why, "--coloring distance needs a canvas that was aimed with it"));
    if (ok) {
        normalisation t;
        measure_image(c->field.samples, width, height, &t);
        look_normalise(colors, &t);
        paint_rows(colors, &(field_rows){c->field, width, height, height, 1}, pixels);
        ok = n == 1 || smooth_edges(c, context, colors, n, pixels, why);
    }
    look_destroy(colors);
    options_free(&resolved);
    return ok;
}
