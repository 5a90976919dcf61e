/* The values of options that lie between those of two locations. */
#pragma once

#include "options/options.h"

bool options_differ_in(const esc_options *a, const esc_options *b, option_id id);

/* Sets an option of `out` to the value at this share of the way from that of `from` to that of
 * `to`. It fails with ESC_ERROR_INPUT and a short reason if there is no such way. The centre and
 * radius follow a flight instead. */
bool blend_option(const esc_options *from, const esc_options *to, option_id id, double share,
                  esc_options *out, failure *why);

/* Replaces a palette that runs there and back by a cyclic one that looks nearly the same. Only
 * palettes that are alike in this can be blended. */
bool make_palette_cyclic(esc_options *options, failure *why);
