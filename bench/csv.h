/* Records as a table for a spreadsheet. */
#pragma once

#include "base/buffer.h"

#include <jansson.h>

/* `records` is an array of objects that all have the same keys. */
void records_as_csv(const json_t *records, buffer *out);
