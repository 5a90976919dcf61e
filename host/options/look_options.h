/* From the Look options to a look. */
#pragma once

#include "image/look.h"
#include "options/options.h"

/* --palette is a built-in name or a list of colours by now. Returns NULL on failure. */
look *read_look(const esc_options *options, failure *why);
