#include "options/look_options.h"

#include "base/text.h"
#include "fractal/decimal.h"
#include "options/option_value.h"

#include <string.h>

static bool read_colors(look *l, const esc_options *options, failure *why) {
    const char *name = option_text(options, OPT_PALETTE), *builtin = builtin_palette(name);
    if (!parse_color_list(builtin ? builtin : name, &l->palette, why)) {
        prefix_failure(
            why, "--palette takes a name from `escapade palettes`, a file or a list of colours");
        return false;
    }
    rgb inside = {0};
    if (!l->settings.has_periods && !parse_color(option_text(options, OPT_INSIDE), &inside))
        return REFUSE(why,
                      "--inside takes a colour such as #ff8800 or orange, or period, not '%.60s'",
                      option_text(options, OPT_INSIDE));
    l->inside = to_rgb8(inside);
    return true;
}

static bool read_ranges(look *l, const char *text, failure *why) {
    double previous = 0;
    for (const char *at = text; at;) {
        at += strspn(at, " ");
        const size_t digits = strspn(at, "0123456789");
        const double last = decimal_value(at);
        at += digits + strspn(at + digits, " ");
        if (!digits || (*at && *at != ',') || last < previous || last > UINT32_MAX ||
            l->args.range_count == MAX_RANGES)
            return REFUSE(
                why, "--ranges takes up to %d counts in rising order, such as 2,5,20, not '%.60s'",
                MAX_RANGES, text);
        l->tables.ranges[l->args.range_count++] = (uint32_t)last;
        previous = last;
        at = *at ? at + 1 : NULL;
    }
    return true;
}

static bool has_own_source(const esc_options *options) {
    bool has_one = false;
    for (option_id id = OPT_LIGHT_ANGLE; id <= OPT_GLOSS; id++)
        has_one |= option_is_set(options, id);
    return has_one;
}

/* Looks that release 0.2 could name keep its hard light. */
static void read_light(const esc_options *options, look_settings *s) {
    const bool has_strength = s->relief > 0 || s->light > 0;
    const bool is_lit = s->coloring == COLORING_LIT || s->coloring == COLORING_ROOT;
    s->is_soft =
        option_is_set(options, OPT_SLOPES) || has_own_source(options) || (is_lit && !has_strength);
    s->slopes = decimal_value(option_text_or(options, OPT_SLOPES, has_strength ? "0" : "1"));
    s->source = (light_source){
        option_number(options, OPT_LIGHT_ANGLE), option_number(options, OPT_LIGHT_HEIGHT),
        option_number(options, OPT_AMBIENT), option_number(options, OPT_GLOSS)};
}

static bool is_unlocked(const esc_options *options) {
    return option_is_set(options, OPT_LOCK_COLORS) && !option_is_on(options, OPT_LOCK_COLORS);
}

double slope_radius_ratio(const esc_options *options) {
    const double most = 16;
    if (!option_is_set(options, OPT_SLOPE_RADIUS) || is_unlocked(options))
        return 0;
    MPFR_DECL_INIT(ratio, 64);
    MPFR_DECL_INIT(radius, 64);
    const bool has_zoom = option_is_set(options, OPT_ZOOM);
    read_decimal(ratio, option_text(options, OPT_SLOPE_RADIUS));
    read_decimal(radius, option_text(options, has_zoom ? OPT_ZOOM : OPT_RADIUS));
    if (has_zoom)
        mpfr_ui_div(radius, 2, radius, MPFR_RNDN);
    mpfr_div(ratio, ratio, radius, MPFR_RNDN);
    const double times = mpfr_get_d(ratio, MPFR_RNDN);
    return times <= most && times >= 1 / most ? times : 0;
}

look_settings read_look_settings(const esc_options *options) {
    const int mix =
        choice_index(option_table[OPT_COLORING].info.syntax, option_text(options, OPT_MIX));
    const double ratio = slope_radius_ratio(options);
    look_settings s = {
        .coloring = (coloring)option_choice(options, OPT_COLORING),
        .scale = option_number(options, OPT_PALETTE_SCALE),
        .offset = option_number(options, OPT_PALETTE_OFFSET),
        .relief = option_number(options, OPT_RELIEF),
        .light = option_number(options, OPT_LIGHT),
        .shade = option_number(options, OPT_SHADE),
        .slope_heights = ratio > 0 ? ratio : 1,
        .mix = (coloring)MAX(mix, 0),
        .mix_amount = mix < 0 ? 0 : option_number(options, OPT_MIX_AMOUNT),
        .mix_blends = same_word(option_text(options, OPT_MIX_MODE), "blend"),
        .has_periods = same_word(option_text(options, OPT_INSIDE), "period"),
    };
    read_light(options, &s);
    return s;
}

/* Leaves the options as a location must have them, which omits whatever is at its default. */
static bool tidy(esc_options *options, const look_settings *s, failure *why) {
    if (is_unlocked(options)) {
        option_unset(options, OPT_COLOR_MAPPING);
        option_unset(options, OPT_SLOPE_RADIUS);
    }
    return option_is_set(options, OPT_SLOPES) || !has_own_source(options) ||
           option_resolve(options, OPT_SLOPES, why, "%g", s->slopes);
}

look *read_look(esc_options *options, failure *why) {
    look *l = allocate(1, sizeof *l, why);
    if (!l)
        return NULL;
    l->settings = read_look_settings(options);
    bool ok = tidy(options, &l->settings, why);
    ok = ok && read_colors(l, options, why);
    ok = ok && read_ranges(l, option_text(options, OPT_RANGES), why);
    ok = ok && parse_color_lock(option_text_or(options, OPT_COLOR_MAPPING, ""), &l->lock, why);
    if (ok && look_prepare(l, why))
        return l;
    look_destroy(l);
    return NULL;
}

bool store_color_lock(esc_options *options, const look *l, failure *why) {
    if (!option_is_on(options, OPT_LOCK_COLORS))
        return true;
    const color_lock lock = look_full_lock(l);
    buffer text = {0};
    write_color_lock(&lock, &text);
    bool ok = buffer_is_whole(&text, why);
    ok = ok && option_resolve(options, OPT_COLOR_MAPPING, why, "%s", text.data);
    buffer_free(&text);
    return ok &&
           (slope_radius_ratio(options) > 0 ||
            option_resolve(options, OPT_SLOPE_RADIUS, why, "%s", option_text(options, OPT_RADIUS)));
}
