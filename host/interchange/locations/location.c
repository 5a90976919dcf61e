#include "interchange/locations/location.h"

#include "base/os/file.h"
#include "base/text.h"
#include "codecs/exr_header.h"
#include "codecs/exr_reader.h"
#include "codecs/jpeg_file.h"
#include "codecs/png_text.h"
#include "color/random_palette.h"
#include "interchange/decode.h"
#include "interchange/locations/file_formats.h"
#include "interchange/locations/unknown_keys.h"
#include "interchange/locations/writers.h"
#include "options/location_json.h"

#include <string.h>

/* `*picture` becomes the name of its format, if it is one. Its bytes are then its location's. */
static bool read_bytes(reading *r, buffer *bytes, const char **picture) {
    failure *why = r->why;
    FILE *stream = open_input(r->path, why);
    TRY(stream);
    static_assert((int)PNG_SIGNATURE_SIZE == (int)EXR_SIGNATURE_SIZE, "one read serves both");
    char signature[PNG_SIGNATURE_SIZE];
    const size_t size = fread(signature, 1, sizeof signature, stream);
    bool ok = false;
    if (is_png_signature(signature, size)) {
        *picture = "PNG";
        ok = read_png_size(stream, &r->picture_width, &r->picture_height, why);
        ok = ok && read_png_location(stream, bytes, why);
    } else if (is_jpeg_signature(signature, size)) {
        *picture = "JPEG";
        ok = read_jpeg_location(stream, signature, size, bytes, why);
    } else if (is_exr_signature(signature, size)) {
        *picture = "EXR";
        ok = read_exr_location(stream, bytes, why);
    } else {
        buffer_append(bytes, signature, size);
        ok = read_stream(stream, MAX_TEXT_SIZE, bytes, why);
    }
    fclose(stream);
    return ok;
}

static bool refuse_unknown(const file_format *formats, const reading *r, const char *picture) {
    if (picture && formats == location_formats)
        return REFUSE(r->why, "this %s carries no parameters of a fractal", picture);
    if (r->text[strspn(r->text, " \n")] == '\0')
        return REFUSE(r->why, "it is empty");
    if (formats == palette_formats)
        return REFUSE(
            r->why, "it is not a palette: .map, .ggr, .gpl, .ugr, .kfp, .cpt or a list of colours");
    if (is_palette(r))
        return REFUSE(r->why, "it is a palette, not a location; give it with --palette");
    return REFUSE(
        r->why,
        "it is not a location: .json, .png, .jpg, .exr, .kfr, .toml, .par, .frm, .xpf, .ini, "
        ".fdn or FractalShark's locations.txt");
}

static bool read_any(const file_format *formats, reading r) {
    buffer bytes = {0}, text = {0};
    const char *picture = NULL;
    bool ok = read_bytes(&r, &bytes, &picture);
    ok = ok && decode_text(buffer_text(&bytes), bytes.size, &text, &r.joins, r.why);
    r.text = buffer_text(&text);
    const file_format *format =
        ok && r.text[strspn(r.text, " \n")] ? find_format(formats, &r) : NULL;
    ok = ok && (format ? format->read(&r) && check_suspects(&r, format->name)
                       : refuse_unknown(formats, &r, picture));
    if (ok && r.colors && !palette_size(r.colors))
        ok = REFUSE(r.why, "it holds no colours");
    if (ok && r.ignored.size)
        report(r.log, ESC_LOG_WARNING, "%s: ignoring%.*s", r.path, (int)r.ignored.size - 1,
               r.ignored.data);
    if (!ok)
        prefix_failure(r.why, "%s", r.path);
    buffer_free(&r.ignored);
    buffer_free(&r.joins);
    buffer_free(&bytes);
    buffer_free(&text);
    return ok;
}

bool load_location(esc_options *options, const char *path, reporter *log, failure *why) {
    esc_options found = {0};
    const reading r = {.path = path,
                       .entry = option_text(options, OPT_ENTRY),
                       .user = options,
                       .found = &found,
                       .log = log,
                       .why = why};
    bool ok = read_any(location_formats, r);
    ok = ok && options_merge_file(options, &found, why);
    options_free(&found);
    return ok;
}

bool list_entries(const char *path, reporter *log, failure *why) {
    buffer names = {0};
    esc_options found = {0};
    palette colors = {0};
    reporter silent = {.lock = MUTEX_INITIALIZER};
    reading r = {.path = path,
                 .user = &found,
                 .found = &found,
                 .listing = &names,
                 .log = &silent,
                 .why = why};
    bool ok = read_any(location_formats, r);
    r.colors = &colors;
    ok = ok || names.size || read_any(palette_formats, r) || names.size;
    ok = ok && buffer_is_whole(&names, why);
    for (span rest = span_of(buffer_text(&names)), name; ok && take_line(&rest, &name);)
        report(log, ESC_LOG_RESULT, "%.*s", WHOLE(name));
    options_free(&found);
    palette_free(&colors);
    buffer_free(&names);
    return ok;
}

bool resolve_palette_file(esc_options *options, reporter *log, failure *why) {
    const char *name = option_text(options, OPT_PALETTE);
    const bool looks_like_path = strpbrk(name, PATH_SEPARATORS ".") && !strchr(name, '@');
    const bool is_random = is_random_palette(name) && !path_exists(name);
    if (builtin_palette(name) || (!is_random && !path_exists(name) && !looks_like_path))
        return true;
    palette colors = {0};
    buffer list = {0};
    const reading r = {.path = name,
                       .entry = option_text(options, OPT_PALETTE_ENTRY),
                       .colors = &colors,
                       .log = log,
                       .why = why};
    bool ok = is_random ? make_random_palette(name, &colors, why) : read_any(palette_formats, r);
    ok = ok && buffer_is_whole(&colors.stops, why);
    if (ok)
        write_color_list(&colors, &list);
    else
        prefix_failure(why, "--palette");
    ok = ok && buffer_is_whole(&list, why);
    ok = ok && option_resolve(options, OPT_PALETTE, why, "%s", list.data);
    palette_free(&colors);
    buffer_free(&list);
    return ok;
}

static bool write_own(const scene *s, const palette *colors, buffer *out, failure *why) {
    (void)colors;
    return write_location_json(&s->options, out, why);
}

location_writer *find_location_writer(const char *path, failure *why) {
    if (ends_with(path, ".kfr"))
        return write_kfr;
    if (ends_with(path, ".toml"))
        return write_fraktaler;
    if (ends_with(path, ".json") || !strchr(path + folder_length(path), '.'))
        return write_own;
    (void)REFUSE(why, "-o/--output takes a .json, .kfr or .f3.toml file here, not '%s'", path);
    return NULL;
}
