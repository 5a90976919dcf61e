/* Fractint's .par files: an entry's fractal, limits and colours. */
#include "base/text.h"
#include "fractal/fractint/settings.h"
#include "interchange/entries.h"
#include "interchange/locations/fractint_types.h"
#include "interchange/locations/frm.h"
#include "interchange/locations/par_view.h"
#include "interchange/palettes/fractint_colors.h"
#include "interchange/palettes/fractint_ranges.h"
#include "options/formula_options.h"

#include <math.h>
#include <string.h>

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
    TRY(read_par_view(w));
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
    free_words(&w);
    return ok;
}
