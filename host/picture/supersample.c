#include "picture/supersample.h"

#include "base/system.h"

#include <stdlib.h>

/* A row of a block has at most this many samples, margins included. */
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

static plane_rows rows_of(const sampler *s, planes f, uint32_t width, uint32_t rows) {
    return (plane_rows){f, width, rows, s->height * s->n, s->n};
}

typedef struct {
    const sampler *sampler;
    plane_rows samples;
    uint32_t left_margin, top_margin; /* in samples */
    uint32_t columns, stride;         /* of `pixels` */
    rgb8 *pixels;
} block;

static void average_block_row(void *user, size_t row) {
    const block *b = user;
    const sampler *s = b->sampler;
    rgb8 colors[ROW_SAMPLES];
    light sums[ROW_SAMPLES / 2] = {0};
    for (uint32_t within = 0; within < s->n; within++) {
        paint_row(s->look, &b->samples, b->top_margin + (uint32_t)row * s->n + within, colors);
        for (size_t col = 0; col < b->columns; col++)
            add_light(&s->look->gamma, colors + b->left_margin + col * s->n, s->n, &sums[col]);
    }
    for (size_t col = 0; col < b->columns; col++)
        b->pixels[row * b->stride + col] = mean_color(s, sums[col]);
}

static size_t index_in(rectangle held, uint32_t col, uint32_t row) {
    return (size_t)(row - held.top) * held.width + col - held.left;
}

bool supersample_all(const sampler *s, rectangle own, rectangle held, rgb8 *pixels, failure *why) {
    assert(s->n > 1);
    const uint32_t n = s->n, right = own.left + own.width, bottom = own.top + own.height;
    const uint32_t most_columns = MIN((ROW_SAMPLES - 2) / n, own.width),
                   most_rows = (BLOCK_SAMPLES / (most_columns * n + 2) - 2) / n;
    for (uint32_t y = own.top; y < bottom; y += most_rows) {
        for (uint32_t x = own.left; x < right; x += most_columns) {
            const uint32_t columns = MIN(most_columns, right - x),
                           rows = MIN(most_rows, bottom - y);
            const rectangle drawn = {x * n, y * n, columns * n, rows * n};
            const rectangle lit =
                rectangle_grown(drawn, s->look->relief > 0, s->width * n, s->height * n);
            const region area = region_of(lit);
            TRY(render_tallied(&s->fine, &area, s->scratch, 1.0 / (n * n), region_of(drawn).pixels,
                               why));
            block b = {s,
                       rows_of(s, s->scratch, lit.width, lit.height),
                       drawn.left - lit.left,
                       drawn.top - lit.top,
                       columns,
                       held.width,
                       pixels + index_in(held, x, y)};
            parallel_for(rows, average_block_row, &b);
        }
    }
    return true;
}

static bool differ(rgb8 a, rgb8 b) {
    return abs(a.r - b.r) > VISIBLE_DIFFERENCE || abs(a.g - b.g) > VISIBLE_DIFFERENCE ||
           abs(a.b - b.b) > VISIBLE_DIFFERENCE;
}

static bool is_at_an_edge(const rgb8 *pixels, rectangle held, uint32_t col, uint32_t row) {
    const rectangle near = rectangle_grown((rectangle){col - held.left, row - held.top, 1, 1}, 1,
                                           held.width, held.height);
    const rgb8 own = pixels[index_in(held, col, row)];
    for (size_t y = near.top; y < near.top + near.height; y++)
        for (size_t x = near.left; x < near.left + near.width; x++)
            if (differ(own, pixels[y * held.width + x]))
                return true;
    return false;
}

static bool refine(const sampler *s, const pixel_coord *edges, size_t count, pixel_coord *places,
                   rectangle held, rgb8 *pixels, failure *why) {
    const uint32_t n = s->n, each = n * n;
    for (size_t i = 0; i < count; i++)
        for (uint32_t k = 0; k < each; k++)
            places[i * each + k] =
                (pixel_coord){edges[i].col * n + k % n, edges[i].row * n + k / n};
    const region area = {.pixels = count * each, .list = places};
    TRY(render_tallied(&s->fine, &area, s->scratch, 0, area.pixels, why));
    const plane_rows samples = rows_of(s, s->scratch, each, (uint32_t)count);
    for (uint32_t i = 0; i < count; i++) {
        rgb8 colors[MAX_AA * MAX_AA];
        light sum = {0};
        paint_row(s->look, &samples, i, colors);
        add_light(&s->look->gamma, colors, each, &sum);
        pixels[index_in(held, edges[i].col, edges[i].row)] = mean_color(s, sum);
    }
    return true;
}

bool supersample_edges(const sampler *s, rectangle own, rectangle held, rgb8 *pixels,
                       failure *why) {
    assert(s->look->relief == 0); /* Relief needs every sample's neighbours. */
    pixel_coord *edges = allocate(region_of(own).pixels, sizeof *edges, why);
    pixel_coord *places = allocate(BLOCK_SAMPLES, sizeof *places, why);
    const size_t at_once = BLOCK_SAMPLES / (s->n * s->n);
    size_t count = 0;
    bool ok = edges && places;
    for (uint32_t row = own.top; ok && row < own.top + own.height; row++)
        for (uint32_t col = own.left; col < own.left + own.width; col++)
            if (is_at_an_edge(pixels, held, col, row))
                edges[count++] = (pixel_coord){col, row};
    for (size_t first = 0; ok && first < count; first += at_once)
        ok = refine(s, edges + first, MIN(at_once, count - first), places, held, pixels, why);
    free(edges);
    free(places);
    return ok;
}
