/* Jansson, the same in every locale. */
#pragma once

#include "base/buffer.h"

#include <jansson.h>

/* Appends indented JSON and a newline, and releases `value`. NULL counts as out of memory. */
bool write_json(json_t *value, buffer *out, failure *why);
/* A JSON string, with '?' for any byte that is not UTF-8. */
json_t *json_text(const char *text);
/* As json_loads(), in any locale. The error's position is -1 if memory ran out. */
json_t *parse_json(const char *text, size_t flags, json_error_t *error);
bool write_json_string(const char *text, buffer *out, failure *why);
