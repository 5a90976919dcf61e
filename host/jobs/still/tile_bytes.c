#include "jobs/still/tile_bytes.h"

#include "codecs/field_file.h"

#include <string.h>

static bool append_records(const tile *t, buffer *out, failure *why) {
    const picture_settings *settings = &t->picture->settings;
    for (uint32_t row = 0; settings->wants_field && row < t->own.height; row++) {
        planes own = tile_row_planes(t, row);
        for (channel_id c = 0; c < NAMED_CHANNELS; c++)
            own.channels[c] = has_channel(settings->field_channels, c) ? own.channels[c] : NULL;
        append_field_records(out, own, t->own.width);
    }
    return buffer_is_whole(out, why);
}

static void read_tile_row(const void *rendered, uint32_t row, planes out) {
    const tile *t = rendered;
    planes_copy(out, tile_row_planes(t, row), t->own.width);
}

static row_source rows_of(const tile *t) {
    return (row_source){t->own.width,
                        0,
                        t->own.height,
                        paint_tile_row,
                        read_tile_row,
                        t,
                        trace_of(t->picture->watcher)};
}

bool produce_packed_tile(void *user, size_t index, buffer *out, tally *notes, failure *why) {
    assert(!out->size);
    tile t;
    packed_rows summary = {0};
    buffer_append(out, &summary, sizeof summary);
    TRY(buffer_is_whole(out, why));
    TRY(render_tile(user, index, &t, notes, why));
    const row_source source = rows_of(&t);
    if (t.picture->settings.look)
        TRY(pack_rows(&t.picture->settings.packing, &source, out, &summary, why));
    memcpy(out->data, &summary, sizeof summary);
    return append_records(&t, out, why);
}

bool produce_plain_tile(void *user, size_t index, buffer *out, tally *notes, failure *why) {
    tile t;
    TRY(render_tile(user, index, &t, notes, why));
    if (t.picture->settings.look) {
        const row_source source = rows_of(&t);
        char *pixels = buffer_extend(out, region_of(t.own).pixels * sizeof(rgb8));
        TRY(buffer_is_whole(out, why));
        paint_source(&source, (rgb8 *)pixels);
    }
    return append_records(&t, out, why);
}
