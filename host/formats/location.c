#include "formats/location.h"

#include "base/file.h"
#include "base/text.h"
#include "formats/decode.h"
#include "formats/writers.h"
#include "image/exr_header.h"
#include "image/exr_reader.h"
#include "image/jpeg_file.h"
#include "image/png_text.h"
#include "options/location_json.h"

#include <string.h>

/* The first line that is no comment. */
static span first_line(const char *text) {
    span rest = span_of(text), line;
    while (take_line(&rest, &line) && strchr(";#", *line.start))
        ;
    return line;
}

static bool is_json(const char *text) {
    text += strspn(text, " \n");
    return (*text == '{' && strchr("\"}", text[1 + strspn(text + 1, " \n")])) ||
           starts_with(text, "[[[");
}

static bool is_xpf(const char *text) {
    return span_starts(first_line(text), "(");
}

static bool is_kfr(const char *text) {
    return (has_line_starting(text, "Re:") && has_line_starting(text, "Im:")) ||
           has_line_starting(text, "FractalType:");
}

static bool is_fraktaler(const char *text) {
    return has_line_starting(text, "location.") || has_line_starting(text, "[location]") ||
           (has_line_starting(text, "program") && contains(text, "fraktaler-3"));
}

/* Its keys come before any table. */
static bool is_rust_fractal(const char *text) {
    size_t found = 0;
    for (span rest = span_of(text), line; take_line(&rest, &line) && *line.start != '[';) {
        const span key = trimmed(take_until(&line, "="));
        found +=
            line.length && (span_is(key, "real") || span_is(key, "imag") || span_is(key, "zoom"));
    }
    return found >= 2 && !is_fraktaler(text);
}

static bool is_par(const char *text) {
    return strchr(text, '{') &&
           (contains(text, "type=") || contains(text, "center-mag=") || contains(text, "corners="));
}

const file_format location_formats[] = {
    {".json", is_json, read_json},
    {".xpf", is_xpf, read_xpf},
    {".kfr", is_kfr, read_kfr},
    {".toml", is_rust_fractal, read_rust_fractal},
    {".toml", is_fraktaler, read_fraktaler},
    {".par", is_par, read_par},
    {0},
};

static bool is_gimp(const char *text, const char *kind) {
    span line = first_line(text);
    return span_is(take_word(&line), "GIMP") && span_is(take_word(&line), kind);
}

static bool is_ggr(const char *text) {
    return is_gimp(text, "Gradient");
}

static bool is_gpl(const char *text) {
    return is_gimp(text, "Palette");
}

static bool is_kfp(const char *text) {
    return has_line_starting(text, "Colors:");
}

static bool is_ugr(const char *text) {
    return strchr(text, '{') && contains(text, "gradient:");
}

static size_t leading_numbers(span line) {
    size_t count = 0;
    for (double unused = 0; span_number(take_word(&line), &unused);)
        count++;
    return count;
}

/* A .map line has three numbers and then a comment, which may be a number too. */
static bool is_map(const char *text) {
    const span line = first_line(text);
    const size_t count = leading_numbers(line);
    return count >= 3 && count < 8 && line.start == text + strspn(text, " \n");
}

static bool is_cpt(const char *text) {
    span line = first_line(text);
    const size_t count = leading_numbers(line);
    return count >= 8 || (count && memchr(line.start, '/', line.length)) ||
           contains(text, "COLOR_MODEL");
}

static bool is_color_list(const char *text) {
    palette colors = {0};
    failure ignored;
    const bool is_list =
        !leading_numbers(first_line(text)) && parse_color_list(text, &colors, &ignored);
    palette_free(&colors);
    return is_list;
}

static bool read_color_list(reading *r) {
    return parse_color_list(r->text, r->colors, r->why);
}

/* Rows of numbers say little, so between the last two the extension comes first. */
const file_format palette_formats[] = {
    {".ggr", is_ggr, read_ggr},
    {".gpl", is_gpl, read_gpl},
    {".kfp", is_kfp, read_kfp},
    {".ugr", is_ugr, read_ugr},
    {".palette", is_color_list, read_color_list},
    {".map", is_map, read_map},
    {".cpt", is_cpt, read_cpt},
    {0},
};

static reader *find_reader(const file_format *formats, const reading *r) {
    reader *by_content = NULL, *by_extension = NULL;
    for (const file_format *f = formats; f->extension; f++) {
        by_content = !by_content && f->recognises(r->text) ? f->read : by_content;
        by_extension = ends_with(r->path, f->extension) ? f->read : by_extension;
    }
    if (by_content == read_map && by_extension == read_cpt &&
        leading_numbers(first_line(r->text)) == 4)
        return read_cpt;
    if (formats == palette_formats && !by_content && !by_extension &&
        leading_numbers(first_line(r->text)))
        return read_cpt;
    return by_content ? by_content : by_extension;
}

/* `*picture` becomes the name of its format, if it is one. Its bytes are then its location's. */
static bool read_bytes(const char *path, buffer *bytes, const char **picture, failure *why) {
    FILE *stream = open_input(path, why);
    TRY(stream);
    static_assert((int)PNG_SIGNATURE_SIZE == (int)EXR_SIGNATURE_SIZE, "one read serves both");
    char signature[PNG_SIGNATURE_SIZE];
    const size_t size = fread(signature, 1, sizeof signature, stream);
    bool ok = false;
    if (is_png_signature(signature, size)) {
        *picture = "PNG";
        ok = read_png_location(stream, bytes, why);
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

/* Whether --palette would take it. */
static bool is_palette(const reading *r) {
    palette colors = {0};
    reporter silent = {.lock = PTHREAD_MUTEX_INITIALIZER};
    failure ignored;
    reading trial = {
        .text = r->text, .path = r->path, .colors = &colors, .log = &silent, .why = &ignored};
    reader *read = find_reader(palette_formats, r);
    const bool is_read = read && read(&trial) && palette_size(&colors);
    buffer_free(&trial.ignored);
    palette_free(&colors);
    return is_read;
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
    return REFUSE(r->why,
                  "it is not a location: .json, .png, .jpg, .exr, .kfr, .toml, .par or .xpf");
}

static bool read_any(const file_format *formats, reading r) {
    buffer bytes = {0}, text = {0};
    const char *picture = NULL;
    bool ok = read_bytes(r.path, &bytes, &picture, r.why);
    ok = ok && decode_text(buffer_text(&bytes), bytes.size, &text, &r.joins, r.why);
    r.text = buffer_text(&text);
    reader *read = ok && r.text[strspn(r.text, " \n")] ? find_reader(formats, &r) : NULL;
    ok = ok && (read ? read(&r) : refuse_unknown(formats, &r, picture));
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

bool resolve_palette_file(esc_options *options, reporter *log, failure *why) {
    const char *name = option_text(options, OPT_PALETTE);
    const bool looks_like_path = strpbrk(name, "/.") && !strchr(name, '@');
    if (builtin_palette(name) || (!path_exists(name) && !looks_like_path))
        return true;
    palette colors = {0};
    buffer list = {0};
    const reading r = {.path = name,
                       .entry = option_text(options, OPT_PALETTE_ENTRY),
                       .colors = &colors,
                       .log = log,
                       .why = why};
    bool ok = read_any(palette_formats, r);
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
    const char *slash = strrchr(path, '/');
    if (ends_with(path, ".kfr"))
        return write_kfr;
    if (ends_with(path, ".toml"))
        return write_fraktaler;
    if (ends_with(path, ".json") || !strchr(slash ? slash : path, '.'))
        return write_own;
    (void)REFUSE(why, "-o/--output takes a .json, .kfr or .f3.toml file here, not '%s'", path);
    return NULL;
}
