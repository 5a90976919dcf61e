/* From the Look options to a look. */
#pragma once

#include "color/look.h"
#include "options/options.h"

look_settings read_look_settings(const esc_options *options);
/* --palette is a built-in name or a list of colours by now. Returns NULL on failure. */
look *read_look(const esc_options *options, failure *why);
