/* rust-fractal's .toml: plain keys, with the imaginary axis pointing down. */
#include "interchange/locations/matrix.h"
#include "interchange/locations/unknown_keys.h"
#include "interchange/toml.h"

typedef struct {
    reading *reading;
    double degrees, width, height;
} rust_fractal_file;

static bool read_type(reading *r, span name) {
    if (span_is(name, "burningship") || span_is(name, "burning_ship"))
        return set_found(r, NULL, OPT_FORMULA, "burning-ship");
    return span_is(name, "mandelbrot") ||
           MALFORMED(r, NULL, "fractal_type = \"%.*s\" is a formula that escapade lacks",
                     SHOWN(name));
}

static bool read_setting(rust_fractal_file *p, span key, span value, const char *at) {
    static const struct {
        const char *key;
        option_id id;
    } plain[] = {{"real", OPT_RE},
                 {"imag", OPT_IM},
                 {"iterations", OPT_MAX_ITER},
                 {"fractal_power", OPT_POWER}};
    reading *r = p->reading;
    for (size_t i = 0; i < COUNT_OF(plain); i++)
        if (span_is(key, plain[i].key))
            return set_from(r, plain[i].id, value, plain[i].key, "");
    if (span_is(key, "zoom"))
        return set_radius_from(r, 2, value, "zoom");
    if (span_is(key, "rotate"))
        return read_number(r, value, "rotate", &p->degrees);
    if (span_is(key, "image_width"))
        return read_number(r, value, "image_width", &p->width);
    if (span_is(key, "image_height"))
        return read_number(r, value, "image_height", &p->height);
    if (span_is(key, "fractal_type"))
        return read_type(r, value);
    if (span_starts(key, "palette") || span_is(key, "iteration_division") ||
        span_is(key, "coloring_type"))
        ignore_setting(r, key);
    else
        suspect_key(r, key, value, at);
    return true;
}

static bool visit(void *user, span key, span value, const char *at) {
    rust_fractal_file *p = user;
    return !value.start || read_setting(p, key, value, at) ||
           MALFORMED(p->reading, at, "%s", p->reading->why->message);
}

bool read_rust_fractal(reading *r) {
    rust_fractal_file p = {.reading = r};
    TRY(options_set_words(r->found, "re=-0.75 im=0 radius=2 max-iter=1000 bailout=1e8", r->why));
    TRY(walk_toml(r, (toml_visitor){visit, &p}));
    expect_given(r, OPT_RE, "real");
    expect_given(r, OPT_IM, "imag");
    expect_given(r, OPT_RADIUS, "zoom");
    expect_given(r, OPT_MAX_ITER, "iterations");
    TRY(set_matrix(r, rotation(p.degrees), true));
    return p.width == 0 || p.height == 0 ||
           set_found(r, NULL, OPT_SIZE, "%.9gx%.9g", p.width, p.height);
}
