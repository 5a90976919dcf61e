/* Fractint's .par files. */
#include "base/text.h"
#include "interchange/entries.h"
#include "interchange/locations/matrix.h"
#include "interchange/locations/unknown_keys.h"
#include "interchange/palettes/fractint_colors.h"
#include "interchange/palettes/fractint_ranges.h"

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
    WORD_COUNT
} word_id;

static const char *const word_names[WORD_COUNT] = {
    "type",    "formulaname", "center-mag", "corners",    "params", "maxiter",
    "bailout", "potential",   "biomorph",   "bailoutest", "invert", "initorbit",
    "passes",  "3d",          "colors",     "map",        "inside", "logmap"};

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

typedef struct {
    const char *name;
    const char *julia; /* the default constant, or NULL for a Mandelbrot set */
    const char *re;    /* of the default view */
    uint32_t power;    /* 0 if params= gives it */
    uint32_t lag;      /* of its counts behind ours */
} fractal_type;

static const fractal_type types[] = {
    {"mandel", NULL, "-0.5", 2, 1}, {"julia", "0.3,0.6", "0", 2, 1},
    {"mandel4", NULL, "0", 4, 1},   {"julia4", "0.6,0.55", "0", 4, 0},
    {"manzpower", NULL, "0", 0, 1}, {"julzpower", "0.3,0.6", "0", 0, 0},
};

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
    static const char *const look_only[] = {"outside", "logmode",  "ranges",    "decomp",
                                            "distest", "biomorph", "potential", "fillcolor"};
    for (size_t i = 0; i < COUNT_OF(look_only); i++)
        if (span_is(key, look_only[i]) && !span_is(value, "iter") && !span_is(value, "no") &&
            !span_is(value, "fly") && !span_is(value, "table"))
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
    /* Here `function` belongs to types that we refuse, and `radius` to pictures of spheres. */
    if (value.length && !span_is(key, "function") && !span_is(key, "radius"))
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
    return MALFORMED(w->reading, w->at[id], "%s=%.*s %s, which escapade lacks", word_names[id],
                     SHOWN(value_of(w, id)), what);
}

/* NULL for one that we lack. */
static const fractal_type *find_type(const words *w) {
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (!w->at[TYPE] || span_is(value_of(w, TYPE), types[i].name))
            return &types[i];
    return NULL;
}

static bool read_power(const words *w, const fractal_type *kind) {
    double re = 2, im = 0;
    if (kind->power)
        re = kind->power;
    else if (!part_number(w, PARAMS, 2, &re) || !part_number(w, PARAMS, 3, &im))
        return false;
    if (im != 0 || re != floor(re) || re < 2 || re > MAX_POWER)
        return MALFORMED(
            w->reading, w->at[PARAMS],
            "type=%s has the power %g%+gi, but escapade has only whole powers from 2 to %d",
            kind->name, re, im, MAX_POWER);
    return set_number(w->reading, NULL, OPT_POWER, re);
}

static bool read_formula(const words *w, const fractal_type *kind) {
    const span type = value_of(w, TYPE), three_d = value_of(w, THREE_D);
    double re = 0, im = 0, inversion = 0;
    if (span_is(type, "formula"))
        return MALFORMED(w->reading, w->at[TYPE],
                         "type=formula (formulaname=%.*s) is a formula that escapade lacks",
                         SHOWN(value_of(w, FORMULA_NAME)));
    if (!kind)
        return lacks(w, TYPE, "is a formula");
    if (span_starts(three_d, "y") || span_starts(three_d, "o"))
        return lacks(w, THREE_D, "reshapes another image");
    if (w->at[INVERT] && (!span_number(part_of(w, INVERT, 0), &inversion) || inversion != 0))
        return lacks(w, INVERT, "is an inversion of the plane");
    if (w->at[INITORBIT] && !span_is(value_of(w, INITORBIT), "pixel"))
        return lacks(w, INITORBIT, "is a start for the orbit");
    if (span_starts(value_of(w, PASSES), "o"))
        return lacks(w, PASSES, "is a plot of orbits");
    TRY(part_number(w, PARAMS, 0, &re));
    TRY(part_number(w, PARAMS, 1, &im));
    TRY(read_power(w, kind));
    if (!kind->julia)
        return (re == 0 && im == 0) || lacks(w, PARAMS, "is a perturbed start");
    const span c_re = part_of(w, PARAMS, 0), c_im = part_of(w, PARAMS, 1);
    return !w->at[PARAMS] ? set_found(w->reading, NULL, OPT_JULIA, "%s", kind->julia)
                          : set_found(w->reading, w->at[PARAMS], OPT_JULIA, "%.*s,%.*s",
                                      WHOLE(c_re.start ? c_re : span_of("0")),
                                      WHOLE(c_im.start ? c_im : span_of("0")));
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

static bool read_limits(const words *w) {
    double max_iter = 150, squared = w->at[BIOMORPH] ? 100 : 4, colors = 0, modulus = 0;
    TRY(part_number(w, MAXITER, 0, &max_iter));
    TRY(part_number(w, BAILOUT, 0, &squared));
    TRY(part_number(w, POTENTIAL, 0, &colors));
    if (colors != 0 && span_number(part_of(w, POTENTIAL, 2), &modulus) && modulus != 0)
        squared = modulus;
    if (w->at[BAILOUTEST] && !span_is(value_of(w, BAILOUTEST), "mod"))
        ignore_setting(w->reading, span_of("bailoutest"));
    TRY(set_found(w->reading, w->at[MAXITER], OPT_MAX_ITER, "%.15g", max_iter));
    return set_number(w->reading, w->at[BAILOUT], OPT_BAILOUT,
                      sqrt(squared < 1 ? 4 : floor(squared)));
}

static bool read_colors(const words *w, const fractal_type *kind) {
    reading *r = w->reading;
    const word_id colors = w->at[COLORS] ? COLORS : MAP;
    const span logmap = value_of(w, LOGMAP);
    fractint_counts counts = {0, w->version, option_integer(r->found, OPT_MAX_ITER), kind->lag};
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
    const fractal_type *kind = find_type(w);
    TRY(read_formula(w, kind));
    if (w->included && !w->at[CENTER_MAG] && !w->at[CORNERS])
        return MALFORMED(r, w->included,
                         "its view is in the file that @ names; open that one instead");
    r->is_given[OPT_FORMULA] = r->is_given[OPT_POWER] = r->is_given[OPT_JULIA] = w->at[TYPE];
    TRY(set_found(r, NULL, OPT_RE, "%s", kind->re));
    TRY(options_set_words(r->found, "im=0 radius=1.5", r->why));
    if (w->at[CENTER_MAG])
        TRY(read_center_mag(w));
    if (w->at[CORNERS])
        TRY(read_corners(w));
    TRY(read_limits(w));
    return read_colors(w, kind);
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
