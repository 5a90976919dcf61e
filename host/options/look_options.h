/* From the Look options to a look. */
#pragma once

#include "color/look.h"
#include "options/options.h"

look_settings read_look_settings(const esc_options *options);
/* --palette is a built-in name or a list of colours by now. Returns NULL on failure. */
look *read_look(esc_options *options, failure *why);
/* --slope-radius over the view's radius. It is 0 if there is none, or if they differ so much that
 * this is another picture, and no crop of that one. */
double slope_radius_ratio(const esc_options *options);
/* With --lock-colors, puts what the look has been fitted to into the options of its scene. */
bool store_color_lock(esc_options *options, const look *l, failure *why);
