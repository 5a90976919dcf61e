/* DeepDrill's .ini. It draws only the Mandelbrot set, with the imaginary axis up. */
#include "interchange/ini.h"
#include "interchange/locations/unknown_keys.h"

#include <string.h>

/* Its own escape radius, 1e32, is beyond ours. That moves no pixel in or out of the set. */
static bool read_escape(reading *r, span value) {
    double radius = 0;
    TRY(read_number(r, value, "escape", &radius));
    if (radius <= option_table[OPT_BAILOUT].most)
        return set_from(r, OPT_BAILOUT, value, "escape", "");
    ignore_setting(r, span_of("escape"));
    return true;
}

static bool read_location_key(reading *r, span key, span value, const char *at) {
    if (span_is(key, "real"))
        return set_from(r, OPT_RE, value, "real", "");
    if (span_is(key, "imag"))
        return set_from(r, OPT_IM, value, "imag", "");
    if (span_is(key, "zoom"))
        return set_radius_from(r, 2, value, "zoom");
    if (span_is(key, "depth"))
        return set_from(r, OPT_MAX_ITER, value, "depth", "");
    if (span_is(key, "escape"))
        return read_escape(r, value);
    ignore_unknown_key(r, key, value, at);
    return true;
}

static bool read_location_line(reading *r, const ini_line *line) {
    span key = line->key;
    if (!line->value.start)
        return MALFORMED(r, key.start, "expected key = value, but found '%.*s'", SHOWN(key));
    /* A key may be for some frames of a video, as `0-9: depth` is. A picture is frame 0. */
    if (memchr(key.start, ':', key.length)) {
        span frames = take_until(&key, ":");
        if (!span_is(trimmed(take_until(&frames, "-")), "0")) {
            ignore_setting(r, line->key);
            return true;
        }
    }
    /* DeepDrill drops blanks and quotes, so digits may come in groups. */
    buffer value = {0};
    for (span rest = line->value; rest.length;) {
        const span part = take_until(&rest, " \"");
        buffer_append(&value, part.start, part.length);
    }
    bool ok = buffer_is_whole(&value, r->why);
    ok = ok && (read_location_key(r, trimmed(key), span_of(buffer_text(&value)), key.start) ||
                MALFORMED(r, key.start, "%s", r->why->message));
    buffer_free(&value);
    return ok;
}

static span unquoted(span value) {
    if (!span_starts(value, "\""))
        return value;
    take_until(&value, "\"");
    return take_until(&value, "\"");
}

static bool read_size(reading *r) {
    const span width = unquoted(ini_value(r->text, "image", "width")),
               height = unquoted(ini_value(r->text, "image", "height"));
    double across = 1920, down = 1080;
    TRY(read_number(r, width, "width", &across));
    TRY(read_number(r, height, "height", &down));
    return set_found(r, width.start, OPT_SIZE, "%.9gx%.9g", across, down);
}

bool read_deepdrill(reading *r) {
    /* These say how it computes and what it writes, and do not change the picture. */
    static const char *const unseen[] = {
        "image",          "map",           "mapfile",     "video",        "areacheck",
        "attractorcheck", "approximation", "periodcheck", "perturbation", NULL};
    if (!ini_value(r->text, "location", "real").start &&
        !ini_value(r->text, "location", "imag").start)
        return MALFORMED(r, NULL,
                         "it is not a DeepDrill location, which has real, imag and zoom under "
                         "[location]");
    TRY(options_set_words(r->found, "re=0 im=0 radius=2 max-iter=800 flip=false", r->why));
    span rest = span_of(r->text);
    for (ini_line line = {0}; take_ini_line(&rest, &line);) {
        if (span_is(line.section, "location"))
            TRY(read_location_line(r, &line));
        else if (!line.section.length)
            ignore_unknown_key(r, line.key, line.value, line.key.start);
        else if (!span_is_any(line.section, unseen))
            ignore_unknown_key(r, line.section, (span){0}, line.section.start);
    }
    expect_given(r, OPT_RE, "real");
    expect_given(r, OPT_IM, "imag");
    expect_given(r, OPT_RADIUS, "zoom");
    expect_given(r, OPT_MAX_ITER, "depth");
    return read_size(r);
}
