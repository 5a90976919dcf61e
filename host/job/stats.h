/* What ran, and how long it took. */
#pragma once

#include "job/setup.h"

/* Appends the JSON of --stats, and notes a summary. `started` is when the command began. */
bool summarise_run(const crew *c, const scene *s, double started, reporter *log, buffer *json,
                   failure *why);
