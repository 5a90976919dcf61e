#include "commands/commands.h"
#include "commands/output.h"
#include "image/field_reader.h"
#include "image/png_file.h"

#include <stdatomic.h>
#include <stdlib.h>

typedef struct {
    stored_field stored;
    const look *look;
    channel_set channels;
    atomic_bool *lacked_memory, *has_escape;
} recoloring;

static void paint_stored_row(const void *user, uint32_t row, rgb8 *out) {
    const recoloring *r = user;
    const uint32_t width = r->stored.width, margin = r->look->relief > 0;
    const uint32_t above = MIN(margin, row),
                   rows = above + 1 + MIN(margin, r->stored.height - 1 - row);
    const region area = region_of_rows(width, row - above, rows);
    sample *memory = malloc(area.pixels * (sizeof(sample) + CHANNEL_COUNT * sizeof(float)));
    if (!memory) {
        *r->lacked_memory = true;
        return;
    }
    planes f = {.samples = memory};
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        if (has_channel(r->channels, c))
            f.channels[c] = (float *)(memory + area.pixels) + c * area.pixels;
    read_field_region(&r->stored, &area, f);
    for (size_t i = 0; i < area.pixels && !*r->has_escape; i++)
        if (f.samples[i].count)
            *r->has_escape = true;
    paint_row(r->look, &(plane_rows){f, width, rows, r->stored.height, 1}, above, out);
    free(memory);
}

static bool read_stored(const char *path, const look *colors, mapped_file *file,
                        stored_field *stored, failure *why) {
    bool ok = map_file(path, file, why);
    ok = ok && parse_field(file->bytes, file->size, stored, why);
    ok = ok && (colors->coloring != COLORING_DISTANCE || stored->channels[CHANNEL_distance].kind ||
                REFUSE(why, "it holds no distances; render it with --coloring distance"));
    if (!ok)
        prefix_failure(why, "%s", path);
    return ok;
}

static bool recolor(const stored_field *stored, look *colors, output_file *png, reporter *watcher,
                    failure *why) {
    pixel_coord lattice[MAX_LATTICE];
    sample samples[MAX_LATTICE];
    float upper_counts[MAX_LATTICE];
    const bool is_wide = has_wide_counts(stored);
    const planes probed = {
        samples, {[CHANNEL_upper_count] = is_wide ? upper_counts : NULL}, .notes = NULL};
    normalisation measured;
    const region area = {.pixels = probe_lattice(stored->width, stored->height, lattice),
                         .list = lattice};
    read_field_region(stored, &area, probed);
    measure_normalisation(&probed, area.pixels, &measured);
    look_normalise(colors, &measured);

    atomic_bool lacked_memory = false, has_escape = false;
    const recoloring r = {
        *stored, colors,
        channels_for_limit(coloring_channels(colors->coloring), is_wide ? MAX_LIMIT : 0),
        &lacked_memory, &has_escape};
    report_stage(watcher, "colouring", stored->height);
    TRY(write_png(png, stored->width, stored->height, paint_stored_row, &r, NULL, watcher, why));
    if (lacked_memory)
        return OUT_OF_MEMORY(why);
    if (!has_escape)
        report(watcher, ESC_LOG_WARNING,
               "nothing escaped in this field, so the picture is all one colour; render it again "
               "with a larger --max-iter or another view");
    return output_commit(png, why);
}

bool run_color(esc_context *context, const esc_options *options, const char *path, failure *why) {
    esc_options resolved;
    mapped_file file = {0};
    stored_field stored;
    output_file png = {0};
    look *colors = options_copy(&resolved, options, why)
                       ? open_look(&resolved, &context->reporter, why)
                       : NULL;
    bool ok = colors && read_stored(path, colors, &file, &stored, why);
    ok = ok && open_png_output(&png, options, "mandelbrot.png", &context->reporter, why);
    ok = ok && recolor(&stored, colors, &png, &context->reporter, why);
    if (ok)
        report(&context->reporter, ESC_LOG_NOTE, "wrote %s", png.path);
    output_close(&png);
    unmap_file(&file);
    look_destroy(colors);
    options_free(&resolved);
    return ok;
}
