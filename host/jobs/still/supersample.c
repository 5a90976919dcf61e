#include "jobs/still/supersample.h"

#include <stdlib.h>

/* A row of a block has at most this many samples, margins included. */
enum { ROW_SAMPLES = 2048, VISIBLE_DIFFERENCE = 8 };

/* In bytes. */
static size_t place_in(const sampler *s, rectangle held, uint32_t col, uint32_t row) {
    return ((size_t)(row - held.top) * held.width + col - held.left) * look_pixel_size(s->look);
}

static rectangle samples_of(const sampler *s, rectangle block, uint32_t margin) {
    const uint32_t n = s->sampling.n;
    const rectangle drawn = {block.left * n, block.top * n, block.width * n, block.height * n};
    return rectangle_grown(drawn, margin, s->sampling.width * n, s->sampling.height * n);
}

static bool paint_block(const sampler *s, rectangle block, uint8_t *out, size_t stride,
                        failure *why) {
    const rectangle held = samples_of(s, block, paint_margin(s->look, &s->sampling));
    const paint_area area = paint_area_of(s->look, &s->sampling, held, block);
    return painter_paint(s->fine, s->look, &area, out, stride, s->notes, why);
}

static uint8_t *mirrored_pixel(const sampler *s, uint32_t col, uint32_t row) {
    const rectangle lower_half = {.top = s->sampling.height / 2, .width = s->sampling.width};
    return s->mirror->pixels + place_in(s, lower_half, col, row);
}

static bool is_mirrored(const sampler *s, rectangle block) {
    return s->mirror && !paints_on_device(s->fine) &&
           block.top + block.height <= s->sampling.height / 2;
}

static bool sample_block(const sampler *s, rectangle block, uint8_t *out, size_t stride,
                         failure *why) {
    const uint32_t n = s->sampling.n;
    const rectangle held = samples_of(s, block, paint_margin(s->look, &s->sampling));
    const region samples = region_of(held);
    TRY(painter_render(s->fine, &samples, 1.0 / (n * n), region_of(block).pixels * n * n, s->notes,
                       why));
    TRY(paint_block(s, block, out, stride, why));
    if (!is_mirrored(s, block))
        return true;
    planes_flip(s->fine->planes, held.width, held.height);
    block.top = s->sampling.height - block.top - block.height;
    return paint_block(s, block, mirrored_pixel(s, block.left, block.top), s->sampling.width, why);
}

static bool sample_rows(const sampler *s, rectangle rows, uint32_t most_columns, rectangle held,
                        uint8_t *pixels, failure *why) {
    for (uint32_t x = rows.left; x < rows.left + rows.width; x += most_columns) {
        const rectangle block = {x, rows.top, MIN(most_columns, rows.left + rows.width - x),
                                 rows.height};
        TRY(sample_block(s, block, pixels + place_in(s, held, x, rows.top), held.width, why));
    }
    for (uint32_t i = 0; is_mirrored(s, rows) && i < rows.height; i++)
        s->mirror->has_row[s->sampling.height - 1 - rows.top - i] = true;
    return true;
}

bool supersample_all(const sampler *s, rectangle own, rectangle held, uint8_t *pixels,
                     failure *why) {
    const uint32_t n = s->sampling.n, bottom = own.top + own.height, half = s->sampling.height / 2;
    assert(n > 1 && (!s->mirror || own.width == s->sampling.width));
    const uint32_t most_columns = MIN((ROW_SAMPLES - 2) / n, own.width),
                   most_rows = (BLOCK_SAMPLES / (most_columns * n + 2) - 2) / n;
    for (uint32_t y = own.top, end = 0; y < bottom; y = end) {
        end = y + 1;
        if (s->mirror && s->mirror->has_row[y]) {
            memcpy(pixels + place_in(s, held, 0, y), mirrored_pixel(s, 0, y),
                   own.width * look_pixel_size(s->look));
            TRY(report_progress(renderer_describe(s->fine->renderer).watcher, own.width, why));
            continue;
        }
        while (end < MIN(bottom, y + most_rows) &&
               !(s->mirror && (end == half || s->mirror->has_row[end])))
            end++;
        TRY(sample_rows(s, (rectangle){own.left, y, own.width, end - y}, most_columns, held, pixels,
                        why));
    }
    return true;
}

/* Of each part, only the first byte is compared. */
static bool differ(const uint8_t *a, const uint8_t *b, size_t part_size) {
    return abs(a[0] - b[0]) > VISIBLE_DIFFERENCE ||
           abs(a[part_size] - b[part_size]) > VISIBLE_DIFFERENCE ||
           abs(a[2 * part_size] - b[2 * part_size]) > VISIBLE_DIFFERENCE;
}

static bool is_at_an_edge(const sampler *s, const uint8_t *pixels, rectangle held, uint32_t col,
                          uint32_t row) {
    const rectangle near = rectangle_grown((rectangle){col - held.left, row - held.top, 1, 1}, 1,
                                           held.width, held.height);
    const uint8_t *own = pixels + place_in(s, held, col, row);
    const size_t size = look_pixel_size(s->look);
    for (size_t y = near.top; y < near.top + near.height; y++)
        for (size_t x = near.left; x < near.left + near.width; x++)
            if (differ(own, pixels + (y * held.width + x) * size, size / 3))
                return true;
    return false;
}

/* Room for as many pixels as a block holds. */
typedef struct {
    pixel_coord places[BLOCK_SAMPLES];
    uint8_t colors[2 * sizeof(rgb8) * (BLOCK_SAMPLES / 4)];
} refinement;

/* Anti-aliases `count` scattered pixels, by laying them side by side as one row of an image. */
static bool refine(const sampler *s, const pixel_coord *edges, uint32_t count, refinement *room,
                   failure *why) {
    const uint32_t n = s->sampling.n;
    pixel_coord *place = room->places;
    for (uint32_t down = 0; down < n; down++)
        for (uint32_t i = 0; i < count; i++)
            for (uint32_t across = 0; across < n; across++)
                *place++ = (pixel_coord){edges[i].col * n + across, edges[i].row * n + down};
    const region samples = {.pixels = (size_t)count * n * n, .list = room->places};
    const paint_area area = paint_area_of(s->look, &s->sampling, (rectangle){0, 0, count * n, n},
                                          (rectangle){0, 0, count, 1});
    TRY(painter_render(s->fine, &samples, 0, samples.pixels, s->notes, why));
    return painter_paint(s->fine, s->look, &area, room->colors, count, s->notes, why);
}

bool supersample_edges(const sampler *s, rectangle own, rectangle held, uint8_t *pixels,
                       failure *why) {
    assert(can_adapt(s->look, &s->sampling));
    pixel_coord *edges = allocate(region_of(own).pixels, sizeof *edges, why);
    refinement *room = allocate(1, sizeof *room, why);
    const size_t at_once = BLOCK_SAMPLES / (s->sampling.n * s->sampling.n);
    const size_t size = look_pixel_size(s->look);
    size_t count = 0;
    bool ok = edges && room;
    for (uint32_t row = own.top; ok && row < own.top + own.height; row++)
        for (uint32_t col = own.left; col < own.left + own.width; col++)
            if (is_at_an_edge(s, pixels, held, col, row))
                edges[count++] = (pixel_coord){col, row};
    for (size_t first = 0; ok && first < count; first += at_once) {
        const uint32_t some = (uint32_t)MIN(at_once, count - first);
        ok = refine(s, edges + first, some, room, why);
        for (size_t i = 0; ok && i < some; i++)
            memcpy(pixels + place_in(s, held, edges[first + i].col, edges[first + i].row),
                   room->colors + i * size, size);
    }
    free(edges);
    free(room);
    return ok;
}
