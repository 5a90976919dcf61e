/* What ran, and how long it took. */
#pragma once

#include "jobs/still/picture.h"

/* Appends the JSON of --stats, and notes a summary. `started` is when the command began. */
bool summarise_run(const picture *drawn, double started, buffer *json, failure *why);
