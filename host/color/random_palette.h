/* Palettes that are made from a seed. */
#pragma once

#include "color/palette.h"

/* Whether it is `random`, or starts with `random:`. */
bool is_random_palette(const char *name);
/* The same name always gives the same colours. */
bool make_random_palette(const char *name, palette *p, failure *why);
