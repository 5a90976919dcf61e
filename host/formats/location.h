/* Opening a location file, whatever its format. */
#pragma once

#include "base/reporter.h"
#include "scene/options.h"

enum { MAX_TEXT_SIZE = 16 << 20 };

/* What the user has set overrides the file. On failure, `options` are as they were. */
bool load_location(esc_options *options, const char *path, reporter *log, failure *why);
