/* libFuzzer targets, for scripts/fuzz. FUZZ_READER chooses one by its extension, such as .kfr. */
#include "base/text.h"
#include "codecs/exr_header.h"
#include "codecs/field_reader.h"
#include "codecs/png_text.h"
#include "engine/launch/formula_text.h"
#include "fractal/compile.h"
#include "interchange/decode.h"
#include "interchange/locations/file_formats.h"
#include "interchange/locations/location.h"
#include "interchange/locations/opcodes.h"
#include "interchange/locations/unknown_keys.h"
#include "options/scene.h"

#include <stdlib.h>

static failure why;
static reporter silent;

static void fuzz_text(const file_format *format, const uint8_t *data, size_t size) {
    buffer text = {0}, list = {0};
    esc_options user = {0}, found = {0};
    palette colors = {0}, again = {0};
    reading r = {.path = "no-such-folder/file",
                 .user = &user,
                 .found = &found,
                 .colors = &colors,
                 .log = &silent,
                 .why = &why};
    if (decode_text((const char *)data, size, &text, &r.joins, &why)) {
        r.text = buffer_text(&text);
        format->recognises(r.text);
        if (format->read(&r) && check_suspects(&r, format->name) && palette_size(&colors)) {
            write_color_list(&colors, &list);
            if (!parse_color_list(list.data, &again,
                                  &why)) /* What a reader accepts must be usable. */
                abort();
        }
    }
    /* Extreme exponents are slow but legal, and would pass for hangs. */
    if (option_number(&found, OPT_RADIUS) > 0)
        scene_destroy(scene_create(&found, &why));
    options_free(&found);
    palette_free(&colors);
    palette_free(&again);
    buffer_free(&r.ignored);
    buffer_free(&r.joins);
    buffer_free(&text);
    buffer_free(&list);
}

static void fuzz_png(const uint8_t *data, size_t size) {
    buffer text = {0};
    FILE *stream =
        is_png_signature((const char *)data, size) ? fmemopen((void *)data, size, "rb") : NULL;
    if (!stream)
        return;
    fseek(stream, PNG_SIGNATURE_SIZE, SEEK_SET);
    read_png_location(stream, &text, &why);
    fclose(stream);
    buffer_free(&text);
}

static void fuzz_exr(const uint8_t *data, size_t size) {
    buffer text = {0};
    FILE *stream = size > EXR_SIGNATURE_SIZE ? fmemopen((void *)data, size, "rb") : NULL;
    if (!stream)
        return;
    fseek(stream, EXR_SIGNATURE_SIZE, SEEK_SET);
    read_exr_location(stream, &text, &why);
    fclose(stream);
    buffer_free(&text);
}

static void fuzz_field(const uint8_t *data, size_t size) {
    stored_field stored;
    sample last;
    float distance = 0;
    if (parse_field(data, size, &stored, &why))
        read_field_region(&stored, &(region){stored.width - 1, stored.height - 1, 1, 1, NULL},
                          (planes){&last, {&distance}});
}

/* Either notation. What follows a NUL is taken as the parameters, the start and Fractint's
 * settings. */
static void fuzz_formula(const uint8_t *data, size_t size) {
    buffer text = {0}, opcodes = {0};
    static formula f;
    static program_spec program;
    const char *parts[4] = {0};
    buffer_append(&text, data, size);
    const char *at = buffer_text(&text), *end = at + size;
    for (size_t i = 0; i < COUNT_OF(parts) && at <= end; at += strlen(at) + 1)
        parts[i++] = at;
    const formula_source source = {parts[0], 2, parts[2], parts[1], parts[3], .bailout = 256};
    const bool ok = check_formula_text(source.text, &why) && compile_formula(&source, &f, &why);
    if (ok && f.general) {
        general_formula_release(f.general);
    } else if (ok) {
        write_formula_text(&f, find_arithmetic("f48"), &program);
        write_opcodes(&f, 0, &opcodes);
        step_near(&f, f.step_count - 1, FLOATEXP_ONE, &(fold_inputs){0});
    }
    buffer_free(&text);
    buffer_free(&opcodes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *wanted = getenv("FUZZ_READER");
    const file_format *const tables[] = {location_formats, palette_formats};
    if (!wanted)
        abort();
    if (same_word(wanted, ".png"))
        fuzz_png(data, size);
    if (same_word(wanted, ".exr"))
        fuzz_exr(data, size);
    if (same_word(wanted, ".formula"))
        fuzz_formula(data, size);
    if (same_word(wanted, ".npy"))
        fuzz_field(data, size);
    for (size_t t = 0; t < COUNT_OF(tables); t++)
        for (const file_format *format = tables[t]; format->extension; format++)
            if (ends_with(format->extension, wanted))
                fuzz_text(format, data, size);
    return 0;
}
