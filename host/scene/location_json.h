/* Our own location format: a JSON object whose keys are the option names. */
#pragma once

#include "base/buffer.h"
#include "scene/options.h"

#include <jansson.h>

enum { LOCATION_FORMAT_VERSION = 1 };

/* Appends the location that `options` describe, as ASCII. */
bool write_location_json(const esc_options *options, buffer *out, failure *why);
/* Appends indented JSON and a newline, and releases `value`. NULL counts as out of memory. */
bool write_json(json_t *value, buffer *out, failure *why);
/* A JSON string, with '?' for any byte that is not UTF-8. */
json_t *json_text(const char *text);
/* As json_loads(), in any locale. */
json_t *parse_json(const char *text, size_t flags, json_error_t *error);
