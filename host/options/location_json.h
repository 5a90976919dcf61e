/* Our own location format: a JSON object whose keys are the option names. */
#pragma once

#include "base/buffer.h"
#include "options/options.h"

enum { LOCATION_FORMAT_VERSION = 1 };

/* Appends the location that `options` describe, as ASCII. */
bool write_location_json(const esc_options *options, buffer *out, failure *why);
