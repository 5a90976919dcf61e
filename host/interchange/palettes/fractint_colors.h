/* Fractint's colour tables: the colors= word of a .par entry, and .map files. */
#pragma once

#include "interchange/reading.h"

/* Sets the look from colors= or map=. A .map file is looked for beside the .par file. */
bool set_fractint_colors(reading *r, const char *at, span colors, bool is_file, span inside);
