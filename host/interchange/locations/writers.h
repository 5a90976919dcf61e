/* Saving a scene for other programs. What a format cannot hold is refused, unless it is only the
 * look. */
#pragma once

#include "color/palette.h"
#include "options/scene.h"

typedef bool location_writer(const scene *s, const palette *colors, buffer *out, failure *why);

location_writer write_kfr, write_fraktaler;

/* The writer for a file's extension: JSON if it has none. */
location_writer *find_location_writer(const char *path, failure *why);
