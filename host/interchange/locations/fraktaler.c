/* Fraktaler 3's .f3.toml. It leaves out every key that has its default. */
#include "base/text.h"
#include "interchange/locations/matrix.h"
#include "interchange/locations/opcodes.h"
#include "interchange/locations/unknown_keys.h"
#include "interchange/locations/writers.h"
#include "interchange/toml.h"

#include <math.h>
#include <string.h>

typedef struct {
    double abs_x, abs_y, neg_x, neg_y, power;
} step;

typedef struct {
    reading *reading;
    double bailout, width, height, degrees, stretch_degrees, amount, reflects, flips_image,
        is_strip;
    step latest;    /* of the [[formula]] tables, which take turns */
    buffer opcodes; /* of that, which override its other keys */
    buffer steps;   /* of those before it, in our notation */
    size_t location_keys;
    bool is_signed;         /* with the name of the program */
    const char *formula_at; /* the latest table; NULL before any */
} fraktaler_file;

static bool close_step(fraktaler_file *p) {
    const step *s = &p->latest;
    if (!p->opcodes.size) {
        if (s->power < 2 || s->power > MAX_DEGREE || s->power != floor(s->power))
            return MALFORMED(p->reading, p->formula_at,
                             "the [[formula]] with power %g is one that escapade lacks", s->power);
        buffer_printf(&p->opcodes, "%s%s%s%s", s->abs_x != 0 ? "absx " : "",
                      s->abs_y != 0 ? "absy " : "", s->neg_x != 0 ? "negx " : "",
                      s->neg_y != 0 ? "negy " : "");
        append_power_opcodes(&p->opcodes, (uint32_t)s->power);
        buffer_printf(&p->opcodes, "add");
    }
    TRY(buffer_is_whole(&p->opcodes, p->reading->why));
    buffer_printf(&p->steps, "%s", p->steps.size ? "; " : "");
    if (!read_opcodes(span_of(p->opcodes.data), &p->steps, p->reading->why))
        return MALFORMED(p->reading, p->formula_at, "%s", p->reading->why->message);
    p->latest = (step){.power = 2};
    buffer_truncate(&p->opcodes, 0);
    return buffer_is_whole(&p->steps, p->reading->why);
}

static double *number_named(fraktaler_file *p, span key) {
    const struct {
        const char *key;
        double *value;
    } numbers[] = {
        {"bailout.escape_radius", &p->bailout},
        {"image.width", &p->width},
        {"image.height", &p->height},
        {"transform.rotate", &p->degrees},
        {"transform.stretch_angle", &p->stretch_degrees},
        {"transform.stretch_amount", &p->amount},
        {"transform.reflect", &p->reflects},
        {"transform.vertical_flip", &p->flips_image},
        {"transform.exponential_map", &p->is_strip},
        {"formula.abs_x", &p->latest.abs_x},
        {"formula.abs_y", &p->latest.abs_y},
        {"formula.neg_x", &p->latest.neg_x},
        {"formula.neg_y", &p->latest.neg_y},
        {"formula.power", &p->latest.power},
    };
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (span_is(key, numbers[i].key))
            return numbers[i].value;
    return NULL;
}

static bool pass_over(reading *r, span key, span value, const char *at) {
    /* These say how it computes and what it writes. */
    static const char *const unseen[] = {"reference.",
                                         "newton.",
                                         "bailout.maximum_reference_",
                                         "bailout.maximum_perturb_",
                                         "bailout.maximum_bla_",
                                         "bailout.inscape_radius"};
    for (size_t i = 0; i < COUNT_OF(unseen); i++)
        if (span_starts(key, unseen[i]))
            return true;
    if (span_starts(key, "formula."))
        return MALFORMED(r, NULL, "%.*s is not a key of Fraktaler 3's formulas", SHOWN(key));
    if (span_starts(key, "colour."))
        ignore_setting(r, span_of("colour"));
    else if (span_starts(key, "location.") || span_starts(key, "bailout.") ||
             span_starts(key, "transform."))
        ignore_unknown_key(r, key, value, at);
    else
        suspect_key(r, key, value, at);
    return true;
}

static bool read_setting(fraktaler_file *p, span key, span value, const char *at) {
    reading *r = p->reading;
    double *number = number_named(p, key);
    if (number && (span_is(value, "true") || span_is(value, "false"))) {
        *number = span_is(value, "true");
        return true;
    }
    if (number)
        return read_number(r, value, key.start, number);
    if (span_is(key, "location.real") || span_is(key, "location.imag"))
        return set_from(r, span_is(key, "location.real") ? OPT_RE : OPT_IM, value, key.start, "0");
    if (span_is(key, "location.zoom"))
        return set_radius_from(r, 2, value, key.start);
    if (span_is(key, "bailout.iterations"))
        return set_from(r, OPT_MAX_ITER, value, key.start, "1024");
    if (span_is(key, "formula.opcodes")) {
        buffer_printf(&p->opcodes, "%.*s", WHOLE(value));
        return true;
    }
    if (span_is(key, "formula") || span_is(key, "location") || span_is(key, "transform") ||
        span_is(key, "bailout"))
        return span_is(value, "[]") ||
               MALFORMED(r, NULL, "write %s as a table under a header, not inline", key.start);
    return pass_over(r, key, value, at);
}

static bool visit(void *user, span key, span value, const char *at) {
    fraktaler_file *p = user;
    p->location_keys += span_starts(key, "location.");
    p->is_signed |= span_is(key, "program") && span_is(value, "fraktaler-3");
    if (!value.start && span_is(key, "location"))
        return MALFORMED(
            p->reading, at,
            "it is not a Fraktaler 3 location, which has no list of [[location]] tables");
    if (!value.start && span_is(key, "formula")) {
        if (p->formula_at)
            TRY(close_step(p));
        p->formula_at = at;
    }
    if (!value.start || read_setting(p, key, value, at))
        return true;
    return MALFORMED(p->reading, at, "%s", p->reading->why->message);
}

static bool read_parameters(fraktaler_file *p) {
    reading *r = p->reading;
    TRY(options_set_words(r->found, "re=0 im=0 radius=2 max-iter=1024", r->why));
    TRY(walk_toml(r, (toml_visitor){visit, p}));
    /* A map has a location.zoom too, but beside other keys. */
    const bool is_only_zoom = r->is_given[OPT_RADIUS] && p->location_keys == 1;
    if (!p->is_signed && !r->is_given[OPT_RE] && !r->is_given[OPT_IM] && !is_only_zoom)
        return MALFORMED(r, NULL,
                         "this TOML is not a Fraktaler 3 location, which has location.real, or a "
                         "rust-fractal one, which has real and imag");
    TRY(close_step(p));
    if (p->is_strip != 0)
        ignore_setting(r, span_of("transform.exponential_map"));
    if (p->flips_image != 0)
        ignore_setting(r, span_of("transform.vertical_flip"));
    const matrix m = matrix_product(rotation(p->reflects != 0 ? -p->degrees : p->degrees),
                                    stretch(p->amount / 100, p->stretch_degrees));
    TRY(set_expression(r, p->formula_at, p->steps.data));
    TRY(set_matrix(r, m, p->reflects != 0));
    TRY(set_number(r, NULL, OPT_BAILOUT, fmax(p->bailout, 2)));
    return (p->width == 0 && p->height == 0) ||
           set_found(r, NULL, OPT_SIZE, "%.9gx%.9g", p->width != 0 ? p->width : 1024,
                     p->height != 0 ? p->height : 576);
}

bool read_fraktaler(reading *r) {
    fraktaler_file p = {.reading = r, .bailout = 625, .latest = {.power = 2}};
    const bool ok = read_parameters(&p);
    buffer_free(&p.opcodes);
    buffer_free(&p.steps);
    return ok;
}

static bool write_formula(const formula *f, buffer *out, failure *why) {
    const char *name = formula_name(f);
    const bool is_ship = name && same_word(name, "burning-ship"),
               is_tricorn = name && same_word(name, "tricorn");
    if (f->general)
        return REFUSE(why, "a .f3.toml file cannot hold the formula %.80s; save it as .json",
                      f->text);
    if (formula_is_quadratic(f))
        return true;
    /* Older versions of Fraktaler read only these keys. */
    if (is_ship || is_tricorn || (name && same_word(name, "mandelbrot"))) {
        buffer_printf(out, "\n[[formula]]\npower = %u\n%s", formula_degree(f),
                      is_ship      ? "abs_x = true\nabs_y = true\n"
                      : is_tricorn ? "neg_y = true\n"
                                   : "");
        return true;
    }
    for (uint32_t phase = 0; phase < f->step_count; phase++) {
        buffer_printf(out, "\n[[formula]]\nopcodes = \"");
        if (!write_opcodes(f, phase, out))
            return REFUSE(why,
                          "a .f3.toml file cannot hold step %u of %.80s, as its only constants are "
                          "turns and it has one spare register; save it as .json",
                          phase + 1, f->text);
        buffer_printf(out, "\"\n");
    }
    return true;
}

/* Fraktaler 3 takes a float's default if it finds an integer there. */
static void write_float(buffer *out, const char *key, double value) {
    char number[NUMBER_TEXT_SIZE];
    format_number(value + 0.0, number);
    buffer_printf(out, "%s = %s%s\n", key, number, strpbrk(number, ".e") ? "" : ".0");
}

bool write_fraktaler(const scene *s, const palette *colors, buffer *out, failure *why) {
    static const char *const limits[] = {"iterations", "maximum_reference_iterations",
                                         "maximum_perturb_iterations", "maximum_bla_steps"};
    (void)colors;
    if (s->request.is_julia || s->request.bailout < 2)
        return REFUSE(why, "a .f3.toml file cannot hold %s; save it as .json",
                      s->request.is_julia ? "a Julia set" : "a bailout under 2");
    split_view view = split_view_of(s);
    buffer_printf(out,
                  "program = \"fraktaler-3\"\nlocation.real = \"%s\"\nlocation.imag = "
                  "\"%s\"\nlocation.zoom = \"%s\"\n"
                  "image.width = %u\nimage.height = %u\n",
                  option_text(&s->options, OPT_RE), option_text(&s->options, OPT_IM),
                  buffer_text(&view.zoom), s->request.grid.width, s->request.grid.height);
    for (size_t i = 0; i < COUNT_OF(limits); i++)
        buffer_printf(out, "bailout.%s = %llu\n", limits[i],
                      (unsigned long long)s->request.max_iter);
    write_float(out, "bailout.escape_radius", s->request.bailout);
    buffer_printf(out, "transform.reflect = %s\n", view.flips ? "true" : "false");
    write_float(out, "transform.rotate", view.flips ? -view.degrees : view.degrees);
    /* Its stretch comes before its rotation. */
    write_float(out, "transform.stretch_angle",
                view.amount != 0 ? view.stretch_degrees - view.degrees : 0);
    write_float(out, "transform.stretch_amount", 100 * view.amount);
    out->lacked_memory |= view.zoom.lacked_memory;
    buffer_free(&view.zoom);
    TRY(write_formula(&s->request.formula, out, why));
    return buffer_is_whole(out, why);
}
