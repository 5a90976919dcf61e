#include "base/embedded.h"
#include "base/font.h"
#include "codecs/picture_file.h"
#include "commands/commands.h"
#include "commands/output.h"

enum { SHEET_WIDTH = 720, LABEL_WIDTH = 160, MARGIN = 12, SWATCH_HEIGHT = 40, MAX_SWATCHES = 64 };

typedef struct {
    const char *names[MAX_SWATCHES];
    palette palettes[MAX_SWATCHES];
    size_t count;
} sheet;

static void paint_sheet_row(const void *user, uint32_t row, void *pixels) {
    rgb8 *out = pixels;
    const sheet *s = user;
    const size_t index = row / (SWATCH_HEIGHT + MARGIN);
    const uint32_t y = row % (SWATCH_HEIGHT + MARGIN),
                   text_top = MARGIN + SWATCH_HEIGHT / 2 - GLYPH_HEIGHT;
    for (uint32_t x = 0; x < SHEET_WIDTH; x++) {
        out[x] = (rgb8){250, 250, 250};
        if (index >= s->count || y < MARGIN || x < MARGIN || x >= SHEET_WIDTH - MARGIN)
            continue;
        if (x >= LABEL_WIDTH)
            out[x] = to_rgb8(
                palette_color(&s->palettes[index],
                              (x - LABEL_WIDTH) / (SHEET_WIDTH - MARGIN - LABEL_WIDTH - 1.0)));
        else if (y >= text_top &&
                 text_has_ink(s->names[index], (x - MARGIN) / 2, (y - text_top) / 2))
            out[x] = (rgb8){30, 30, 30};
    }
}

bool run_palettes(esc_context *context, const esc_options *options, failure *why) {
    sheet s = {0};
    output_file png = {0};
    bool ok = open_png_output(&png, options, NULL, &context->reporter, why);
    for (const embedded_file *file = embedded_palettes; ok && file->name && s.count < MAX_SWATCHES;
         file++) {
        const char *name = s.names[s.count] = file->stem;
        const char *description = file->text + strspn(file->text, "; "); /* its first line */

        report(&context->reporter, ESC_LOG_RESULT, "%-12s %.*s", name,
               (int)strcspn(description, "\n"), description);
        ok = parse_color_list(file->text, &s.palettes[s.count++], why);
    }
    const uint32_t height = (uint32_t)s.count * (SWATCH_HEIGHT + MARGIN) + MARGIN;
    if (ok && png.stream)
        ok = write_png(&png, SHEET_WIDTH, height, paint_sheet_row, &s, NULL, &context->reporter,
                       why) &&
             output_commit(&png, why);
    output_close(&png);
    for (size_t i = 0; i < s.count; i++)
        palette_free(&s.palettes[i]);
    return ok;
}
