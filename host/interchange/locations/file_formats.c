#include "interchange/locations/file_formats.h"

#include "base/text.h"
#include "interchange/ini.h"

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

static bool is_frm(const char *text) {
    const char *brace = strchr(text, '{');
    return brace && strchr(brace, ':') && contains(brace, "pixel") && !contains(text, "gradient:");
}

static bool is_deepdrill(const char *text) {
    return ini_value(text, "location", "depth").start ||
           ini_value(text, "location", "escape").start;
}

static bool is_fractadyne(const char *text) {
    return span_is(ini_value(text, "", "app"), "Fractadyne");
}

static bool is_fct(const char *text) {
    return span_starts(first_line(text), "gnofract4d parameter file");
}

/* The lines of a compressed entry start with two colons. */
static bool is_upr(const char *text) {
    for (span rest = span_of(text), line; take_line(&rest, &line);) {
        const char *brace = *line.start == ';' ? NULL : memchr(line.start, '{', line.length);
        if (!brace)
            continue;
        const span first = first_line(brace + 1);
        return span_starts(first, "::") ||
               (span_starts(first, "fractal:") && contains(text, "mapping:"));
    }
    return false;
}

static bool refuse_upr(reading *r) {
    return REFUSE(r->why,
                  "%s an Ultra Fractal parameter file, which escapade cannot open as a location: "
                  "its formulas are programs for Ultra Fractal%s",
                  is_upr(r->text) ? "it is" : "it is named as",
                  is_palette(r) ? "; --palette can take its gradient" : "");
}

static bool refuse_fct(reading *r) {
    return REFUSE(r->why, "%s a Gnofract 4D parameter file, which escapade does not read",
                  is_fct(r->text) ? "it is" : "it is named as");
}

/* A format that is sure of its files comes before one that could mistake them. */
const file_format location_formats[] = {
    {".json", is_json, read_json, "escapade's locations"},
    {".xpf", is_xpf, read_xpf, "XaoS"},
    {".fdn", is_fractadyne, read_fractadyne, "Fractadyne"},
    {".fct", is_fct, refuse_fct, "Gnofract 4D"},
    {".upr", is_upr, refuse_upr, "Ultra Fractal"},
    {".kfr", is_kfr, read_kfr, "Kalles Fraktaler"},
    {".ini", is_deepdrill, read_deepdrill, "DeepDrill"},
    {".toml", is_rust_fractal, read_rust_fractal, "rust-fractal"},
    {".toml", is_fraktaler, read_fraktaler, "Fraktaler 3"},
    {"locations.txt", is_fractalshark, read_fractalshark, "FractalShark"},
    {".par", is_par, read_par, "Fractint"},
    {".frm", is_frm, read_frm, "Fractint's formulas"},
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
    {".ggr", is_ggr, read_ggr, "GIMP"},
    {".gpl", is_gpl, read_gpl, "GIMP"},
    {".kfp", is_kfp, read_kfp, "Kalles Fraktaler"},
    {".ugr", is_ugr, read_ugr, "Ultra Fractal"},
    {".palette", is_color_list, read_color_list, "escapade's palettes"},
    {".map", is_map, read_map, "Fractint"},
    {".cpt", is_cpt, read_cpt, "GMT"},
    {0},
};

/* Whether a file that looks like the one format is really of the other, which it is named as. */
static bool is_lookalike(const char *text, reader *by_content, reader *by_extension) {
    if (by_content == read_frm || (by_extension == read_frm && by_content == read_par))
        return true;
    if (by_content == read_map && by_extension == read_cpt)
        return leading_numbers(first_line(text)) == 4;
    /* Fraktaler 3 quotes its coordinates. */
    const span real = ini_value(text, "location", "real");
    return by_content == read_fraktaler && by_extension == read_deepdrill && real.length &&
           decimal_length(real.start);
}

const file_format *find_format(const file_format *formats, const reading *r) {
    const file_format *by_content = NULL, *by_extension = NULL, *last = formats;
    for (const file_format *f = formats; f->extension; last = f++) {
        by_content = !by_content && f->recognises(r->text) ? f : by_content;
        by_extension = ends_with(r->path, f->extension) ? f : by_extension;
    }
    if (by_content && by_extension && is_lookalike(r->text, by_content->read, by_extension->read))
        return by_extension;
    if (by_content || by_extension)
        return by_content ? by_content : by_extension;
    return last->read == read_cpt && leading_numbers(first_line(r->text)) ? last : NULL;
}

bool is_palette(const reading *r) {
    palette colors = {0};
    reporter silent = {.lock = MUTEX_INITIALIZER};
    failure ignored;
    reading trial = {
        .text = r->text, .path = r->path, .colors = &colors, .log = &silent, .why = &ignored};
    const file_format *format = find_format(palette_formats, r);
    const bool is_read = format && format->read(&trial) && palette_size(&colors);
    buffer_free(&trial.ignored);
    palette_free(&colors);
    return is_read;
}
