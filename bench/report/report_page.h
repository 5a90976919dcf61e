#pragma once

#include "base/json.h"

/* The page shows nothing that is not in `root`, which it also holds as JSON. */
bool write_report_page(json_t *root, buffer *out, failure *why);
