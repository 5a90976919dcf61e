/* Fractint's .par files. */
#include "base/text.h"
#include "fractal/fractint/settings.h"
#include "interchange/entries.h"
#include "interchange/locations/fractint_types.h"
#include "interchange/locations/frm.h"
#include "interchange/locations/matrix.h"
#include "interchange/locations/unknown_keys.h"
#include "interchange/palettes/fractint_colors.h"
#include "interchange/palettes/fractint_ranges.h"
#include "options/formula_options.h"

#include <math.h>
#include <string.h>

/* The words that we read. A later one overrides an earlier one. */
typedef enum {
    TYPE,
    FORMULA_NAME,
    CENTER_MAG,
    CORNERS,
    PARAMS,
    MAXITER,
    BAILOUT,
    POTENTIAL,
    BIOMORPH,
    BAILOUTEST,
    INVERT,
    INITORBIT,
    PASSES,
    THREE_D,
    COLORS,
    MAP,
    INSIDE,
    LOGMAP,
    FORMULA_FILE,
    FUNCTION,
    ISMAND,
    OUTSIDE,
    PROXIMITY,
    DECOMP,
    RANGES,
    WORD_COUNT
} word_id;

static const char *const word_names[WORD_COUNT] = {
    "type",      "formulaname", "center-mag", "corners", "params",      "maxiter",  "bailout",
    "potential", "biomorph",    "bailoutest", "invert",  "initorbit",   "passes",   "3d",
    "colors",    "map",         "inside",     "logmap",  "formulafile", "function", "ismand",
    "outside",   "proximity",   "decomp",     "ranges"};

typedef struct {
    reading *reading;
    buffer values[WORD_COUNT];
    const char *at[WORD_COUNT]; /* NULL where a word is absent */
    double version;             /* that `reset` names */
    const char *included;       /* a word such as @other.par/name */
    bool has_reset;
    bool has_label; /* such as `init:`, which begins a part of a formula */
} words;

enum { NEWEST_VERSION = 2004, UNNAMED_VERSION = 1730 };

static span value_of(const words *w, word_id id) {
    return w->at[id] ? span_of(buffer_text(&w->values[id])) : (span){0};
}

/* One of a value's parts, which slashes separate. */
static span part_of(const words *w, word_id id, size_t index) {
    span rest = value_of(w, id), part = {0};
    for (size_t i = 0; i <= index; i++)
        part = trimmed(take_until(&rest, "/"));
    return part.length ? part : (span){0};
}

static bool part_number(const words *w, word_id id, size_t index, double *number) {
    const span part = part_of(w, id, index);
    return !part.start || span_number(part, number) ||
           MALFORMED(w->reading, w->at[id], "%s= needs a number, not '%.*s'", word_names[id],
                     SHOWN(part));
}

static void note_word(words *w, span key, span value, const char *at) {
    static const char *const look_only[] = {"logmode", "distest", "fillcolor"};
    for (size_t i = 0; i < COUNT_OF(look_only); i++)
        if (span_is(key, look_only[i]) && !span_is(value, "no") && !span_is(value, "fly") &&
            !span_is(value, "table"))
            ignore_setting(w->reading, key);
    if (span_is(key, "reset")) {
        memset(w->at, 0, sizeof w->at);
        w->has_reset = true;
        w->version = UNNAMED_VERSION;
        span_number(value, &w->version);
    }
    for (word_id id = 0; id < WORD_COUNT && value.length; id++) {
        if (!span_is(key, word_names[id]))
            continue;
        if (id == CENTER_MAG || id == CORNERS)
            w->at[CENTER_MAG] = w->at[CORNERS] = NULL;
        w->at[id] = at;
        buffer_truncate(&w->values[id], 0);
        buffer_append(&w->values[id], value.start, value.length);
        return;
    }
    w->has_label |= key.length && key.start[key.length - 1] == ':';
    /* Here `radius` belongs to pictures of spheres. */
    if (value.length && !span_is(key, "radius"))
        suspect_key(w->reading, key, value, at);
}

static bool collect_words(words *w, span body) {
    buffer word = {0};
    bool ok = true;
    for (const char *at; ok && (at = take_entry_word(&body, &word));) {
        span value = span_of(buffer_text(&word));
        const span key = take_until(&value, "=");
        /* It could only be the rest of the value before it, and dropping it would move the view. */
        if (!value.length && decimal_length(key.start + (*key.start == '/')) && !span_is(key, "3d"))
            ok = MALFORMED(w->reading, at, "'%.*s' has no key; end the line before it with \\",
                           SHOWN(key));
        if (key.length > 1 && *key.start == '@')
            w->included = at;
        note_word(w, key, value, at);
    }
    ok = ok && buffer_is_whole(&word, w->reading->why);
    for (word_id id = 0; id < WORD_COUNT; id++)
        ok = ok && buffer_is_whole(&w->values[id], w->reading->why);
    buffer_free(&word);
    return ok;
}

static bool lacks(const words *w, word_id id, const char *what) {
    return MALFORMED(w->reading, w->at[id], "%s=%.*s %s that escapade lacks", word_names[id],
                     SHOWN(value_of(w, id)), what);
}

/* What an entry draws. */
typedef struct {
    const fractint_type *type; /* NULL for type=formula */
    bool is_folded;            /* It is drawn as our folded power, and with our counts. */
    double max_iter, limit;    /* the second as bailout= gives it */
} par_fractal;

/* A type has defaults for those that params= leaves out. */
static span parameter_of(const words *w, const fractint_type *type, size_t index) {
    span part = part_of(w, PARAMS, index), defaults = span_of(type ? type->parameters : "");
    for (size_t i = 0; !part.start && i <= index; i++) {
        const span usual = take_until(&defaults, "/");
        /* A Julia constant is given whole or not at all. */
        if (i == index && usual.length && (index > 1 || !w->at[PARAMS]))
            part = usual;
    }
    return part.start ? part : span_of("0");
}

enum { PARAMETER_PARTS = 10 };

static bool read_parameters(const words *w, const fractint_type *type,
                            double values[PARAMETER_PARTS]) {
    for (size_t i = 0; i < PARAMETER_PARTS; i++) {
        TRY(part_number(w, PARAMS, i, &values[i]));
        span_number(parameter_of(w, type, i), &values[i]);
    }
    return true;
}

static bool has_inversion(const words *w) {
    double radius = 1;
    span_number(part_of(w, INVERT, 0), &radius);
    return w->at[INVERT] && radius != 0;
}

static bool set_folded_power(const words *w, const fractint_type *type, double power) {
    TRY(set_number(w->reading, NULL, OPT_POWER, power));
    return !type->is_julia ||
           set_found(w->reading, w->at[PARAMS], OPT_JULIA, "%.*s,%.*s",
                     WHOLE(parameter_of(w, type, 0)), WHOLE(parameter_of(w, type, 1)));
}

static bool set_parameters(const words *w, const double values[PARAMETER_PARTS]) {
    buffer list = {0};
    for (size_t i = 0; i < PARAMETER_PARTS; i += 2) {
        char value[COMPLEX_TEXT_SIZE];
        if (values[i] != 0 || values[i + 1] != 0)
            buffer_printf(&list, "%sp%zu=%s", list.size ? "," : "", i / 2 + 1,
                          format_complex(values[i], values[i + 1], value));
    }
    bool ok = buffer_is_whole(&list, w->reading->why);
    ok = ok && (!list.size || set_found(w->reading, w->at[PARAMS], OPT_PARAM, "%s", list.data));
    buffer_free(&list);
    return ok;
}

static bool set_built_in_type(const words *w, const par_fractal *fractal,
                              const double values[PARAMETER_PARTS]) {
    const fractint_type *type = fractal->type;
    const double degree = values[ends_with(type->name, "phoenix") ? 2 : 4];
    const type_choices choices = {fractal->limit, fmin(fmax(degree, -1e6), 1e6),
                                  value_of(w, BAILOUTEST), part_of(w, FUNCTION, 0)};
    buffer text = {0};
    bool ok = write_fractint_type(type, &choices, &text) || lacks(w, BAILOUTEST, "is a test");
    ok = ok && buffer_is_whole(&text, w->reading->why);
    ok = ok && set_found(w->reading, w->at[TYPE], OPT_FORMULA, "%s", text.data);
    buffer_free(&text);
    return ok;
}

static bool read_fractal(const words *w, par_fractal *fractal) {
    const fractint_type *type = fractal->type;
    const span three_d = value_of(w, THREE_D);
    double values[PARAMETER_PARTS] = {0};
    if (!type && !span_is(value_of(w, TYPE), "formula"))
        return lacks(w, TYPE, "is a formula");
    if (span_starts(three_d, "y") || span_starts(three_d, "o"))
        return lacks(w, THREE_D, "reshapes another image");
    if (type && w->at[INITORBIT] && !span_is(value_of(w, INITORBIT), "pixel"))
        return lacks(w, INITORBIT, "is a start for the orbit");
    if (span_starts(value_of(w, PASSES), "o"))
        return lacks(w, PASSES, "is a plot of orbits");
    TRY(read_parameters(w, type, values));
    const double power = type && type->power ? type->power : values[3] == 0 ? values[2] : 0;
    fractal->is_folded =
        type && type->is_folded && (type->is_julia || (values[0] == 0 && values[1] == 0)) &&
        power == floor(power) && power >= 2 && power <= MAX_POWER && !has_inversion(w) &&
        (!w->at[BAILOUTEST] || span_is(value_of(w, BAILOUTEST), "mod"));
    if (fractal->is_folded)
        return set_folded_power(w, type, power);
    TRY(set_parameters(w, values) && set_number(w->reading, NULL, OPT_POWER, 2));
    return type ? set_built_in_type(w, fractal, values)
                : set_fractint_formula(w->reading, w->at[TYPE], value_of(w, FORMULA_NAME),
                                       value_of(w, FORMULA_FILE));
}

static bool read_center_mag(const words *w) {
    reading *r = w->reading;
    double x_mag = 1, degrees = 0, skew = 0;
    TRY(part_number(w, CENTER_MAG, 3, &x_mag));
    TRY(part_number(w, CENTER_MAG, 4, &degrees));
    TRY(part_number(w, CENTER_MAG, 5, &skew));
    const matrix shear = {1 / (x_mag != 0 ? x_mag : 1), tan(skew * M_PI / 180), 0, 1};
    if (!part_of(w, CENTER_MAG, 2).start)
        return MALFORMED(r, w->at[CENTER_MAG], "center-mag= needs x/y/magnification");
    if (set_from(r, OPT_RE, part_of(w, CENTER_MAG, 0), "center-mag=", "") &&
        set_from(r, OPT_IM, part_of(w, CENTER_MAG, 1), "center-mag=", "") &&
        set_radius_from(r, 1, part_of(w, CENTER_MAG, 2), "center-mag=") &&
        set_matrix(r, matrix_product(rotation(-degrees), shear), false))
        return true;
    return MALFORMED(r, w->at[CENTER_MAG], "%s", r->why->message);
}

enum { X_MIN, X_MAX, Y_MIN, Y_MAX, X_THIRD, Y_THIRD, CORNER_COUNT };

/* The bottom edge runs from the third corner to (x max, y min), and the left edge up to (x min, y
 * max). */
static bool set_corners(const words *w, mpfr_t corners[CORNER_COUNT], mpfr_t scratch,
                        size_t digits) {
    static const size_t edges[4][2] = {
        {X_MAX, X_THIRD}, {Y_MIN, Y_THIRD}, {X_MIN, X_THIRD}, {Y_MAX, Y_THIRD}};
    mpfr_sub(scratch, corners[X_MAX], corners[X_MIN], MPFR_RNDN);
    if (!mpfr_regular_p(scratch))
        mpfr_sub(scratch, corners[Y_MAX], corners[Y_MIN], MPFR_RNDN);
    const long exponent = mpfr_regular_p(scratch) ? mpfr_get_exp(scratch) : 0;
    double parts[4];
    for (size_t i = 0; i < 4; i++) {
        mpfr_sub(scratch, corners[edges[i][0]], corners[edges[i][1]], MPFR_RNDN);
        mpfr_mul_2si(scratch, scratch, -exponent, MPFR_RNDN);
        parts[i] = mpfr_get_d(scratch, MPFR_RNDN);
    }
    const double radius =
        fabs(parts[0] * parts[3] - parts[1] * parts[2]) / (2 * hypot(parts[0], parts[1]));
    if (!(radius > 0) || isinf(radius))
        return MALFORMED(w->reading, w->at[CORNERS], "corners= encloses no area");
    mpfr_set_d(scratch, radius, MPFR_RNDN);
    mpfr_mul_2si(scratch, scratch, exponent, MPFR_RNDN);
    bool ok = set_decimal(w->reading, w->at[CORNERS], OPT_RADIUS, scratch, 15);
    for (size_t axis = 0; ok && axis < 2; axis++) {
        mpfr_add(scratch, corners[2 * axis], corners[2 * axis + 1], MPFR_RNDN);
        mpfr_div_2ui(scratch, scratch, 1, MPFR_RNDN);
        ok = set_decimal(w->reading, w->at[CORNERS], axis ? OPT_IM : OPT_RE, scratch, digits);
    }
    /* The screen is taken to be 4:3. */
    const double across = 3 / (8 * radius), up = 1 / (2 * radius);
    return ok &&
           set_matrix(w->reading,
                      (matrix){parts[0] * across, parts[2] * up, parts[1] * across, parts[3] * up},
                      false);
}

static bool read_corners(const words *w) {
    const size_t given = part_of(w, CORNERS, X_THIRD).start ? CORNER_COUNT : X_THIRD;
    size_t digits = 0;
    for (size_t i = 0; i < given; i++) {
        const span part = part_of(w, CORNERS, i);
        if (!part.start || decimal_length(part.start) != part.length)
            return MALFORMED(w->reading, w->at[CORNERS], "corners= needs four or six numbers");
        digits = MAX(digits, MIN(part.length, MAX_DIGITS) + 20);
    }
    mpfr_t corners[CORNER_COUNT + 1];
    for (size_t i = 0; i <= CORNER_COUNT; i++) {
        mpfr_init2(corners[i], (mpfr_prec_t)(4 * digits + 64));
        read_decimal(corners[i], part_of(w, CORNERS,
                                         i < given      ? i
                                         : i == X_THIRD ? X_MIN
                                                        : Y_MIN)
                                     .start);
    }
    const bool ok = set_corners(w, corners, corners[CORNER_COUNT], digits);
    for (size_t i = 0; i <= CORNER_COUNT; i++)
        mpfr_clear(corners[i]);
    return ok;
}

static bool read_limits(const words *w, par_fractal *fractal) {
    const double usual = fractal->type ? fractal->type->limit : 4;
    double biomorph = w->at[BIOMORPH] ? 0 : -1, colors = 0, modulus = 0;
    span_number(value_of(w, BIOMORPH), &biomorph);
    fractal->max_iter = 150;
    fractal->limit = biomorph >= 0 ? 100 : usual;
    TRY(part_number(w, MAXITER, 0, &fractal->max_iter));
    TRY(part_number(w, BAILOUT, 0, &fractal->limit));
    TRY(part_number(w, POTENTIAL, 0, &colors));
    if (colors != 0 && span_number(part_of(w, POTENTIAL, 2), &modulus) && modulus != 0)
        fractal->limit = modulus;
    fractal->limit = fractal->limit < 1 ? usual : floor(fractal->limit);
    return true;
}

/* Fractint makes one pass fewer than maxiter= says. */
static bool set_limits(const words *w, const par_fractal *fractal) {
    const double passes =
        fractal->is_folded || fractal->max_iter < 2 ? fractal->max_iter : fractal->max_iter - 1;
    TRY(set_found(w->reading, w->at[MAXITER], OPT_MAX_ITER, "%.15g", passes));
    return !fractal->is_folded ||
           set_number(w->reading, w->at[BAILOUT], OPT_BAILOUT, sqrt(fractal->limit));
}

/* Appends a word if it is given and we have it. Returns false if we lack it. */
static bool append_setting(const words *w, word_id id, buffer *list) {
    const size_t before = list->size;
    fractint_settings unused;
    if (!w->at[id])
        return true;
    buffer_printf(list, " %s=%.*s", word_names[id], WHOLE(value_of(w, id)));
    if (read_fractint_settings(buffer_text(list), &unused, &(failure){0}))
        return true;
    buffer_truncate(list, before);
    return false;
}

/* Fills `list` with the words of --fractint. `*has_index` says whether its colours need them. */
static bool list_settings(const words *w, const par_fractal *fractal, buffer *list,
                          bool *has_index) {
    static const word_id of_colors[] = {INSIDE,   OUTSIDE,   PROXIMITY, DECOMP,
                                        BIOMORPH, POTENTIAL, RANGES,    LOGMAP};
    buffer_printf(list, "reset=%.0f", fmin(fabs(w->version), 9999));
    if (!fractal->is_folded) {
        TRY(append_setting(w, FUNCTION, list) || lacks(w, FUNCTION, "names a function"));
        TRY(append_setting(w, ISMAND, list) || lacks(w, ISMAND, "is a setting"));
        TRY(!has_inversion(w) || (part_of(w, INVERT, 2).start && append_setting(w, INVERT, list)) ||
            lacks(w, INVERT, "is an inversion about a circle that follows the view"));
    }
    const size_t without_colors = list->size;
    for (size_t i = 0; i < COUNT_OF(of_colors); i++)
        if (!append_setting(w, of_colors[i], list) && of_colors[i] != LOGMAP)
            ignore_setting(w->reading, span_of(word_names[of_colors[i]]));
    if (w->at[BIOMORPH])
        buffer_printf(list, " bailout=%.0f", fmin(fractal->limit, 1e14));
    if (fractal->is_folded)
        buffer_printf(list, " lag=%u", fractal->type->lag);
    fractint_settings settings;
    TRY(buffer_is_whole(list, w->reading->why) &&
        read_fractint_settings(list->data, &settings, w->reading->why));
    const esc_options *user = w->reading->user;
    const bool is_asked = same_word(option_text(user, OPT_COLORING), "index") ||
                          implies_index(user) ||
                          contains(option_text_or(user, OPT_CHANNELS, ""), "index");
    *has_index = needs_index(&settings);
    if (!*has_index && !is_asked)
        buffer_truncate(list, fractal->is_folded ? 0 : without_colors);
    return true;
}

static bool read_settings(const words *w, const par_fractal *fractal) {
    reading *r = w->reading;
    buffer list = {0};
    bool has_index = false;
    bool ok = list_settings(w, fractal, &list, &has_index);
    ok = ok && (!list.size || set_found(r, NULL, OPT_FRACTINT, "%s", list.data));
    buffer_free(&list);
    const bool has_basins = fractal->type && ends_with(fractal->type->name, "basin");
    return ok && ((!has_index && !has_basins) ||
                  set_found(r, NULL, OPT_COLORING, has_basins ? "root" : "index"));
}

static bool read_colors(const words *w, const par_fractal *fractal) {
    reading *r = w->reading;
    const word_id colors = w->at[COLORS] ? COLORS : MAP;
    const span logmap = value_of(w, LOGMAP);
    fractint_counts counts = {0, w->version, (uint32_t)fmin(fractal->max_iter, UINT32_MAX),
                              fractal->is_folded ? fractal->type->lag : 0};
    if (span_starts(logmap, "y") || span_starts(logmap, "o"))
        counts.logmap = span_starts(logmap, "y") ? 1 : -1;
    else if (!span_starts(logmap, "n") && !part_number(w, LOGMAP, 0, &counts.logmap))
        return false;
    counts.logmap = trunc(counts.logmap);
    if (w->at[colors])
        TRY(set_fractint_colors(r, w->at[colors], value_of(w, colors), colors == MAP,
                                value_of(w, INSIDE)));
    /* With no colours of its own, a file keeps its logmap for those that --palette gives. */
    if (counts.logmap != 0 && option_is_set(r->user, OPT_PALETTE))
        TRY(set_found(r, NULL, OPT_COLORING, "count"));
    if (option_is_set(r->found, OPT_COLORING))
        return set_fractint_ranges(r, &counts);
    return counts.logmap == 0 || set_found(r, NULL, OPT_COLORING, "log");
}

static bool read_words(const words *w) {
    reading *r = w->reading;
    par_fractal fractal = {
        .type = find_fractint_type(w->at[TYPE] ? value_of(w, TYPE) : span_of("mandel"))};
    TRY(read_limits(w, &fractal));
    TRY(read_fractal(w, &fractal));
    if (w->included && !w->at[CENTER_MAG] && !w->at[CORNERS])
        return MALFORMED(r, w->included,
                         "its view is in the file that @ names; open that one instead");
    r->is_given[OPT_FORMULA] = r->is_given[OPT_POWER] = r->is_given[OPT_JULIA] = w->at[TYPE];
    TRY(set_number(r, NULL, OPT_RE, fractal.type ? fractal.type->re : 0));
    TRY(set_number(r, NULL, OPT_IM, 0));
    TRY(set_number(r, NULL, OPT_RADIUS, fractal.type ? fractal.type->radius : 1.5));
    if (w->at[CENTER_MAG])
        TRY(read_center_mag(w));
    if (w->at[CORNERS])
        TRY(read_corners(w));
    return set_limits(w, &fractal) && read_colors(w, &fractal) && read_settings(w, &fractal);
}

bool read_par(reading *r) {
    words w = {.reading = r, .version = NEWEST_VERSION};
    entry chosen;
    bool ok = choose_entry(r, "entry", false, &chosen);
    ok = ok && collect_words(&w, chosen.body);
    /* Braces alone do not make a file ours to draw as the default view. */
    if (ok && !w.at[TYPE] && !w.at[CENTER_MAG] && !w.at[CORNERS] && !w.at[THREE_D] &&
        !w.has_reset && (!w.at[MAXITER] || w.has_label))
        ok = MALFORMED(r, chosen.name.start, "the entry '%.*s' has no Fractint parameters",
                       SHOWN(chosen.name));
    ok = ok && read_words(&w);
    for (word_id id = 0; id < WORD_COUNT; id++)
        buffer_free(&w.values[id]);
    return ok;
}
