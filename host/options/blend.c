#include "options/blend.h"

#include "base/text.h"
#include "color/color_lock.h"
#include "color/palette.h"
#include "fractal/decimal.h"
#include "fractal/general/parameters.h"
#include "options/look_options.h"

#include <math.h>
#include <string.h>

enum { BLENDED_STOPS = 512 };

bool options_differ_in(const esc_options *a, const esc_options *b, option_id id) {
    const char *first = option_text(a, id), *second = option_text(b, id);
    if (!first || !second)
        return first != second;
    const option_kind kind = option_table[id].kind;
    if (kind == KIND_SWITCH)
        return option_is_on(a, id) != option_is_on(b, id);
    if (kind == KIND_NUMBER && option_parts(id) == 1)
        return option_number(a, id) != option_number(b, id);
    return kind == KIND_CHOICE ? !same_word(first, second) : strcmp(first, second) != 0;
}

static double between(double from, double to, double share) {
    return from + (to - from) * share;
}

/* A Julia constant may have any number of digits, and a deep view needs them all. */
static void blend_decimals(const char *from, const char *to, double share, buffer *out) {
    enum { MORE_DIGITS = 12 };
    mpfr_t first, step;
    mpfr_inits2(MAX(decimal_bits(from), decimal_bits(to)) + 64, first, step, (mpfr_ptr)NULL);
    read_decimal(first, from);
    read_decimal(step, to);
    mpfr_sub(step, step, first, MPFR_RNDN);
    mpfr_mul_d(step, step, share, MPFR_RNDN);
    mpfr_add(first, first, step, MPFR_RNDN);
    write_decimal(out, first, MAX(decimal_length(from), decimal_length(to)) + MORE_DIGITS);
    mpfr_clears(first, step, (mpfr_ptr)NULL);
}

/* A viewer keeps its turn within half a circle, so between two such the short way is meant. */
static void blend_turns(double from, double to, double share, buffer *out) {
    char number[NUMBER_TEXT_SIZE];
    if (fmax(fabs(from), fabs(to)) <= 180)
        to = from + remainder(to - from, 360);
    buffer_printf(out, "%s", format_number(between(from, to, share), number));
}

/* Whether a straight line between two matrices keeps well away from the flat ones. */
static bool stays_upright(const esc_options *from, const esc_options *to) {
    enum { STEPS = 64 };
    double areas[STEPS + 1];
    for (uint32_t step = 0; step <= STEPS; step++) {
        double m[4];
        for (size_t i = 0; i < COUNT_OF(m); i++)
            m[i] = between(decimal_value(option_part(from, OPT_TRANSFORM, i)),
                           decimal_value(option_part(to, OPT_TRANSFORM, i)), (double)step / STEPS);
        areas[step] = m[0] * m[3] - m[1] * m[2];
    }
    const double least = fmin(fabs(areas[0]), fabs(areas[STEPS])) / 16;
    for (uint32_t step = 0; step <= STEPS; step++)
        TRY(areas[step] * copysign(1, areas[0]) > least);
    return true;
}

static bool read_palette(const esc_options *options, palette *p, failure *why) {
    const char *name = option_text(options, OPT_PALETTE), *builtin = builtin_palette(name);
    return parse_color_list(builtin ? builtin : name, p, why);
}

static bool write_palette(palette *p, buffer *out, failure *why) {
    TRY(buffer_is_whole(&p->stops, why));
    palette_spread(p);
    write_color_list(p, out);
    return true;
}

static bool blend_palettes(const esc_options *from, const esc_options *to, double share,
                           buffer *out, failure *why) {
    palette first = {0}, last = {0};
    bool ok = read_palette(from, &first, why) && read_palette(to, &last, why);
    palette blended = {.is_cyclic = first.is_cyclic,
                       .steps = share < 0.5 ? first.steps : last.steps};
    for (uint32_t i = 0; ok && i < BLENDED_STOPS; i++) {
        const double at = (double)i / (BLENDED_STOPS - !blended.is_cyclic);
        palette_add(&blended, 0,
                    mix_oklab(palette_color(&first, at), palette_color(&last, at), share));
    }
    ok = ok && write_palette(&blended, out, why);
    palette_free(&first);
    palette_free(&last);
    palette_free(&blended);
    return ok;
}

static bool divide(esc_options *options, option_id id, double divisor, failure *why) {
    char number[NUMBER_TEXT_SIZE];
    return option_resolve(options, id, why, "%s",
                          format_number(option_number(options, id) / divisor, number));
}

/* How far along a cycle the picture's highest values lie, where they lie at 1 on a ramp. */
static double fitted_share(const esc_options *options) {
    const coloring own = read_look_settings(options).coloring;
    const bool is_smooth = own == COLORING_LIT || own == COLORING_AUTO || own == COLORING_SMOOTH;
    return is_smooth ? FITTED_SHARE_OF_CYCLE : 1;
}

bool make_palette_cyclic(esc_options *options, failure *why) {
    palette ramp = {0}, cycle = {.is_cyclic = true};
    buffer text = {0};
    bool ok = read_palette(options, &ramp, why);
    if (ok && !ramp.is_cyclic) {
        for (uint32_t i = 0; i < BLENDED_STOPS; i++)
            palette_add(&cycle, 0, palette_color(&ramp, 1 - fabs(2.0 * i / BLENDED_STOPS - 1)));
        ok = write_palette(&cycle, &text, why) && buffer_is_whole(&text, why);
        ok = ok && option_resolve(options, OPT_PALETTE, why, "%s", text.data);
        ok = ok && divide(options, OPT_PALETTE_SCALE, 2 * fitted_share(options), why);
        ok = ok && divide(options, OPT_PALETTE_OFFSET, 2, why);
    }
    palette_free(&ramp);
    palette_free(&cycle);
    buffer_free(&text);
    return ok;
}

static bool blend_colors(const char *from, const char *to, double share, buffer *out,
                         failure *why) {
    rgb first, last;
    if (!parse_color(from, &first) || !parse_color(to, &last))
        return REFUSE(why, "only two colours can be blended");
    const rgb8 color = to_rgb8(mix_oklab(first, last, share));
    buffer_printf(out, "#%02x%02x%02x", color.r, color.g, color.b);
    return true;
}

static bool blend_locks(const char *from, const char *to, double share, buffer *out, failure *why) {
    color_lock lock, last;
    TRY(parse_color_lock(from, &lock, why));
    TRY(parse_color_lock(to, &last, why));
    lock.parts.quantiles = MIN(lock.parts.quantiles, last.parts.quantiles);
    lock.parts.channels &= last.parts.channels;
    normalisation *own = &lock.values;
    own->knot_count = 0;
    for (size_t i = 0; i < QUANTILES; i++) {
        /* Counts are blended by their ratio, or a high one would rush in at once. */
        const double value =
            sinh(between(asinh(own->quantiles[i]), asinh(last.values.quantiles[i]), share));
        own->quantiles[i] = i ? fmax(value, own->quantiles[i - 1]) : value; /* against rounding */
    }
    for (channel_id c = 0; c < NAMED_CHANNELS; c++) {
        own->lows[c] = (float)between(own->lows[c], last.values.lows[c], share);
        own->highs[c] = (float)between(own->highs[c], last.values.highs[c], share);
    }
    write_color_lock(&lock, out);
    return true;
}

static bool write_blend(const esc_options *from, const esc_options *to, option_id id, double share,
                        buffer *out, failure *why) {
    const char *first = option_text(from, id), *last = option_text(to, id);
    const option_kind kind = option_table[id].kind;
    if (!first || !last)
        return REFUSE(why, "only one of them has it");
    switch (id) {
    case OPT_ROTATE:
        blend_turns(option_number(from, id), option_number(to, id), share, out);
        return true;
    case OPT_TRANSFORM:
        TRY(stays_upright(from, to) ||
            REFUSE(why, "the view would be flattened on the way; make a turn with rotate"));
        break;
    case OPT_PARAM:
        return blend_parameters(first, last, share, out) ||
               REFUSE(why, "they name different parameters");
    case OPT_PALETTE:
        return blend_palettes(from, to, share, out, why);
    case OPT_INSIDE:
        return blend_colors(first, last, share, out, why);
    case OPT_COLOR_MAPPING:
        return blend_locks(first, last, share, out, why);
    default:
        break;
    }
    if (kind != KIND_NUMBER && kind != KIND_DECIMAL)
        return REFUSE(why, "there is no way from '%.40s' to '%.40s'; give --%s to use one for all",
                      first, last, option_table[id].info.name);
    for (size_t part = 0; part < option_parts(id); part++) {
        buffer_append(out, ",", part > 0);
        blend_decimals(option_part(from, id, part), option_part(to, id, part), share, out);
    }
    return true;
}

bool blend_option(const esc_options *from, const esc_options *to, option_id id, double share,
                  esc_options *out, failure *why) {
    buffer text = {0};
    bool ok = write_blend(from, to, id, share, &text, why);
    ok = ok && buffer_is_whole(&text, why);
    ok = ok && option_resolve(out, id, why, "%s", text.data);
    buffer_free(&text);
    return ok;
}
