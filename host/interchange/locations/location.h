/* Opening location and palette files, whatever their format. */
#pragma once

#include "interchange/reading.h"

/* What the user has set overrides the file. On failure, `options` are as they were. */
bool load_location(esc_options *options, const char *path, reporter *log, failure *why);
/* If --palette names a file, replaces it with that file's colours, so that a location stands alone.
 */
bool resolve_palette_file(esc_options *options, reporter *log, failure *why);
/* Reports the name of each entry of a location or palette file, if it has more than one. */
bool list_entries(const char *path, reporter *log, failure *why);
