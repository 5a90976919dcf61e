#include "options/look_options.h"

#include "base/text.h"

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

look_settings read_look_settings(const esc_options *options) {
    return (look_settings){
        .coloring = (coloring)option_choice(options, OPT_COLORING),
        .scale = option_number(options, OPT_PALETTE_SCALE),
        .offset = option_number(options, OPT_PALETTE_OFFSET),
        .relief = option_number(options, OPT_RELIEF),
        .light = option_number(options, OPT_LIGHT),
        .shade = option_number(options, OPT_SHADE),
        .has_periods = same_word(option_text(options, OPT_INSIDE), "period"),
    };
}

look *read_look(const esc_options *options, failure *why) {
    look *l = allocate(1, sizeof *l, why);
    if (!l)
        return NULL;
    l->settings = read_look_settings(options);
    if (read_colors(l, options, why) && read_ranges(l, option_text(options, OPT_RANGES), why) &&
        look_prepare(l, why))
        return l;
    look_destroy(l);
    return NULL;
}
