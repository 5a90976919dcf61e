#include "picture/tile_bytes.h"

#include "base/system.h"
#include "image/field_file.h"
#include "image/png_rows.h"

#include <string.h>

static bool append_records(const tile *t, buffer *out, failure *why) {
    for (uint32_t row = 0; t->picture->settings.wants_planes && row < t->own.height; row++)
        append_field_records(out, tile_row_planes(t, row), t->own.width);
    return buffer_is_whole(out, why);
}

bool produce_deflated_tile(void *user, size_t index, buffer *out, tally *notes, failure *why) {
    assert(!out->size);
    tile t;
    deflated_rows summary = {0};
    buffer_append(out, &summary, sizeof summary);
    TRY(buffer_is_whole(out, why));
    TRY(render_tile(user, index, &t, notes, why));
    if (t.picture->settings.look)
        TRY(deflate_rows(t.own.width, t.own.height, paint_tile_row, &t, out, &summary, why));
    memcpy(out->data, &summary, sizeof summary);
    return append_records(&t, out, why);
}

typedef struct {
    tile tile;
    rgb8 *pixels;
} plain_tile;

static void paint_plain_row(void *user, size_t row) {
    const plain_tile *plain = user;
    paint_tile_row(&plain->tile, (uint32_t)row, plain->pixels + row * plain->tile.own.width);
}

bool produce_plain_tile(void *user, size_t index, buffer *out, tally *notes, failure *why) {
    plain_tile plain = {0};
    TRY(render_tile(user, index, &plain.tile, notes, why));
    if (plain.tile.picture->settings.look)
        plain.pixels = (rgb8 *)buffer_extend(out, region_of(plain.tile.own).pixels * sizeof(rgb8));
    if (plain.pixels)
        parallel_for(plain.tile.own.height, paint_plain_row, &plain);
    return append_records(&plain.tile, out, why);
}
