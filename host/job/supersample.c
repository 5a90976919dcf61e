#include "job/supersample.h"

#include "base/system.h"

#include <stdlib.h>

/* A row of a tile has at most this many samples, margins included. */
enum { ROW_SAMPLES = 2048, VISIBLE_DIFFERENCE = 8 };

typedef struct {
    uint32_t r, g, b;
} light;

static void add_light(const gamma_tables *gamma, const rgb8 *colors, size_t count, light *sum) {
    for (size_t i = 0; i < count; i++)
        *sum = (light){sum->r + gamma->linear[colors[i].r], sum->g + gamma->linear[colors[i].g],
                       sum->b + gamma->linear[colors[i].b]};
}

static rgb8 mean_color(const sampler *s, light sum) {
    const gamma_tables *gamma = &s->look->gamma;
    const uint32_t count = MAX(s->n * s->n, 1);
    return (rgb8){encode_light(gamma, sum.r / count), encode_light(gamma, sum.g / count),
                  encode_light(gamma, sum.b / count)};
}

static field_rows rows_of(const sampler *s, field f, uint32_t width, uint32_t rows) {
    return (field_rows){f, width, rows, s->height * s->n, s->n};
}

typedef struct {
    const sampler *sampler;
    field_rows samples;
    uint32_t left_margin, top_margin; /* in samples */
    uint32_t columns;
    rgb8 *pixels;
} tile;

static void average_tile_row(void *user, size_t row) {
    const tile *t = user;
    const sampler *s = t->sampler;
    rgb8 colors[ROW_SAMPLES];
    light sums[ROW_SAMPLES / 2] = {0};
    for (uint32_t within = 0; within < s->n; within++) {
        paint_row(s->look, &t->samples, t->top_margin + (uint32_t)row * s->n + within, colors);
        for (size_t col = 0; col < t->columns; col++)
            add_light(&s->look->gamma, colors + t->left_margin + col * s->n, s->n, &sums[col]);
    }
    for (size_t col = 0; col < t->columns; col++)
        t->pixels[row * s->width + col] = mean_color(s, sums[col]);
}

bool supersample_rows(const sampler *s, uint32_t top, uint32_t rows, rgb8 *pixels, failure *why) {
    const uint32_t n = s->n, margin = s->look->relief > 0;
    const uint32_t most_columns = MIN((ROW_SAMPLES - 2) / n, s->width),
                   most_rows = (TILE_SAMPLES / (most_columns * n + 2) - 2) / n;
    for (uint32_t y = top; y < top + rows; y += most_rows) {
        for (uint32_t x = 0; x < s->width; x += most_columns) {
            const uint32_t columns = MIN(most_columns, s->width - x),
                           tile_rows = MIN(most_rows, top + rows - y);
            const uint32_t left = MIN(margin, x), above = MIN(margin, y);
            const uint32_t width = left + columns * n + MIN(margin, s->width - x - columns);
            const uint32_t height = above + tile_rows * n + MIN(margin, s->height - y - tile_rows);
            const band b = {x * n - left, y * n - above, width, (size_t)width * height, NULL};
            const size_t drawn = (size_t)columns * tile_rows * n * n;
            if (!source_compute(s->source, &b, s->scratch, 1.0 / (n * n), why) ||
                !tally_band(s->tally, s->verifies, s->source, &b, s->scratch, drawn, why))
                return false;
            tile t = {s,       rows_of(s, s->scratch, width, height),    left, above,
                      columns, pixels + (size_t)(y - top) * s->width + x};
            parallel_for(tile_rows, average_tile_row, &t);
        }
    }
    return true;
}

static bool differ(rgb8 a, rgb8 b) {
    return abs(a.r - b.r) > VISIBLE_DIFFERENCE || abs(a.g - b.g) > VISIBLE_DIFFERENCE ||
           abs(a.b - b.b) > VISIBLE_DIFFERENCE;
}

static bool is_at_an_edge(const rgb8 *pixel, uint32_t col, uint32_t width, bool has_above,
                          bool has_below) {
    for (ptrdiff_t y = has_above ? -1 : 0; y <= has_below; y++)
        for (ptrdiff_t x = col ? -1 : 0; x <= (col + 1 < width); x++)
            if (differ(*pixel, pixel[y * (ptrdiff_t)width + x]))
                return true;
    return false;
}

/* `edges` are indices into `pixels`, whose first row is `top`. */
static bool refine(const sampler *s, const uint32_t *edges, size_t count, uint32_t top,
                   place *places, rgb8 *pixels, failure *why) {
    const uint32_t n = s->n, each = n * n;
    for (size_t i = 0; i < count; i++)
        for (uint32_t k = 0; k < each; k++)
            places[i * each + k] =
                (place){edges[i] % s->width * n + k % n, (top + edges[i] / s->width) * n + k / n};
    const band b = {.pixels = count * each, .list = places};
    if (!source_compute(s->source, &b, s->scratch, 0, why) ||
        !tally_band(s->tally, s->verifies, s->source, &b, s->scratch, b.pixels, why))
        return false;
    const field_rows samples = rows_of(s, s->scratch, each, (uint32_t)count);
    for (uint32_t i = 0; i < count; i++) {
        rgb8 colors[MAX_AA * MAX_AA];
        light sum = {0};
        paint_row(s->look, &samples, i, colors);
        add_light(&s->look->gamma, colors, each, &sum);
        pixels[edges[i]] = mean_color(s, sum);
    }
    return true;
}

bool supersample_edges(const sampler *s, uint32_t top, uint32_t rows, uint32_t above,
                       uint32_t below, rgb8 *pixels, failure *why) {
    uint32_t *edges = allocate((size_t)s->width * rows, sizeof *edges, why);
    place *places = allocate(TILE_SAMPLES, sizeof *places, why);
    const size_t at_once = TILE_SAMPLES / (s->n * s->n);
    size_t count = 0;
    bool ok = edges && places;
    for (uint32_t row = 0, index = 0; ok && row < rows; row++)
        for (uint32_t col = 0; col < s->width; col++, index++)
            if (is_at_an_edge(pixels + index, col, s->width, row + above > 0,
                              row + 1 < rows + below))
                edges[count++] = index;
    for (size_t first = 0; ok && first < count; first += at_once)
        ok = refine(s, edges + first, MIN(at_once, count - first), top, places, pixels, why);
    free(edges);
    free(places);
    return ok;
}
